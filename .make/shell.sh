# What the scripts in this folder share.

die() {
    printf '%s\n' "$@" >&2
    exit 2
}

# Prints the path with a leading ~ expanded, which not every shell does in `make OUT=~/x`.
expand_home() {
    case $1 in
    \~ | \~/*) printf '%s\n' "$HOME${1#?}" ;;
    *) printf '%s\n' "$1" ;;
    esac
}

absolute() {
    set -- "$(expand_home "$1")"
    case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}

# Sets $scratch to a new folder that is removed on exit.
make_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    trap 'exit 130' INT TERM
}
