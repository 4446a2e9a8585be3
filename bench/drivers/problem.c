#include "problem.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static int rank;

static int first_equation(const problem *p, int of_rank)
{
    return of_rank == p->ranks ? p->n : (int)((int64_t)p->nodes * of_rank / p->ranks) * p->per_node;
}

problem open_problem(const char *folder)
{
    problem p = {.ranks = 1};
#ifdef WITH_MPI
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &p.ranks);
#endif
    FILE *sizes = chdir(folder) ? NULL : fopen("sizes", "r");
    if (!sizes || fscanf(sizes, "%d %d %d %d %d %d %d %d", &p.n, &p.symmetric, &p.nodes, &p.per_node,
                         &p.dimension, &p.fixed, &p.elements, &p.element_size) != 8)
        fail("no problem in %s", folder);
    fclose(sizes);
    p.rank = rank;
    p.first = first_equation(&p, rank);
    p.owned = first_equation(&p, rank + 1) - p.first;
    p.start = read_array("start", 0, p.n + 1, sizeof(int64_t));
    return p;
}

int close_problem(problem *p)
{
    free(p->start);
#ifdef WITH_MPI
    MPI_Finalize();
#endif
    return 0;
}

void *allocate(size_t count, size_t size)
{
    void *array = calloc(count + 1, size);
    if (!array)
        fail("out of memory");
    return array;
}

static void seek_and(size_t transfer(void *, size_t, size_t, FILE *), int flags, const char *name,
                     int64_t offset, int64_t count, size_t size, void *data)
{
    FILE *file = fdopen(open(name, flags, 0666), flags == O_RDONLY ? "r" : "w");
    if (!file || fseeko(file, offset * size, SEEK_SET) || transfer(data, size, count, file) != (size_t)count ||
        fclose(file))
        fail("cannot read or write the file %s", name);
}

static size_t write_items(void *data, size_t size, size_t count, FILE *file)
{
    return fwrite(data, size, count, file);
}

void *read_array(const char *name, int64_t offset, int64_t count, size_t size)
{
    void *data = allocate(count, size);
    seek_and(fread, O_RDONLY, name, offset, count, size, data);
    return data;
}

void write_array(const char *name, int64_t offset, int64_t count, size_t size, const void *data)
{
    seek_and(write_items, O_WRONLY | O_CREAT, name, offset, count, size, (void *)data);
}

int *read_columns(const problem *p)
{
    int64_t offset = p->start[p->first];
    return read_array("columns", offset, p->start[p->first + p->owned] - offset, sizeof(int));
}

double *read_coordinates(const problem *p, int *owned_nodes)
{
    int first = p->first / p->per_node;
    *owned_nodes = p->rank == p->ranks - 1 ? p->nodes - first : p->owned / p->per_node;
    return read_array("coordinates", first * p->dimension, *owned_nodes * p->dimension, sizeof(double));
}

void each_row(const problem *p, int first, int end, const char *values, row_function *visit)
{
    enum { BATCH = 1024 };
    for (int lo = first; lo < end; lo += BATCH) {
        int hi = lo + BATCH < end ? lo + BATCH : end;
        int64_t offset = p->start[lo], count = p->start[hi] - offset;
        int *cols = read_array("columns", offset, count, sizeof(int));
        double *vals = read_array(values, offset, count, sizeof(double));
        for (int i = lo; i < hi; i++)
            visit(i, (int)(p->start[i + 1] - p->start[i]), cols + (p->start[i] - offset),
                  vals + (p->start[i] - offset));
        free(cols);
        free(vals);
    }
}

double each_element_row(const problem *p, row_function *visit)
{
    enum { BATCH = 64 }; /* stays in cache, as a matrix that has just been computed would */
    int size = p->element_size;
    double seconds = 0;
    for (int64_t first = 0; first < p->elements; first += BATCH) {
        int rows = size * (int)(first + BATCH < p->elements ? BATCH : p->elements - first);
        int *eqns = read_array("element-equations", first * size, rows, sizeof(int));
        double *matrices = read_array("element-matrices", first * size * size, rows * size, sizeof(double));
        double started = now();
        for (int element = 0; element < rows; element += size)
            for (int row = element; row < element + size; row++)
                visit(eqns[row], size, eqns + element, matrices + row * size);
        seconds += now() - started;
        free(eqns);
        free(matrices);
    }
    return seconds;
}

double now(void)
{
    struct timespec t;
#ifdef WITH_MPI
    MPI_Barrier(MPI_COMM_WORLD);
#endif
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

/* getrusage would not do: its peak includes that of the process that started this one. */
double peak_memory(void)
{
    char line[256];
    double kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        sscanf(line, "VmHWM: %lf", &kilobytes);
    if (kilobytes == 0)
        fail("the peak memory is not in /proc/self/status");
    fclose(status);
#ifdef WITH_MPI
    MPI_Allreduce(MPI_IN_PLACE, &kilobytes, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
#endif
    return kilobytes * 1024 / 1e6;
}

void report(const char *measure, double value)
{
    if (rank == 0) {
        printf("measure %s %.9g\n", measure, value);
        fflush(stdout);
    }
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("failure ");
    vprintf(format, arguments);
    printf("\n");
    va_end(arguments);
    fflush(stdout);
    _exit(1);
}
