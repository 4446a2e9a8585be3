/* Times assembly into fei-go, a row a call, and writes A times the file "probe" to x.assembly. */
#include "fei_go_system.h"

int main(int argc, char **argv)
{
    problem p = open_problem(argv[1]);
    create_system(&p);
    double seconds = each_element_row(&p, sum_row), started = now();
    check(fei_go_lsc_matrix_load_complete(lsc));
    report("assembly", seconds + now() - started);

    double *v = read_array("probe", 0, p.n, sizeof(double));
    check(fei_go_lsc_put_initial_guess(lsc, owned_equations, v, p.n));
    check(fei_go_lsc_form_residual(lsc, v, p.n));
    for (int i = 0; i < p.n; i++)
        v[i] = -v[i];
    write_array("x.assembly", 0, p.n, sizeof(double), v);
    destroy_system();
    return close_problem(&p);
}
