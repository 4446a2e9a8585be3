/* A child that is forked while another thread solves gets an error from each interface, and no hang. The
 * parent goes on, and can still start programs. */
#define _GNU_SOURCE
#include <pthread.h>

#include "../support/child.h"
#include "workload.h"

static fei_go_lsc *lsc;
static fei_go_soe *soe;
static fei_go_pattern *pattern;
static int finished;

#define IS_REFUSED(call) REFUSED(call, FEI_GO_ERR_UNAVAILABLE, "forked child")

static void all_is_refused(int eqn)
{
    const double one = 1;
    int status, iterations;
    IS_REFUSED(fei_go_lsc_sum_element(lsc, 1, &eqn, &one, &one));
    IS_REFUSED(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    IS_REFUSED(fei_go_lsc_destroy(lsc));
    IS_REFUSED(fei_go_lsc_create(&lsc));
    IS_REFUSED(fei_go_soe_add_a(soe, 1, &one, &eqn, 1));
    IS_REFUSED(fei_go_soe_add_b(soe, 1, &one, &eqn, 1));
    IS_REFUSED(fei_go_soe_solve(soe));
    IS_REFUSED(fei_go_pattern_add(pattern, eqn, eqn));
    IS_REFUSED(fei_go_pattern_create(1, 1, 1, &pattern));
}

static void *work(void *unused)
{
    solve_and_check_every_way();
    __atomic_store_n(&finished, 1, __ATOMIC_RELEASE);
    return unused;
}

int main(void)
{
    pthread_t worker;
    lsc = new_grid_system(BY_FACTORS);
    OK(fei_go_soe_create(FEI_GO_SOE_BAND, &soe));
    OK(fei_go_soe_set_band(soe, 1, 0, 0));
    OK(fei_go_pattern_create(1, 1, 1, &pattern));

    CHECK(pthread_create(&worker, NULL, work, NULL) == 0);
    do {
        in_child(all_is_refused, 0);
        CHECK(system("exit 0") == 0);
        usleep(20000);
    } while (!__atomic_load_n(&finished, __ATOMIC_ACQUIRE));
    CHECK(pthread_join(worker, NULL) == 0);

    OK(fei_go_lsc_destroy(lsc));
    OK(fei_go_soe_destroy(soe));
    OK(fei_go_pattern_destroy(pattern));
    return 0;
}
