/* Small sums wait in a queue. Nothing that a caller can see depends on that. */
#include <pthread.h>
#include <time.h>

#include "support/check.h"

enum { N = 50 };

static double a[N][N], b[N];

static fei_go_lsc *new_system(int n)
{
    fei_go_lsc *lsc;
    OK(fei_go_lsc_create(&lsc));
    OK(fei_go_lsc_set_size(lsc, n, NULL));
    return lsc;
}

static void check_system(fei_go_lsc *lsc)
{
    for (int i = 0; i < N; i++) {
        double values[N], row[N] = {0}, load;
        int cols[N], length;
        OK(fei_go_lsc_get_matrix_row(lsc, i, values, cols, N, &length));
        for (int k = 0; k < length; k++)
            row[cols[k]] = values[k];
        for (int j = 0; j < N; j++)
            NEAR_TO(row[j], a[i][j], 0);
        OK(fei_go_lsc_get_from_rhs_vector(lsc, 1, &load, &i));
        NEAR_TO(load, b[i], 0);
    }
}

static int draw(int end)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)(state >> 33) % end;
}

/* One call in 64 ends in an equation that does not exist, and must leave no trace. */
static void sum_at_random(fei_go_lsc *lsc, int widest, int kind)
{
    static int eqns[N];
    static double values[N * N];
    const double *table[N];
    int n = 1 + draw(widest), bad = draw(64) == 0, m = kind == 0 ? n : kind == 1 ? 1 + draw(n) : 0;
    if (draw(2)) /* else the last call's columns come again */
        for (int k = 0; k < n; k++)
            eqns[k] = draw(N);
    for (int k = 0; k < n * n; k++)
        values[k] = draw(7) / 3.0; /* so that the order of the sums shows */
    for (int i = 0; i < n; i++)
        table[i] = values + i * n;

    int last = eqns[n - 1];
    if (bad)
        eqns[n - 1] = draw(2) ? N : -1;
    int code = kind == 0   ? fei_go_lsc_sum_element(lsc, n, eqns, values, values)
               : kind == 1 ? fei_go_lsc_sum_into_system_matrix(lsc, m, eqns, n, eqns, table)
                           : fei_go_lsc_sum_into_rhs_vector(lsc, n, values, eqns);
    CHECK(code == (bad ? FEI_GO_ERR_RANGE : 0));
    eqns[n - 1] = last;
    for (int k = 0; k < m * n && !bad; k++)
        a[eqns[k / n]][eqns[k % n]] += values[k];
    for (int j = 0; j < n && kind != 1 && !bad; j++)
        b[eqns[j]] += values[j];
}

static void declare_all_but_the_last_entry(fei_go_lsc *lsc)
{
    int all[N], lengths[N];
    const int *rows[N];
    for (int i = 0; i < N; i++)
        all[i] = i, rows[i] = all, lengths[i] = N - (i == N - 1);
    OK(fei_go_lsc_set_matrix_structure(lsc, rows, lengths, NULL, NULL, NULL));
}

/* Makes a call that is not queued, and must come after the sums that are. */
static void interrupt(fei_go_lsc *lsc)
{
    int i = draw(N), j = draw(N), kind = draw(3);
    if (kind == 0) {
        OK(fei_go_lsc_matrix_load_complete(lsc));
    } else if (kind == 1) {
        a[i][j] = b[i] = draw(7);
        OK(fei_go_lsc_put_into_system_matrix(lsc, 1, &i, 1, &j, (const double *[]){&a[i][j]}));
        OK(fei_go_lsc_put_into_rhs_vector(lsc, 1, &b[i], &i));
    } else {
        check_system(lsc);
    }
}

/* The widths fill each of the queue's lists first, and the last is too wide for it. */
static void sums_of_all_sizes_add_up(int with_structure)
{
    static const int widest[] = {1, 3, 12, 20, N};
    fei_go_lsc *lsc = new_system(N);
    memset(a, 0, sizeof a);
    memset(b, 0, sizeof b);
    if (with_structure)
        declare_all_but_the_last_entry(lsc);
    for (int w = 0; w < 5; w++) {
        for (int kind = 0; kind < 4; kind++)
            for (int call = 0; call < 3000; call++) {
                sum_at_random(lsc, widest[w], kind < 3 ? kind : draw(3));
                if (draw(500) == 0)
                    interrupt(lsc);
            }
        check_system(lsc);
    }
    OK(fei_go_lsc_destroy(lsc));
}

static const int zero = 0;
static const double one = 1;

