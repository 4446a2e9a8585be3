#include "queue.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <time.h>

/* The queues are never freed, so a stale handle can at worst fail to find one. Pages that no system
 * has used cost nothing. */
enum { QUEUES = 64 };
static queue queues[QUEUES];
static const fei_go_lsc *owners[QUEUES]; /* each is changed under its queue's lock, and under this: */
static pthread_mutex_t owners_lock = PTHREAD_MUTEX_INITIALIZER;

/* A mutex would cost as much as the rest of a sum. The lock is held long only if Go is kept waiting by
 * a solve, so a thread that keeps failing goes to sleep. */
static void wait_for(queue *q)
{
    for (long tries = 0; __atomic_load_n(&q->locked, __ATOMIC_RELAXED); tries++) {
        if (tries > 2000)
            nanosleep(&(struct timespec){0, 100000}, NULL);
        else if (tries > 1000)
            sched_yield();
    }
}

static void lock(queue *q)
{
    while (__atomic_exchange_n(&q->locked, 1, __ATOMIC_ACQUIRE))
        wait_for(q);
}

static void unlock(queue *q) { __atomic_store_n(&q->locked, 0, __ATOMIC_RELEASE); }

void queue_lock(queue *q) { lock(q); }
void queue_unlock(queue *q) { unlock(q); }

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
    lock(q);
    if (owners[q - queues] != lsc || q->equations != equations)
        q->num_tables = q->num_rows = q->num_cols = q->num_values = q->num_loads = 0;
    q->equations = equations;
    __atomic_store_n(&owners[q - queues], lsc, __ATOMIC_RELAXED);
    unlock(q);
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

/* Returns the system's queue, locked, or NULL. */
static inline queue *acquire(const fei_go_lsc *lsc)
{
    int k = lsc && entry_admission() == 0 ? place_of(lsc) : QUEUES;
    if (k == QUEUES)
        return NULL;
    lock(&queues[k]);
    if (owners[k] == lsc)
        return &queues[k];
    unlock(&queues[k]);
    return NULL;
}

static int release(queue *q, int taken)
{
    if (taken)
        __atomic_store_n(&q->waiting, 1, __ATOMIC_RELAXED);
    unlock(q);
    return taken;
}

/* Copies n equations to the end of a list, and returns whether they all exist. */
static int stage(const queue *q, int *end, int n, c_ints eqns)
{
    int all_exist = 1;
    for (int k = 0; k < n; k++) {
        end[k] = eqns[k];
        all_exist &= (unsigned)eqns[k] < (unsigned)q->equations;
    }
    return all_exist;
}

static int table_fits(const queue *q, int m, int n)
{
    return m > 0 && n > 0 && m <= QUEUE_INDICES - q->num_rows && n <= QUEUE_INDICES - q->num_cols &&
           m * n <= QUEUE_VALUES - q->num_values && q->num_tables < QUEUE_TABLES;
}

/* Adds a table whose values are in place. Rows with the last table's columns join that one. */
static int add_table(queue *q, int m, c_ints rows, int n, c_ints cols)
{
    int last = q->num_tables - 1;
    if (!stage(q, q->rows + q->num_rows, m, rows))
        return 0;
    if (last < 0 || q->tables[last].cols != n ||
        memcmp(q->cols + q->num_cols - n, cols, n * sizeof *cols) != 0) {
        if (!stage(q, q->cols + q->num_cols, n, cols))
            return 0;
        last = q->num_tables++;
        q->tables[last].rows = 0;
        q->tables[last].cols = n;
        q->num_cols += n;
    }
    q->tables[last].rows += m;
    q->num_rows += m;
    q->num_values += m * n;
    return 1;
}

/* Puts loads in place, for the caller to count. */
static int stage_loads(queue *q, int n, c_ints eqns, c_reals values)
{
    if (n <= 0 || n > QUEUE_LOADS - q->num_loads)
        return 0;
    for (int k = 0; k < n; k++)
        memcpy(q->loads + q->num_loads + k, values + k, sizeof *values);
    return stage(q, q->load_eqns + q->num_loads, n, eqns);
}

int queue_table(const fei_go_lsc *lsc, int m, c_ints rows, int n, c_ints cols, c_real_table values)
{
    queue *q = rows && cols && values ? acquire(lsc) : NULL;
    if (!q)
        return 0;
    int valid = table_fits(q, m, n);
    for (int i = 0; valid && i < m; i++)
        if ((valid = values[i] != NULL))
            memcpy(q->values + q->num_values + i * n, values[i], n * sizeof **values);
    return release(q, valid && add_table(q, m, rows, n, cols));
}

int queue_loads(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals values)
{
    queue *q = eqns && values ? acquire(lsc) : NULL;
    if (!q)
        return 0;
    int valid = stage_loads(q, n, eqns, values);
    if (valid)
        q->num_loads += n;
    return release(q, valid);
}

int queue_element(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals matrix, c_reals load)
{
    if (!matrix)
        return queue_loads(lsc, n, eqns, load);
    queue *q = eqns ? acquire(lsc) : NULL;
    if (!q)
        return 0;
    if (!table_fits(q, n, n) || (load && !stage_loads(q, n, eqns, load)))
        return release(q, 0);
    memcpy(q->values + q->num_values, matrix, n * n * sizeof *matrix);
    int valid = add_table(q, n, eqns, n, eqns);
    if (valid && load)
        q->num_loads += n;
    return release(q, valid);
}
