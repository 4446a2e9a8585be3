#!/usr/bin/env bash
# exports.sh LIBRARY_DIR SONAME: the libraries export the listed functions and nothing else, and the
# shared one needs only the C library.
set -euo pipefail
export LC_ALL=C
listed=$(grep -v '^typedef' "$(dirname "$0")/api.txt" | grep -oP 'fei_go_\w+(?= \()' | sort)
exported() { nm --defined-only --extern-only "$@" | awk 'NF == 3 { print $3 }' | sort; }

diff <(echo "$listed") <(exported --dynamic "$1/libfei_go.so")
[ ! -e "$1/libfei_go.a" ] || diff <(echo "$listed") <(exported "$1/libfei_go.a")

dynamic=$(readelf --dynamic "$1/libfei_go.so")
grep -F "Library soname: [$2]" <<<"$dynamic"
if grep NEEDED <<<"$dynamic" | grep -vE '\[(lib(c|m|dl|pthread)\.so|ld-linux)'; then
    echo "libfei_go.so needs more than the C library" >&2
    exit 1
fi
