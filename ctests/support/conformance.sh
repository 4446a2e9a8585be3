#!/usr/bin/env bash
# conformance.sh CONFORMANCE_DIR BUILD_DIR serial|mpi|mumps
set -euo pipefail
suite=$1 build=$2 mode=$3
[ -f "$suite/run" ] || { echo "skipped: there is no $suite" && exit 77; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$build" --prefix "$work/prefix" >/dev/null

if [ "$mode" = mumps ]; then
    # The cases on several ranks.
    mkdir "$work/cases"
    ln -s "$suite"/cases/*-np[2-9]* "$work/cases"
    sh "$suite/run" --mpi --cases "$work/cases" --param "solver mumps" --param "fallback off" "$work/prefix"
else
    sh "$suite/run" "--$mode" "$work/prefix"
fi
