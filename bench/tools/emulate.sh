#!/bin/sh
# Usage: emulate.sh CORE IMAGE [OPTION...]
# Runs a benchmark image and prints what it prints. Fails unless its self-check passed.
set -eu

core=$1 image=$2
shift 2
quiet='-display none -monitor none -serial none -nic none'

case $core in
m0) board=microbit ;;
m3) board=mps2-an385 ;;
m4f) board=mps2-an386 ;;
*) echo "emulate.sh: no board for core $core" >&2; exit 2 ;;
esac

# shellcheck disable=SC2086 # one word an option
output=$(timeout 300 qemu-system-arm -M $board $quiet -semihosting-config enable=on,target=native \
    -icount shift=8,align=off,sleep=off -kernel "$image" "$@" 2>&1 </dev/null) || true

case $output in
*'self-check passed'*) printf '%s\n' "$output" ;;
*) printf '%s\n%s\n' "$image failed:" "$output" >&2; exit 1 ;;
esac
