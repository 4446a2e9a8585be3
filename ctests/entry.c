/* The C layer in front of Go: a host that loads the library with dlopen, under floating-point traps and
 * flush to zero, calls it from several threads, and forks. The argument is the library's path. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <float.h>
#include <pthread.h>

#include <fei_go.h>

static void *library;

/* Calls a function of the loaded library. Nothing here is linked with it. */
#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))
#define fei_go_last_error() CALL(fei_go_last_error)()

#include "support/child.h"
#include "support/hostile_mode.h"

enum { N = 20000, THREADS = 4 };

static const double spring[] = {1, -1, -1, 1};

static fei_go_lsc *lsc;
static unsigned hostile;
static int monitor_calls;

static int monitor(void *context, const char *line)
{
    (void)context, (void)line;
    CHECK(floating_point_mode() == hostile);
    monitor_calls++;
    return 0;
}

/* Each thread adds the whole chain, and makes a mistake of its own. */
static void *assemble(void *unused)
{
    __typeof__(fei_go_lsc_sum_element) *sum_element = CALL(fei_go_lsc_sum_element);
    CHECK(*fei_go_last_error() == '\0');
    for (int i = 0; i + 1 < N; i++)
        OK(sum_element(lsc, 2, (int[]){i, i + 1}, spring, NULL));
    REFUSED(sum_element(lsc, 1, (int[]){-7}, spring, NULL), FEI_GO_ERR_RANGE, "-7");
    return unused;
}

static void a_child_is_refused(int unused)
{
    (void)unused;
    REFUSED(CALL(fei_go_lsc_sum_element)(lsc, 2, (int[]){0, 1}, spring, NULL), FEI_GO_ERR_UNAVAILABLE, "fork");
    REFUSED(CALL(fei_go_lsc_create)(&lsc), FEI_GO_ERR_UNAVAILABLE, "fei_go_lsc_create");
}

int main(int argc, char **argv)
{
    static const double ends[] = {0, DBL_MIN / 1024}, ones[] = {1, 1}, pull = THREADS;
    static double x[N];
    pthread_t threads[THREADS];
    int status, iterations;

    set_hostile_mode();
    hostile = floating_point_mode();
    CHECK(argc == 2 && (library = dlopen(argv[1], RTLD_NOW)) != NULL);
    CHECK(floating_point_mode() == hostile);

    OK(CALL(fei_go_lsc_create)(&lsc));
    OK(CALL(fei_go_lsc_parameters)(lsc, 1, (const char *[]){"threads 3"}));
    OK(CALL(fei_go_lsc_set_monitor)(lsc, monitor, NULL));
    OK(CALL(fei_go_lsc_set_size)(lsc, N, NULL));
    for (int t = 0; t < THREADS; t++)
        CHECK(pthread_create(&threads[t], NULL, assemble, NULL) == 0);
    for (int t = 0; t < THREADS; t++)
        CHECK(pthread_join(threads[t], NULL) == 0);
    CHECK(*fei_go_last_error() == '\0');
    in_child(a_child_is_refused, 0);

    OK(CALL(fei_go_lsc_enforce_essential_bc)(lsc, (int[]){0, 1}, ones, ends, 2));
    OK(CALL(fei_go_lsc_sum_into_rhs_vector)(lsc, 1, &pull, (int[]){N - 1}));
    OK(CALL(fei_go_lsc_launch_solver)(lsc, &status, &iterations));
    OK(CALL(fei_go_lsc_get_solution)(lsc, x, N));
    OK(CALL(fei_go_lsc_destroy)(lsc));
    CHECK(floating_point_mode() == hostile && monitor_calls > 0);

    fesetenv(FE_DFL_ENV);
    CHECK(status == FEI_GO_STATUS_SOLVED && x[1] == ends[1] && x[1] > 0);
    for (int i = 2; i < N; i++)
        NEAR_TO(x[i], i - 1, 1e-6);
    return 0;
}
