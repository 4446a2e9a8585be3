/* Entering Go costs more than a small sum does, and FEI makes dozens of those for each element. So C
 * puts valid sums in a queue, which Go empties at the start of any other call on the system. A sum
 * that is not valid, or does not fit, is such a call: Go alone refuses, and says why. */
#ifndef QUEUE_H
#define QUEUE_H

#include "entry.h"

/* The queue stays in the first-level cache. */
enum { QUEUE_TABLES = 256, QUEUE_INDICES = 1024, QUEUE_VALUES = 2048, QUEUE_LOADS = 512 };

typedef struct {
    int locked;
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

/* Each of these returns whether it has taken the call. */
int queue_table(const fei_go_lsc *lsc, int m, c_ints rows, int n, c_ints cols, c_real_table values);
int queue_loads(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals values);
int queue_element(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals matrix, c_reals load);

#endif
