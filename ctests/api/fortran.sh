#!/usr/bin/env bash
# The Fortran module has the functions and constants of the C headers, with the same types, less those
# named below. Fortran has one type for all handles and tables, so those are compared as plain pointers.
set -euo pipefail
export LC_ALL=C
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

only_fei_calls='lsc_(set_(lookup|global_offsets|matrix_structure|connectivities|stiffness_matrices|load_vectors|(mult|pen)_cr_eqns)'
only_fei_calls+='|sum_into_system_matrix_block|enforce_remote_ess_bcs|put_nodal_field_data) '
only_the_mpi_header_uses='create_on_transport|FEI_GO_(FAMILY|REDUCE|TRANSPORT)_'

plain() {
    sed -E 's/const ?//g; s/(fei_go_\w+|void) \*/ptr /g; s/(ptr |\w+ \*)\*/ptr /g; s/^char \*/ptr /' |
        sed -E 's/int \(\*\) \([^)]*\)/fei_go_monitor/; s/long int/int64_t/g; s/ +/ /g; s/ ([,)])/\1/g; s/\(void\)/()/' | sort
}

gfortran -fsyntax-only -fc-prototypes "$root/include/fei_go.f90" | grep -E '^\S.*fei_go_\w+ \(' | grep -v fei_go_fortran_ |
    sed -e 's/ ();/ (void);/' -e '1i typedef struct fei_go_finding fei_go_finding;' >module.c
gcc -fsyntax-only -aux-info prototypes module.c
{
    sed -n 's|^/\* module.*\*/ extern ||p' prototypes
    grep -ohE 'FEI_GO_\w+ = -?[0-9]+' "$root"/include/*.{f90,inc}
} | plain >Fortran

grep -vE "^typedef|$only_fei_calls|$only_the_mpi_header_uses" "$root/ctests/api/api.txt" | plain >C
diff --unified=0 C Fortran
