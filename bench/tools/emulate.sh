#!/bin/sh
# Usage: emulate.sh CORE IMAGE [OPTION...]
# Runs a benchmark image and prints what it prints. Fails unless its self-check passed.
set -eu

core=$1 image=$2
shift 2
qemu="-display none -monitor none -nic none -kernel $image"
arm="$qemu -serial none -semihosting-config enable=on,target=native"
arm="$arm -icount shift=8,align=off,sleep=off"

case $core in
m0) command="qemu-system-arm -M microbit $arm" ;;
m3) command="qemu-system-arm -M mps2-an385 $arm" ;;
m4f) command="qemu-system-arm -M mps2-an386 $arm" ;;
rv32) command="qemu-system-riscv32 -M virt -bios none -serial stdio -icount shift=0 $qemu" ;;
avr) command="simavr -m atmega1284p -f 16000000 $image" ;;
*) echo "emulate.sh: no board for core $core" >&2; exit 2 ;;
esac

# simavr colours each line and shows its end as a dot.
escape=$(printf '\033')
# shellcheck disable=SC2086 # one word an option
output=$(timeout 300 $command "$@" 2>&1 </dev/null | sed "s/$escape\[[0-9]*m//g; s/\.\$//")

case $output in
*'self-check passed'*) printf '%s\n' "$output" ;;
*) printf '%s\n%s\n' "$image failed:" "$output" >&2; exit 1 ;;
esac
