#!/usr/bin/env bash
# compile.sh LIBRARY_DIR MPICC MPICXX MPIEXEC: compiles the c, cpp, fortran and go blocks of the manual.
#
# A block with a main program is also run, on 2 ranks if it calls MPI_Init. Other C and C++ blocks
# are declarations, or else statements in a function that has `fei_go_lsc *lsc`; the usual headers
# are included for them. A line `<!-- given: int n; double *x; -->` before a block, which readers do
# not see, declares more. The tutorial is one program, and has a test of its own.
set -euo pipefail
lib=$1 mpicc=$2 mpicxx=$3 mpiexec=$4
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Block k goes to k.EXTENSION, its place in the manual to k.where, and what it is given to k.given.
shopt -s nullglob
awk -v root="$root/" '
    FILENAME ~ /\/tutorial\.md$/ { next }
    /^<!-- given: .* -->$/ { given = given substr($0, 13, length($0) - 16) "\n"; next }
    /^ *```/ && open { open = 0; file = ""; next }
    /^ *```/ {
        open = 1; language = $0; gsub(/[ `]/, "", language)
        if (language == "c++") language = "cpp"
        if (language == "fortran") language = "f90"
        if (language ~ /^(c|cpp|f90|go)$/) {
            file = ++count "." language
            print substr(FILENAME, length(root) + 1) ":" FNR > (count ".where")
            printf "%s", given > (count ".given")
        }
        given = ""; next
    }
    file { print > file }
' "$root"/*.md "$root"/docs/*.md </dev/null

flags=(-Wall -Wextra -Werror -Wno-unused -Wno-unused-parameter -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX
    -I"$root/include" -I"$root/ctests/fei" -I"$root/ctests/fei/2.24" -I"$root/ctests/opensees"
    -isystem "$(pkg-config --cflags-only-I eigen3 | sed 's/^-I//; s/ *$//')")
link=(-L"$lib" "-Wl,-rpath,$lib" -lfei_go -lm)

run() {
    if grep -qi MPI_Init "$1"; then "$mpiexec" -n 2 ./program; else ./program; fi
}

preamble() {
    printf '#include <%s>\n' math.h stdio.h stdlib.h fei_go_mpi.h
    grep '^#include' "$1" || true
    cat "${1%.*}.given"
}

check_c() { # BLOCK, then the compiler
    local block=$1 whole=whole.${1#*.}
    shift
    if grep -q 'main *(' "$block"; then
        "$@" "${flags[@]}" "$block" -o program "${link[@]}" && run "$block"
        return
    fi
    { preamble "$block" && echo 'int example(fei_go_lsc *lsc) {' && grep -v '^#include' "$block"; echo 'return 0; }'; } >"$whole"
    "$@" "${flags[@]}" -pedantic-errors -fsyntax-only "$whole" && return
    { preamble "$block" && cat "$block"; } >"$whole"
    "$@" "${flags[@]}" -fsyntax-only "$whole"
}

check() {
    case $1 in
    *.c) check_c "$1" "$mpicc" -std=c99 ;;
    *.cpp) check_c "$1" "$mpicxx" -std=c++11 ;;
    *.f90) gfortran -Wall -Werror "$root/include/fei_go.f90" "$1" -o program "${link[@]}" && run "$1" ;;
    *.go) (cd "$root" && go build -o "$work/program" "$work/$1") && run "$1" ;;
    esac
}

passed=0 failed=0
for block in [0-9]*.{c,cpp,f90,go}; do
    if check "$block" >log 2>&1; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        echo "FAIL the block at $(cat "${block%.*}.where")"
        cat log
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" -gt 0 ]
