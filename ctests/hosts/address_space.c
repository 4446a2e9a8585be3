/* Under a limit on the address space that rises step by step, each call works or reports too little
 * memory, until the system is solved. Go's runtime would end the process if it were the one refused, so
 * the system is large enough for the arrays on its heap to matter. The arguments are parameters. */
#include "../support/process.h"
#include "../support/springs.h"

enum { N = 1500000, STEP = 80 /* MB */ };

static long base, room; /* in MB */
static int refusals;

static int give_more_room(void)
{
    CHECK(room < 8000);
    room += STEP;
    refusals++;
    set_limit(RLIMIT_AS, (rlim_t)(base + room) << 20);
    return 1;
}

static int lacked_memory(int code)
{
    if (code != 0 && code != FEI_GO_ERR_MEMORY)
        FAIL("with %ld MB: %s", room, fei_go_last_error());
    return code != 0 && give_more_room();
}

#define PERSIST(call) while (lacked_memory(call))

static int quiet(void *context, const char *line) { return (void)context, (void)line, 0; }

int main(int argc, char **argv)
{
    /* Each node of the chain is also tied to the ground, and loaded to move by 1. */
    const double element[4] = {2, -1, -1, 2}, load[2] = {1, 1};
    fei_go_lsc *lsc;
    int status, iterations;
    OK(fei_go_lsc_create(&lsc));
    OK(fei_go_lsc_parameters(lsc, argc - 1, (const char *const *)argv + 1));
    OK(fei_go_lsc_set_monitor(lsc, quiet, NULL));
    base = process_status("VmSize:") / 1024 + 192;
    give_more_room();

    PERSIST(fei_go_lsc_set_size(lsc, N, NULL));
    for (int i = 1; i < N; i++)
        PERSIST(fei_go_lsc_sum_element(lsc, 2, (int[]){i - 1, i}, element, load));
    PERSIST(fei_go_lsc_enforce_essential_bc(lsc, (int[]){0}, load, load, 1));
    refusals = 0;
    do
        PERSIST(fei_go_lsc_launch_solver(lsc, &status, &iterations));
    while (status == FEI_GO_STATUS_OUT_OF_MEMORY && give_more_room());

    printf("solved with %ld MB, after %d refusals; grew by %ld MB\n", room + 192, refusals, process_status("VmPeak:") / 1024 - base + 192);
    CHECK(status == FEI_GO_STATUS_SOLVED && refusals > 0);
    for (int i = 0; i < N; i += 997)
        NEAR_TO(unknown(lsc, i), 1, 1e-7);
    OK(fei_go_lsc_destroy(lsc));
    return 0;
}
