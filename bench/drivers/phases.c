/* usage: DRIVER FOLDER CYCLES CAP PHASE,PHASE,... SETTING...
 *
 * Runs the phases on a new solver, CYCLES times over, and writes each one's solution to x.PHASE for
 * the runner to check. It gives up if the phase "first" takes more than CAP seconds, unless CAP is 0. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "solver.h"

typedef struct {
    const char *name;
    const char *values; /* the file of a new matrix, or NULL to keep the present one */
    int first_rhs, count;
} phase;

static const phase phases[] = {
    {"first", "values", 0, 1}, {"changed", "changed", 1, 1}, {"again", NULL, 2, 1}, {"block", NULL, 0, 32},
    {"frozen", "softened", 1, 1}, {"softened", "softened", 1, 1},
    {"step1", "step1", 1, 1}, {"step2", "step2", 2, 1}, {"step3", "step3", 3, 1}, {"step4", "step4", 4, 1}, {"step5", "step5", 5, 1},
    {"step6", "step6", 6, 1}, {"step7", "step7", 7, 1}, {"step8", "step8", 8, 1}, {"step9", "step9", 9, 1}};

static const phase *find_phase(const char *name)
{
    for (size_t k = 0; k < sizeof phases / sizeof *phases; k++)
        if (!strcmp(phases[k].name, name))
            return &phases[k];
    fail("no phase is called %s", name);
}

static void give_up(int signal)
{
    static const char line[] = "capped\n";
    (void)signal;
    _exit(write(STDOUT_FILENO, line, sizeof line - 1) < 0 ? 2 : 1);
}

static void set_alarm(double seconds)
{
    struct itimerval timer = {.it_value = {(time_t)seconds, (suseconds_t)((seconds - (time_t)seconds) * 1e6)}};
    signal(SIGALRM, give_up);
    setitimer(ITIMER_REAL, &timer, NULL);
}

static double *read_rhs(const problem *p, const phase *f)
{
    double *b = allocate((size_t)f->count * p->owned, sizeof(double));
    for (int64_t k = 0; k < f->count; k++) {
        double *one = read_array("rhs", (f->first_rhs + k) * p->n + p->first, p->owned, sizeof(double));
        memcpy(b + k * p->owned, one, p->owned * sizeof(double));
        free(one);
    }
    return b;
}

static void save_solution(const problem *p, const phase *f)
{
    char name[32];
    double *x = allocate((size_t)f->count * p->owned, sizeof(double));
    solver_get_solution(p, f->count, x);
    snprintf(name, sizeof name, "x.%s", f->name);
    for (int64_t k = 0; k < f->count; k++)
        write_array(name, k * p->n + p->first, p->owned, sizeof(double), x + k * p->owned);
    free(x);
}

static void run_phase(const problem *p, const phase *f, double cap, int last_cycle)
{
    int frozen = !strcmp(f->name, "frozen");
    if (solver_freeze)
        solver_freeze(frozen);
    else if (frozen)
        return;
    if (f->values)
        solver_set_matrix(p, f->values);
    double *b = read_rhs(p, f);
    solver_set_rhs(p, f->count, b);

    set_alarm(f == phases ? cap : 0);
    double started = now();
    int iterations = solver_solve(p);
    report(f->name, now() - started);
    set_alarm(0);

    if (f == phases)
        report("iterations", iterations);
    if (last_cycle)
        save_solution(p, f);
    free(b);
}

int main(int argc, char **argv)
{
    if (argc < 5)
        fail("too few arguments");
    problem p = open_problem(argv[1]);
    int cycles = atoi(argv[2]);
    double cap = atof(argv[3]), memory = 0;
    char *list = argv[4];
    argv[4] = argv[0];

    for (int cycle = 0; cycle < cycles; cycle++) {
        char *names = strdup(list), *rest = names;
        solver_create(&p, argc - 5, argv + 5);
        for (char *name; (name = strsep(&rest, ","));) {
            const phase *f = find_phase(name);
            run_phase(&p, f, cap, cycle == cycles - 1);
            if (cycle == 0 && f->count == 1) /* a block's vectors would swamp the solver's own memory */
                memory = peak_memory();
        }
        solver_destroy();
        free(names);
    }
    report("memory", memory);
    return close_problem(&p);
}
