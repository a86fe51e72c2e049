# shellcheck shell=bash
# Paths and messages that the scripts share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
deps=$(realpath -m "${TUFF_DEPS_DIR:-$root/.deps}" 2>/dev/null || echo "${TUFF_DEPS_DIR:-$root/.deps}")
# shellcheck disable=SC2034 # Read by the scripts that source this one.
modern_tree=$deps/trixie shim_tree=$deps/trixie-shims latest_tree=$deps/testing

say() {
    printf 'dev: %s\n' "$*" >&2
}

die() {
    say "$@"
    exit 1
}
