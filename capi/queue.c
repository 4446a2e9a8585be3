#include "queue.h"

#include <pthread.h>

/* The queues are never freed, so a stale handle can at worst fail to find one. Pages that no system
 * has used cost nothing. */
enum { QUEUES = 64 };
static queue queues[QUEUES];
static const fei_go_lsc *owners[QUEUES]; /* each is changed under its queue's lock, and under this: */
static pthread_mutex_t owners_lock = PTHREAD_MUTEX_INITIALIZER;

ENTRY_PER_THREAD queue *queue_recent;

void queue_lock(queue *q) { lock_take(&q->lock); }
void queue_unlock(queue *q) { lock_release(&q->lock); }

static int place_of(const fei_go_lsc *lsc)
{
    int k = 0;
    while (k < QUEUES && __atomic_load_n(&owners[k], __ATOMIC_RELAXED) != lsc)
        k++;
    return k;
}

/* The caller holds owners_lock. */
static void assign(queue *q, const fei_go_lsc *lsc, int equations)
{
    lock_take(&q->lock);
    if (q->owner != lsc || q->equations != equations)
        q->num_tables = q->num_rows = q->num_cols = q->num_values = q->num_loads = 0;
    q->equations = equations;
    q->owner = lsc;
    __atomic_store_n(&owners[q - queues], lsc, __ATOMIC_RELAXED);
    lock_release(&q->lock);
}

queue *queue_open(const fei_go_lsc *lsc, int equations)
{
    pthread_mutex_lock(&owners_lock);
    int k = place_of(lsc);
    if (k == QUEUES)
        k = place_of(NULL);
    if (k < QUEUES)
        assign(&queues[k], lsc, equations);
    pthread_mutex_unlock(&owners_lock);
    return k < QUEUES ? &queues[k] : NULL;
}

void queue_close(queue *q)
{
    pthread_mutex_lock(&owners_lock);
    assign(q, NULL, 0);
    pthread_mutex_unlock(&owners_lock);
}

queue *queue_acquire(const fei_go_lsc *lsc)
{
    int k = place_of(lsc);
    if (k == QUEUES)
        return NULL;
    queue *q = &queues[k];
    lock_take(&q->lock);
    if (q->owner == lsc)
        return queue_recent = q;
    lock_release(&q->lock);
    return NULL;
}
