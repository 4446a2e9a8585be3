/* A lock that a thread can take without an atomic instruction, which would cost as much as the rest of a small
 * sum, once it has taken it many times in a row. That thread raises a flag and then reads whether the lock is still
 * biased; any other takes the bias away and then reads the flag. This is Dekker's algorithm, with the rare side paying
 * for the memory barriers of both. */
#ifndef LOCK_H
#define LOCK_H

#include "entry.h"

/* All zeros is unlocked. */
typedef struct {
    const void *biased_to; /* the favourite, or NULL */
    int favourite_inside;
    int taken; /* in the ordinary way */
    int *flag; /* whichever of those two the holder has raised */

    /* Only one thread ever is the favourite, since it may raise its flag at any time. */
    const void *favourite, *last;
    int streak;
} biased_lock;

/* Each thread has a copy of that variable. */
static inline const void *this_thread(void) { return &entry_inside; }

/* Takes the lock if it is biased to this thread, and returns whether it has. */
static inline int lock_take_if_biased(biased_lock *l)
{
    if (__atomic_load_n(&l->biased_to, __ATOMIC_RELAXED) != this_thread())
        return 0;
    __atomic_store_n(&l->favourite_inside, 1, __ATOMIC_RELAXED);
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    if (__builtin_expect(!__atomic_load_n(&l->biased_to, __ATOMIC_ACQUIRE), 0)) {
        __atomic_store_n(&l->favourite_inside, 0, __ATOMIC_RELEASE);
        return 0;
    }
    l->flag = &l->favourite_inside;
    return 1;
}

void lock_take(biased_lock *l);

static inline void lock_release(biased_lock *l) { __atomic_store_n(l->flag, 0, __ATOMIC_RELEASE); }

#endif
