# What the scripts in this folder share. They start in the checkout, $root, and work in $scratch.
set -eu
. .make/shell.sh
make_scratch
root=$PWD
export LC_ALL=C

# The builds in these tests are a user's own, so they inherit nothing from the make that runs them.
build=$BUILD
unset BUILD MAKEFLAGS MFLAGS MAKELEVEL CC CFLAGS CPPFLAGS LDFLAGS PREFIX DESTDIR LIBDIR MODULE OUT V
jobs=$(getconf _NPROCESSORS_ONLN)
m0="-mthumb -mcpu=cortex-m0"
m4f="-mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16"
bare="-nostdlib -Wl,--entry=start"

fail() {
    printf '%s\n' "$0: $*" >&2
    exit 1
}

# Shows what the command prints only if it fails.
quietly() {
    "$@" >"$scratch/log" 2>&1 || fail "$* failed:
$(cat "$scratch/log")"
}

# refuses TEXT COMMAND...: the command must fail, and print the text.
refuses() {
    cause=$1
    shift
    ! "$@" >"$scratch/log" 2>&1 || fail "$* should have failed"
    grep -qF -- "$cause" "$scratch/log" || fail "$* did not say '$cause':
$(cat "$scratch/log")"
}

# same WHAT EXPECTED ACTUAL
same() {
    [ "$2" != "$3" ] || return 0
    printf '%s\n' "$2" >"$scratch/expected"
    fail "$1: expected <, got >
$(printf '%s\n' "$3" | diff "$scratch/expected" -)"
}

# Makes an empty folder, with a blank in its path, the current one.
enter() {
    mkdir -p "$scratch/my work/$1"
    cd "$scratch/my work/$1"
}

# run_example NAME PROGRAM runs a build of examples/minimal/NAME.c. In the steady state the torque
# equals the load, and the voltage is R·i.
run_example() {
    case $1 in
    pi | pi_fixed) same "$2" "speed 100.0 rad/s, torque 1.00 Nm" "$("$2")" ;;
    current_loop) same "$2" "ia 3.00 A, ib -1.50 A, vd 1.50 V" "$("$2")" ;;
    *) fail "no expected output for the example $1" ;;
    esac
}

# Prints the name of each global symbol that the ARM objects, archives or images define.
arm_symbols() {
    "${ARM_PREFIX}nm" -g --defined-only "$@" | awk 'NF == 3 { print $3 }' | sort -u
}
