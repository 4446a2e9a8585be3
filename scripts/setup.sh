# Shared by the other scripts, which source it: moves to the checkout and installs what is missing.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build=${FEI_GO_BUILD_DIR:-build}
command -v go >/dev/null || PATH=$PATH:/usr/local/go/bin

die() {
    echo "fei-go: $*" >&2
    exit 1
}

# need COMMAND:PACKAGE... installs each package whose command is absent. A bare PACKAGE is looked
# up in dpkg's database instead.
need() {
    local item missing=() as_root=()
    for item; do
        case $item in
        *:*) command -v "${item%:*}" >/dev/null || missing+=("${item#*:}") ;;
        *) dpkg-query -W -f '${db:Status-Status}' "$item" 2>/dev/null | grep -q '^installed' || missing+=("$item") ;;
        esac
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    if ! command -v apt-get >/dev/null; then
        echo "fei-go: no apt-get here; going on, though these Debian packages may be missing: ${missing[*]}" >&2
        return 0
    fi
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || die "there is no sudo; as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    echo "fei-go: installing what is missing, with apt-get: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Makes each later go command compile as cmake/GoBuild.cmake does, so that no package is compiled twice.
share_go_cache() {
    GOFLAGS="$(go env GOFLAGS) -trimpath -buildmode=pie"
    export GOFLAGS
}

command -v go >/dev/null || die "Go is needed: install $(grep '^go ' go.mod) or later"
