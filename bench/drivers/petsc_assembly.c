/* Times MatSetValues, a row a call, and writes A times the file "probe" to x.assembly. */
#include "petsc_matrix.h"

int main(int argc, char **argv)
{
    problem p = open_problem(argv[1]);
    check(PetscInitializeNoArguments());
    create_matrix(&p);
    double seconds = each_element_row(&p, sum_row), started = now();
    complete_matrix();
    report("assembly", seconds + now() - started);

    Vec probe, product;
    double *result = allocate(p.n, sizeof(double));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, p.n, read_array("probe", 0, p.n, sizeof(double)), &probe));
    check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, p.n, result, &product));
    check(MatMult(a, probe, product));
    write_array("x.assembly", 0, p.n, sizeof(double), result);
    check(PetscFinalize());
    return close_problem(&p);
}
