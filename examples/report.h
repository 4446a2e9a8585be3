/* What the C examples share in using the library: stopping on an error, and printing a solve. */
#ifndef REPORT_H
#define REPORT_H

#include <stdio.h>
#include <stdlib.h>

#include <fei_go.h>

static inline void must(int code)
{
    if (code != 0) {
        fprintf(stderr, "%s\n", fei_go_last_error());
        exit(1);
    }
}

static inline double property(fei_go_lsc *lsc, const char *name)
{
    double value;
    must(fei_go_lsc_get_property(lsc, name, &value));
    return value;
}

static inline void print_solve(fei_go_lsc *lsc)
{
    char method[32], preconditioner[32];
    must(fei_go_lsc_get_property_text(lsc, "method", method, sizeof method));
    must(fei_go_lsc_get_property_text(lsc, "preconditioner", preconditioner, sizeof preconditioner));
    printf("unknowns    %.0f\n", property(lsc, "equations"));
    printf("method      %s (preconditioner %s, iterations %.0f, threads %.0f)\n", method, preconditioner,
           property(lsc, "iterations"), property(lsc, "threads"));
    printf("time        %.3f s\n", property(lsc, "totalTime"));
    printf("residual    %.1e (backward error %.1e)\n", property(lsc, "residual"), property(lsc, "backwardError"));
}

/* Reads the command line, [bricks across the bar] ["key value" ...], and returns the first. */
static inline int read_arguments(fei_go_lsc *lsc, int argc, char **argv)
{
    int n = 16, next = 1;
    if (argc > 1 && sscanf(argv[1], "%d", &n) == 1)
        next++;
    if (n < 2 || n > 400) {
        fprintf(stderr, "usage: %s [bricks across the bar, 2 to 400] [\"solver cg\" ...]\n", argv[0]);
        exit(2);
    }
    must(fei_go_lsc_parameters(lsc, argc - next, (const char *const *)argv + next));
    return n;
}

#endif
