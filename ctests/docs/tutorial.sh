#!/usr/bin/env bash
# tutorial.sh TRUSS STATICS: the tutorial's program agrees with hand methods, and the page shows its code, its output and its pictures.
set -euo pipefail
truss=$1 statics=$2
root=$(cd "$(dirname "$0")/../.." && pwd)
page=$root/docs/tutorial.md
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

blocks() { awk -v fence='```'"$1" '/^```/ { inside = $0 == fence; next } inside' "$page"; }

"$truss" >output 2>errors || { cat errors; exit 1; }
"$statics" | diff - output

# The page leaves out each file's opening comment, and the header's guard.
{ grep -v '^#' "$root/examples/truss_mesh.h" | sed 1d && sed 1d "$root/examples/truss.c"; } >code
blocks c | grep . | diff - <(grep . code)
blocks text | diff - output
sed -n 's/^> //p' "$page" | diff - errors
for picture in truss-deformed.svg truss-mechanism.svg; do
    diff "$root/docs/$picture" "$picture"
done
