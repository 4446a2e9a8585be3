/* What every driver shares: the problem that the runner has written to a folder, a clock, and the
 * way to report. With WITH_MPI, each rank owns a block of whole nodes. */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <stddef.h>
#include <stdint.h>

#ifdef WITH_MPI
#include <mpi.h>
#endif

typedef struct {
    int n;           /* equations: per_node for each node, then the multipliers */
    int symmetric;   /* both triangles are stored even so */
    int nodes, per_node, dimension; /* dimension is 0 if there is no mesh */
    int fixed;       /* the length of the file "fixed" */
    int elements, element_size;
    int rank, ranks;
    int first, owned; /* this rank's equations */
    int64_t *start;   /* of every row, in the files "columns", "values" and "changed" */
} problem;

/* Starts MPI and moves to the folder. */
problem open_problem(const char *folder);
int close_problem(problem *p);

/* Arrays are read and written in parts, so that the input does not count as a solver's memory.
 * Offsets and counts are in elements of the given size. */
void *allocate(size_t count, size_t size);
void *read_array(const char *name, int64_t offset, int64_t count, size_t size);
void write_array(const char *name, int64_t offset, int64_t count, size_t size, const void *data);

/* The columns of the owned rows, and the coordinates of the owned nodes. */
int *read_columns(const problem *p);
double *read_coordinates(const problem *p, int *owned_nodes);

typedef void row_function(int row, int length, const int *cols, const double *values);

/* Visits rows [first, end) with the values in the named file. */
void each_row(const problem *p, int first, int end, const char *values, row_function *visit);

/* Visits every row of every element's matrix, and returns the seconds that the visits took. */
double each_element_row(const problem *p, row_function *visit);

/* Seconds, read once all ranks have arrived. */
double now(void);

/* The sum of the ranks' peak resident memory, in MB. */
double peak_memory(void);

/* Rank 0 hands a measure to the runner, which takes the median if it comes more than once. */
void report(const char *measure, double value);

_Noreturn void fail(const char *format, ...);

#endif
