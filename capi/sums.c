/* The public functions that sum. Each enters Go only if the system's queue does not take the call. */
#include <string.h>

#include "_cgo_export.h"
#include "queue.h"

/* A row of a triangle is done in about a hundred instructions, so a call of any function shows. */
#define INLINE static inline __attribute__((always_inline))

/* Returns the system's queue, locked, or NULL. */
INLINE queue *acquire(const fei_go_lsc *lsc)
{
    if (!lsc || entry_admission() != 0)
        return NULL;
    queue *q = queue_recent;
    if (__builtin_expect(q && lock_take_if_biased(&q->lock), 1)) {
        if (__builtin_expect(q->owner == lsc, 1))
            return q;
        lock_release(&q->lock);
    }
    return queue_acquire(lsc);
}

INLINE int release(queue *q, int taken)
{
    if (taken)
        __atomic_store_n(&q->waiting, 1, __ATOMIC_RELAXED);
    lock_release(&q->lock);
    return taken;
}

/* These two stand for memcpy and memcmp, and take two elements at a time. n is positive. */
INLINE void copy_values(double *to, c_reals from, long n)
{
    for (long k = 0; k < n - 1; k += 2)
        memcpy(to + k, from + k, 2 * sizeof *to);
    memcpy(to + n - 1, from + n - 1, sizeof *to);
}

INLINE int same_columns(c_ints a, c_ints b, long n)
{
    if (a[n - 1] != b[n - 1])
        return 0;
    for (long k = 0; k < n - 1; k += 2)
        if (memcmp(a + k, b + k, 2 * sizeof *a) != 0)
            return 0;
    return 1;
}

/* Copies n equations to the end of a list, and returns whether they all exist. */
INLINE int stage(unsigned equations, int *end, long n, c_ints eqns)
{
    for (long k = 0; k < n; k++)
        if ((unsigned)(end[k] = eqns[k]) >= equations)
            return 0;
    return 1;
}

INLINE int table_fits(const queue *q, long m, long n)
{
    return m > 0 && n > 0 && q->num_rows + m <= QUEUE_INDICES && q->num_values + m * n <= QUEUE_VALUES;
}

/* Adds a table whose values are in place. Rows with the last table's columns join that one. */
INLINE int add_table(queue *q, long m, c_ints rows, long n, c_ints cols)
{
    long count = q->num_tables;
    int *end = q->cols + q->num_cols;
    if (!stage(q->equations, q->rows + q->num_rows, m, rows))
        return 0;
    if (count > 0 && q->tables[count - 1].cols == n && same_columns(end - n, cols, n)) {
        q->tables[count - 1].rows += m;
    } else {
        if (count == QUEUE_TABLES || q->num_cols + n > QUEUE_INDICES || !stage(q->equations, end, n, cols))
            return 0;
        q->tables[count].rows = m;
        q->tables[count].cols = n;
        q->num_tables++;
        q->num_cols += n;
    }
    q->num_rows += m;
    q->num_values += m * n;
    return 1;
}

/* Puts loads in place, for the caller to count. */
INLINE int stage_loads(queue *q, long n, c_ints eqns, c_reals values)
{
    if (n <= 0 || q->num_loads + n > QUEUE_LOADS)
        return 0;
    copy_values(q->loads + q->num_loads, values, n);
    return stage(q->equations, q->load_eqns + q->num_loads, n, eqns);
}

/* Each of these three returns whether it has taken the call. */
INLINE int take_table(const fei_go_lsc *lsc, long m, c_ints rows, long n, c_ints cols, c_real_table values)
{
    queue *q = rows && cols && values ? acquire(lsc) : NULL;
    if (!q)
        return 0;
    int valid = table_fits(q, m, n);
    for (long i = 0; valid && i < m; i++)
        if ((valid = values[i] != NULL))
            copy_values(q->values + q->num_values + i * n, values[i], n);
    return release(q, valid && add_table(q, m, rows, n, cols));
}

INLINE int take_loads(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals values)
{
    queue *q = eqns && values ? acquire(lsc) : NULL;
    if (!q)
        return 0;
    int valid = stage_loads(q, n, eqns, values);
    if (valid)
        q->num_loads += n;
    return release(q, valid);
}

INLINE int take_element(const fei_go_lsc *lsc, int n, c_ints eqns, c_reals matrix, c_reals load)
{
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

int fei_go_lsc_sum_element(fei_go_lsc *lsc, int n, const int *eqns, const double *matrix,
                           const double *load)
{
    if (matrix ? take_element(lsc, n, eqns, matrix, load) : take_loads(lsc, n, eqns, load))
        return 0;
    ENTER(go_lscSumElement(lsc, n, eqns, matrix, load));
}

/* A row a call is the usual case, and gets a copy of the code without the loops over rows. */
int fei_go_lsc_sum_into_system_matrix(fei_go_lsc *lsc, int num_rows, const int *rows, int num_cols,
                                      const int *cols, const double *const *values)
{
    if (num_rows == 1 ? take_table(lsc, 1, rows, num_cols, cols, values) : take_table(lsc, num_rows, rows, num_cols, cols, values))
        return 0;
    ENTER(go_lscSumIntoSystemMatrix(lsc, num_rows, rows, num_cols, cols, values));
}

static int is_list(int n, const int *list) { return n == 0 || (n > 0 && list); }

int fei_go_lsc_sum_into_system_matrix_block(fei_go_lsc *lsc, int num_rows, const int *rows,
                                            int num_cols, const int *cols, int num_blk_rows,
                                            const int *blk_rows, int num_blk_cols,
                                            const int *blk_cols, const double *const *values)
{
    if (is_list(num_blk_rows, blk_rows) && is_list(num_blk_cols, blk_cols) &&
        take_table(lsc, num_rows, rows, num_cols, cols, values))
        return 0;
    ENTER(go_lscSumIntoSystemMatrixBlock(lsc, num_rows, rows, num_cols, cols, num_blk_rows, blk_rows,
                                         num_blk_cols, blk_cols, values));
}

int fei_go_lsc_sum_into_rhs_vector(fei_go_lsc *lsc, int n, const double *values, const int *eqns)
{
    if (take_loads(lsc, n, eqns, values))
        return 0;
    ENTER(go_lscSumIntoRHSVector(lsc, n, values, eqns));
}
