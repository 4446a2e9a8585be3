/* One of a handle's maxfct factorizations. The arguments of the call are checked already. */
#ifndef FACTORS_H
#define FACTORS_H

#include "matrix.h"

/* All zero is empty. */
struct factors {
    fei_go_lsc *lsc;
    struct shape shape;
    bool factored; /* whether there was a factorization since the analysis, */
    int error;     /* and how it ended */
    void *values;  /* under iparm(4), a copy of the a that was factored */
    size_t bytes;
    bool configured, logs; /* what lsc was last told */
    int threads;
};

/* Factors the call's matrix. With a Schur complement to give, it factors only the other rows. */
int factor(struct factors *factors, const struct call *call, const struct shape *shape, bool gives_schur);

/* Reports whether the factors are known to be those of the call's values. */
bool same_values(const struct factors *factors, const struct call *call);

void free_factors(struct factors *factors);

/* Gives the solver the call's threads and message level, unless it has them. */
int configure(struct factors *factors, const struct call *call);

double property(const struct factors *factors, const char *name);

/* Solves for the call's right-hand sides. If there is no answer, x is NaN: some callers never read the error. */
int solve(struct factors *factors, const struct call *call);

/* The Schur complement is on the rows that perm marks with 1. It goes to x, by rows. */
int check_schur_rows(const struct call *call);
int schur_size(const struct call *call);
int schur_complement(const struct factors *factors, const struct call *call);

#endif