static double solution(fei_go_lsc *lsc)
{
    int status, iterations;
    double x;
    OK(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    OK(fei_go_lsc_get_soln_entry(lsc, 0, &x));
    CHECK(status == FEI_GO_STATUS_SOLVED);
    return x;
}

static void a_loan_shows_the_lenders_sums(void)
{
    fei_go_lsc *lsc = new_system(1), *lender = new_system(1);
    fei_go_matrix *matrix;
    fei_go_vector *vector;
    OK(fei_go_lsc_get_matrix_ptr(lender, &matrix));
    OK(fei_go_lsc_get_rhs_vector_ptr(lender, &vector));
    OK(fei_go_lsc_sum_element(lender, 1, &zero, &one, NULL));
    OK(fei_go_lsc_sum_in_matrix(lsc, 2, matrix));
    OK(fei_go_lsc_sum_element(lender, 1, &zero, NULL, &one));
    OK(fei_go_lsc_copy_in_rhs_vector(lsc, 6, vector));
    NEAR(solution(lsc), 3);
    OK(fei_go_lsc_destroy(lender));
    OK(fei_go_lsc_destroy(lsc));
}

/* There are more systems than queues, and each is destroyed with a sum still waiting. */
static void systems_keep_their_own_sums(void)
{
    enum { SYSTEMS = 70 };
    fei_go_lsc *systems[SYSTEMS];
    for (int round = 0; round < 2; round++) {
        for (int k = 0; k < SYSTEMS; k++) {
            double load = k;
            systems[k] = new_system(1);
            OK(fei_go_lsc_sum_element(systems[k], 1, &zero, &one, &load));
        }
        for (int k = 0; k < SYSTEMS; k++) {
            NEAR(solution(systems[k]), k);
            OK(fei_go_lsc_sum_element(systems[k], 1, &zero, &one, &one));
            OK(fei_go_lsc_destroy(systems[k]));
            REFUSED(fei_go_lsc_sum_element(systems[k], 1, &zero, &one, &one), FEI_GO_ERR_HANDLE, "destroyed");
        }
    }
}

static int sum_from_the_monitor(void *lsc, const char *line)
{
    (void)line;
    REFUSED(fei_go_lsc_sum_element(lsc, 1, &zero, &one, NULL), FEI_GO_ERR_STATE, "callback");
    return 0;
}

static void a_callback_may_not_sum(void)
{
    fei_go_lsc *lsc = new_system(1);
    OK(fei_go_lsc_set_monitor(lsc, sum_from_the_monitor, lsc));
    OK(fei_go_lsc_sum_element(lsc, 1, &zero, &one, &one));
    NEAR(solution(lsc), 1);
    SAYS("callback");
    OK(fei_go_lsc_destroy(lsc));
}

enum { GUESTS = 2, VISITS = 100 };
static int guests_left = GUESTS;

/* Sums now and then, which takes the lock's bias from the main thread. */
static void *visit(void *lsc)
{
    for (int k = 0; k < VISITS; k++) {
        nanosleep(&(struct timespec){0, 500000}, NULL);
        OK(fei_go_lsc_sum_element(lsc, 1, &zero, &one, &one));
    }
    __atomic_fetch_sub(&guests_left, 1, __ATOMIC_RELAXED);
    return NULL;
}

static void no_sum_is_lost_between_threads(void)
{
    fei_go_lsc *lsc = new_system(1);
    pthread_t guests[GUESTS];
    double sums = GUESTS * VISITS, load;
    for (int t = 0; t < GUESTS; t++)
        CHECK(pthread_create(&guests[t], NULL, visit, lsc) == 0);
    for (; __atomic_load_n(&guests_left, __ATOMIC_RELAXED) > 0; sums++)
        OK(fei_go_lsc_sum_element(lsc, 1, &zero, &one, &one));
    for (int t = 0; t < GUESTS; t++)
        CHECK(pthread_join(guests[t], NULL) == 0);
    OK(fei_go_lsc_get_from_rhs_vector(lsc, 1, &load, &zero));
    NEAR_TO(load, sums, 0);
    NEAR_TO(solution(lsc), 1, 1e-14);
    OK(fei_go_lsc_destroy(lsc));
}

int main(void)
{
    sums_of_all_sizes_add_up(0);
    sums_of_all_sizes_add_up(1);
    no_sum_is_lost_between_threads();
    a_loan_shows_the_lenders_sums();
    systems_keep_their_own_sums();
    a_callback_may_not_sum();
    return 0;
}
