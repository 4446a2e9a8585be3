/* Loads the MUMPS companion, and lets Go call through its table. */
#ifndef MPI_MUMPS_H
#define MPI_MUMPS_H

#include "../mumps/companion.h"

/* The path of the file that this library was loaded from, or "". */
const char *own_path(void);

/* Returns the table of the library at path, or NULL, and then dlerror says why. */
const companion *mumps_load(const char *path);

static inline companion_instance *mumps_create(const companion *c, int fortran_comm, int symmetric)
{
    return c->create(fortran_comm, symmetric);
}

static inline companion_result mumps_analyse(const companion *c, companion_instance *m, companion_entries a, int *steps)
{
    return c->analyse(m, a, steps);
}

static inline companion_result mumps_factor(const companion *c, companion_instance *m, companion_entries a, double null,
                                            int threads)
{
    return c->factor(m, a, null, threads);
}

static inline companion_result mumps_solve(const companion *c, companion_instance *m, int transposed, int count,
                                           companion_vectors b, companion_vectors x, int threads)
{
    return c->solve(m, transposed, count, b, x, threads);
}

static inline void mumps_destroy(const companion *c, companion_instance *m, int in_step) { c->destroy(m, in_step); }

#endif
