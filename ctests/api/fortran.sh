#!/usr/bin/env bash
# The Fortran module's interfaces and constants agree with the C headers. Fortran has one type for
# all handles and tables, so those are compared as plain pointers.
set -euo pipefail
export LC_ALL=C
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

plain() { sed -E 's/const ?//g; s/(fei_go_\w+|void) \*/ptr /g; s/(ptr |\w+ \*)\*/ptr /g; s/^char \*/ptr /; s/ +/ /g; s/ ([,)])/\1/g; s/\(void\)/()/' | sort; }

gfortran -fsyntax-only -fc-prototypes "$root/include/fei_go.f90" | grep -E '^\S.*fei_go_(lsc|version|last)\w* \(' |
    sed -e 's/()/(void)/' -e '1i typedef struct fei_go_finding fei_go_finding;' >module.c
gcc -fsyntax-only -aux-info prototypes module.c
{
    sed -n 's|^/\* module.*\*/ extern ||p' prototypes
    grep -oE 'FEI_GO_\w+ = -?[0-9]+' "$root/include/fei_go.f90"
} | plain >fortran

[ "$(wc -l <fortran)" -gt 50 ]
unmatched=$(comm -23 fortran <(plain <"$root/ctests/api/api.txt"))
[ -z "$unmatched" ] || { printf 'Not so in C:\n%s\n' "$unmatched" >&2 && exit 1; }
