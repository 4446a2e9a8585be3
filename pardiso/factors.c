#include "factors.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "iparm.h"
#include "service.h"

int configure(struct factors *factors, const struct call *call)
{
    int count = solver_threads();
    bool logs = call->msglvl > 0;
    if (factors->configured && factors->threads == count && factors->logs == logs)
        return 0;

    char threads[32];
    const char *parameters[] = {"solver direct", "singular proceed", logs ? "outputLevel 1" : "outputLevel 0", threads};
    snprintf(threads, sizeof threads, "threads %d", count);
    int error = from_code(fei_go_lsc_parameters(factors->lsc, sizeof parameters / sizeof *parameters, parameters));
    factors->configured = !error, factors->threads = count, factors->logs = logs;
    return error;
}

double property(const struct factors *factors, const char *name)
{
    double value = 0;
    fei_go_lsc_get_property(factors->lsc, name, &value);
    return value;
}

/* Returns the number of null vectors that the solver has found. */
static int nullity(const struct factors *factors)
{
    fei_go_finding findings[FEI_GO_FINDING_MEMORY]; /* one of each kind */
    int room = sizeof findings / sizeof *findings, count = 0, sum = 0;

    fei_go_lsc_get_findings(factors->lsc, findings, room, &count);
    for (int k = 0; k < count && k < room; k++)
        sum += findings[k].num_vectors > findings[k].count ? findings[k].num_vectors : findings[k].count;
    return sum;
}

static int64_t kilobytes(double bytes) { return (int64_t)ceil(bytes / 1024); }

static void output_sizes(const struct factors *factors, const struct call *call)
{
    double entries = property(factors, "factorEntries");
    int parts = factors->shape.type->parts;
    int64_t matrix = kilobytes(property(factors, "ownedEntries") * (sizeof(double) + sizeof(int)));

    output(call, ANALYSIS_PEAK_KB, matrix);
    output(call, ANALYSIS_KB, matrix);
    output(call, FACTOR_KB, kilobytes(entries * sizeof(double)));
    if (option(call, FACTOR_ENTRIES)) /* the caller's -1, or an earlier count */
        output(call, FACTOR_ENTRIES, (int64_t)ceil(entries / (parts * parts)));
    if (option(call, FACTOR_MFLOP))
        output(call, FACTOR_MFLOP, (int64_t)ceil(property(factors, "factorFlops") / 1e6));
}

/* Gives the inertia, and refuses a matrix that was promised to be definite. The real system of a complex matrix has each
 * eigenvalue twice. A null vector whose pivot was not dropped leaves a tiny one of either sign, so it excuses a negative one. */
static int judge_pivots(const struct factors *factors, const struct call *call, int eliminated)
{
    const struct type *type = factors->shape.type;
    int negative = (int)property(factors, "negativePivots"), dropped = (int)property(factors, "nullPivots");
    int tiny = (int)fmax(0, nullity(factors) - dropped);

    output(call, PERTURBED_PIVOTS, (dropped + tiny + type->parts - 1) / type->parts);
    output(call, BAD_PIVOT, 0);
    if (type->symmetry != HERMITIAN)
        return 0;
    output(call, POSITIVE_EIGENVALUES, negative < 0 ? -1 : eliminated - negative / type->parts);
    output(call, NEGATIVE_EIGENVALUES, negative < 0 ? -1 : negative / type->parts);
    if (!type->definite || negative <= tiny)
        return 0;
    output(call, BAD_PIVOT, first_bad_diagonal(call, &factors->shape));
    return fail(NUMERICAL_FAILURE, "mtype %d is for a positive definite matrix, and this one has %d negative eigenvalues: use mtype %d",
                type->mtype, negative / type->parts, -type->mtype);
}

/* A system that is there already keeps its analysis, if the pattern is the same. */
static int hand_over(struct factors *factors, const struct call *call)
{
    int error = factors->lsc ? 0 : from_code(fei_go_lsc_create(&factors->lsc));
    if (!error)
        error = configure(factors, call);
    if (!error)
        error = from_code(fei_go_lsc_set_size(factors->lsc, real_size(&factors->shape), NULL));
    return error ? error : put_matrix(call, &factors->shape, factors->lsc);
}

static int factor_whole(const struct factors *factors)
{
    int status, error = from_code(fei_go_lsc_factor(factors->lsc, &status));
    return error ? error : from_status(status);
}

static int factor_and_judge(struct factors *factors, const struct call *call, bool gives_schur)
{
    int error = report_progress(0);
    if (!error)
        error = hand_over(factors, call);
    if (!error)
        error = gives_schur ? schur_complement(factors, call) : factor_whole(factors);
    if (error)
        return error;
    output_sizes(factors, call);
    error = judge_pivots(factors, call, factors->shape.n - (gives_schur ? schur_size(call) : 0));
    return error ? error : report_progress(100);
}

/* Without memory for the copy, the next solve factors again. */
static void keep_values(struct factors *factors, const struct call *call)
{
    free(factors->values);
    factors->bytes = bytes_of_values(call, &factors->shape);
    factors->values = option(call, ITERATE) && !factors->error ? malloc(factors->bytes) : NULL;
    if (factors->values)
        memcpy(factors->values, call->a, factors->bytes);
}

int factor(struct factors *factors, const struct call *call, const struct shape *shape, bool gives_schur)
{
    factors->shape = *shape;
    factors->factored = true;
    factors->error = factor_and_judge(factors, call, gives_schur);
    keep_values(factors, call);
    return factors->error;
}

bool same_values(const struct factors *factors, const struct call *call)
{
    return factors->values && factors->bytes == bytes_of_values(call, &factors->shape) &&
           memcmp(factors->values, call->a, factors->bytes) == 0;
}

void free_factors(struct factors *factors)
{
    if (factors->lsc)
        fei_go_lsc_destroy(factors->lsc);
    free(factors->values);
    *factors = (struct factors){0};
}
