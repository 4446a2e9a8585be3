/* Times METIS on the pattern of A + Aᵀ, and writes its ordering to x.ordering. */
#include <metis.h>

#include "compressed.h"

int main(int argc, char **argv)
{
    problem p = open_problem(argv[1]);
    compressed a = {0};
    p.fixed = 0; /* both sides order the same graph */
    read_compressed(&p, "values", 0, &a);
    int *order = allocate(p.n, sizeof(int)), *position = allocate(p.n, sizeof(int));

    double started = now();
    compressed g = symmetric_graph(p.n, &a);
    if (METIS_NodeND(&p.n, g.start, g.cols, NULL, NULL, order, position) != METIS_OK)
        fail("METIS failed");
    report("ordering", now() - started);

    write_array("x.ordering", 0, p.n, sizeof(int), order);
    return close_problem(&p);
}
