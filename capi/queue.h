/* Entering Go costs more than a small sum does, and FEI makes dozens of those for each element. So C
 * puts valid sums in a queue, which Go empties at the start of any other call on the system. A sum
 * that is not valid, or does not fit, is such a call: Go alone refuses, and says why. */
#ifndef QUEUE_H
#define QUEUE_H

#include "lock.h"

/* Enough to share the cost of entering Go among hundreds of calls, and little enough to stay in cache. */
enum { QUEUE_TABLES = 512, QUEUE_INDICES = 1536, QUEUE_VALUES = 4096, QUEUE_LOADS = 512 };

typedef struct {
    biased_lock lock;
    const fei_go_lsc *owner;
    int equations; /* of all ranks */
    int waiting;   /* whether anything is queued; read without the lock */

    /* Sums into A. Each table has the next rows, columns and values of the three lists. */
    int num_tables, num_rows, num_cols, num_values;
    struct {
        int rows, cols;
    } tables[QUEUE_TABLES];
    int rows[QUEUE_INDICES], cols[QUEUE_INDICES];
    double values[QUEUE_VALUES];

    /* Sums into b. */
    int num_loads;
    int load_eqns[QUEUE_LOADS];
    double loads[QUEUE_LOADS];
} queue;

/* Returns the system's queue, or NULL if all are taken. Another number of equations empties it. */
queue *queue_open(const fei_go_lsc *lsc, int equations);

/* Drops what is queued, and frees the queue for another system. */
void queue_close(queue *q);

void queue_lock(queue *q);
void queue_unlock(queue *q);

/* Returns the queue of a system that is not NULL, locked, or NULL if it has none. */
queue *queue_acquire(const fei_go_lsc *lsc);

/* The last that it has returned to this thread. */
extern ENTRY_PER_THREAD queue *queue_recent;

#endif
