#include "lock.h"

#include <linux/membarrier.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* The atomic instructions of so many turns cost some ten times as much as taking the bias away. */
enum { STREAK = 4096 };

static void nap(void) { nanosleep(&(struct timespec){0, 100000}, NULL); }

/* The lock is held long only if Go is kept waiting by a solve, so a thread that keeps failing goes to sleep. */
static void wait_for(const int *flag)
{
    for (long tries = 0; __atomic_load_n(flag, __ATOMIC_ACQUIRE); tries++) {
        if (tries > 2000)
            nap();
        else if (tries > 1000)
            sched_yield();
    }
}

static long membarrier(int command) { return syscall(SYS_membarrier, command, 0, 0); }

static int can_fence_others(void)
{
    long commands = membarrier(MEMBARRIER_CMD_QUERY);
    return commands > 0 && (commands & MEMBARRIER_CMD_PRIVATE_EXPEDITED);
}

/* Makes every thread pass a memory barrier. Registering takes milliseconds, so it waits until the kernel insists. If the
 * host has forbidden the call meanwhile, waiting has to do: no processor keeps a store to itself for that long. */
static void fence_others(void)
{
    if (membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED) == 0)
        return;
    if (membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED) != 0 || membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED) != 0)
        for (int naps = 0; naps < 100; naps++)
            nap();
}

void lock_take(biased_lock *l)
{
    if (lock_take_if_biased(l))
        return;
    while (__atomic_exchange_n(&l->taken, 1, __ATOMIC_ACQUIRE))
        wait_for(&l->taken);
    if (l->biased_to) {
        __atomic_store_n(&l->biased_to, NULL, __ATOMIC_SEQ_CST);
        fence_others();
        wait_for(&l->favourite_inside);
    }
    l->flag = &l->taken;

    const void *self = this_thread();
    if (l->last != self)
        l->last = self, l->streak = 0;
    if (l->streak < STREAK && ++l->streak == STREAK && (l->favourite ? l->favourite == self : can_fence_others())) {
        l->favourite = self;
        __atomic_store_n(&l->biased_to, self, __ATOMIC_RELAXED);
    }
}
