/* Arguments that are mostly good. */
#ifndef RANDOM_H
#define RANDOM_H

#include <limits.h>

#include "../support/check.h"

enum { USUAL = 4, MOST = 7, ROOM = 512 }; /* the usual size, the largest, and the length of an array */

static uint64_t random_state;

static int below(int n)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (int)((random_state >> 33) % (unsigned)n);
}

static int rarely(void) { return below(25) == 0; }

#define ONE_OF(type, ...) ((type[]){__VA_ARGS__}[below(sizeof (type[]){__VA_ARGS__} / sizeof(type))])

static int any_count(void) { return rarely() ? ONE_OF(int, -1, INT_MIN, MOST) : below(4); }
static int any_size(void) { return below(4) ? USUAL : below(MOST + 2) - 1; }
static int any_index(void) { return rarely() ? ONE_OF(int, -1, USUAL, MOST - 1, INT_MAX, INT_MIN) : below(USUAL); }

static double any_real(void)
{
    return below(100) == 0 ? ONE_OF(double, NAN, INFINITY, 1e308, 5e-324, -0.0) : ONE_OF(double, 1, 2, -1, 0.5, 3, 0, 7, 0.1);
}

/* The arrays of a call lie here. */
static double space[1 << 13];
static size_t space_used;

static void *take_space(size_t words)
{
    CHECK((space_used += words) <= sizeof space / sizeof *space);
    return below(60) ? space + space_used - words : NULL;
}

#define ARRAY_OF(name, type, length, element)             \
    static type *name(void)                               \
    {                                                     \
        type *array = take_space(length);                 \
        for (int k = 0; array && k < (length); k++)       \
            array[k] = (element);                         \
        return array;                                     \
    }

typedef const int *int_row;
typedef const double *real_row;
typedef const char *text;

static text any_setting(void)
{
    return ONE_OF(text, "solver auto", "solver cholesky", "solver ldlt", "solver lu", "solver band", "solver skyline",
                  "solver cg", "solver minres", "solver gmres", "solver bicgstab", "solver mumps", "preconditioner amg",
                  "preconditioner ilu", "preconditioner ic", "preconditioner none", "precision mixed", "fallback off",
                  "fallback on", "singular allow", "maxIterations 2", "threads 2", "memoryLimit 1", "memoryLimit 0",
                  "outputLevel 1", "conditionEstimate on", "solver", "tolerance -1", "", "%s%n", NULL);
}

static text any_property(void) { return ONE_OF(text, "status", "method", "message", "ownedEntries", "%s", NULL); }

ARRAY_OF(counts, int, MOST + 1, any_count())
ARRAY_OF(indices, int, 4 * MOST, any_index())
ARRAY_OF(offsets, int, MOST + 1, k == 0 ? rarely() : any_size())
ARRAY_OF(starts, int, MOST + 1, k == 0 ? 0 : rarely() ? k - 1 : k + below(2))
ARRAY_OF(ends, int, MOST + 1, (k ? array[k - 1] : 0) + (rarely() ? 0 : 1 + below(k + 1)))
ARRAY_OF(reals, double, MOST * MOST, any_real())
ARRAY_OF(index_table, int_row, MOST, indices())
ARRAY_OF(real_table, real_row, MOST, reals())
ARRAY_OF(settings, text, MOST, any_setting())

static void *output(void) { return take_space(ROOM); }

#endif
