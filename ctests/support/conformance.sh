#!/usr/bin/env bash
# conformance.sh CONFORMANCE_DIR BUILD_DIR serial|mpi_one_rank|mpi|mumps
set -euo pipefail
suite=$1 build=$2 mode=$3
[ -f "$suite/run" ] || { echo "skipped: there is no $suite" && exit 77; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$build" --prefix "$work/prefix" >/dev/null

# The modes mpi_one_rank and mpi share all cases between them.
mkdir "$work"/{one,several}
ln -s "$suite"/cases/* "$work/several"
mv "$work"/several/*-np1 "$work/one"

case $mode in
serial) options=(--serial) ;;
mpi_one_rank) options=(--mpi --cases "$work/one") ;;
mpi) options=(--mpi --cases "$work/several") ;;
mumps) options=(--mpi --cases "$work/several" --param "solver mumps" --param "fallback off") ;;
esac
sh "$suite/run" "${options[@]}" "$work/prefix"
