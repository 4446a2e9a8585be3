#!/usr/bin/env bash
# use.sh WAY BUILD_DIR VERSION: gets fei-go in one of the ways that users do, and then builds and
# runs the cantilever outside the checkout.
set -euo pipefail
way=$1 build=$2 version=$3
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$root"/examples/{cantilever.c,beam.h,report.h} .

# Installs to one place and moves the tree to another, since nothing may depend on the first.
install_and_move() {
    cmake --install "$build" --prefix "$work/first" >/dev/null
    mv first prefix
}

# Puts a go that fails in front of the real one.
hide_go() {
    mkdir no-go
    ln -s "$(type -P false)" no-go/go
    PATH=$work/no-go:$PATH
}

build_with_cmake() { # PROJECT, then options
    cp "$here/$1/CMakeLists.txt" .
    cmake -S . -B user "${@:2}"
    cmake --build user --target shared
    user/shared 4
}

use_prefix() {
    hide_go
    build_with_cmake find_package -DCMAKE_PREFIX_PATH="$1" -DWANTED="$version"
    printf '%%%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n2 1 1\n2 2 4\n' >a.mtx
    "$1/bin/fei-go" solve a.mtx
    [ "$("$1/bin/fei-go" --version)" = "fei-go $version" ]
    grep -q 'The fei-go authors' "$1/share/doc/fei-go/LICENSE"
    grep -q 'Gonum' "$1/share/doc/fei-go/NOTICE"
}

case $way in
find_package)
    install_and_move
    use_prefix "$work/prefix"
    ;;
static)
    install_and_move
    cp "$here/find_package/CMakeLists.txt" .
    cmake -S . -B user -DCMAKE_PREFIX_PATH="$work/prefix" -DWANTED="$version"
    cmake --build user --target static
    rm prefix/lib/libfei_go.so*
    user/static 4
    read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --static --cflags --libs fei_go)
    cc cantilever.c -o by-pkg-config "${flags[@]}"
    ./by-pkg-config 4
    ;;
pkg_config)
    install_and_move
    export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
    pkg-config --exact-version="$version" fei_go
    pkg-config --exists 'fei_go >= 0.1.0'
    read -ra flags < <(pkg-config --cflags --libs fei_go)
    cc cantilever.c -o user "${flags[@]}" -lm -Wl,-rpath,"$(pkg-config --variable=libdir fei_go)"
    ./user 4
    # Programs that were linked with any earlier release ask for this name too.
    readelf --dynamic user | grep -F 'Shared library: [libfei_go.so.0]'
    ;;
tar)
    cpack --config "$build/CPackConfig.cmake" -G TGZ -B packages
    mkdir prefix
    tar -xf packages/fei-go-"$version"-*.tar.gz -C prefix --strip-components=1
    use_prefix "$work/prefix"
    ;;
deb)
    command -v dpkg-deb >/dev/null || exit 77
    cpack --config "$build/CPackConfig.cmake" -G DEB -B packages
    dpkg-deb --field packages/fei-go_"$version"_*.deb Depends | grep -xE 'libc6 \(>= [0-9.]+\)'
    dpkg-deb --extract packages/*.deb system
    use_prefix "$work/system/usr"
    ;;
fetch_content)
    # A repository of the files as they are now, committed or not.
    git -C "$root" rev-parse --git-dir >/dev/null || exit 77
    git init -q --bare --initial-branch=main origin.git
    git() { command git --git-dir="$work/origin.git" --work-tree="$root" -c user.name=test -c user.email= "$@"; }
    git add --all && git -c commit.gpgsign=false commit -q -m "The tree under test"
    build_with_cmake fetch_content -DURL="file://$work/origin.git"

    echo 'func init() { println("rebuilt after an edit") }' >>user/_deps/fei_go-src/core/system.go
    cmake --build user --target shared
    user/shared 4 2>&1 | grep 'rebuilt after an edit'
    ;;
*)
    exit 2
    ;;
esac
