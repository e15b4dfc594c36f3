#!/bin/sh
# All of src/ in an IDE project needs only the include path, and unused modules cost no flash.
. tests/package/common.sh

same "the headers in salient.h" "$(cd include && ls salient/*/*.h)" \
    "$(sed -n 's/^#include <\(.*\)>/\1/p' include/salient/salient.h | sort)"
same "the version's three numbers" "$VERSION" \
    "$(awk '$2 ~ /^SAL_VERSION_(MAJOR|MINOR|PATCH)$/ { print $3 }' include/salient/core/version.h |
        paste -s -d . -)"

enter ide
cp -R "$root/include" "$root/src" .
mkdir flat
cd flat
quietly cc -I../include -c ../src/*/*.c
same "the compiler's messages" "" "$(cat "$scratch/log")"
same "objects in one folder" "$(ls ../src/*/*.c | wc -l)" "$(ls | wc -l)"
quietly cc -I../include "$root/examples/minimal/current_loop.c" ./*.o
run_example current_loop ./a.out

# holds_only PATTERN INPUT... links the firmware, whose every sal_ symbol must match the pattern.
holds_only() {
    pattern=$1
    shift
    quietly "${ARM_PREFIX}gcc" $core_flags $bare firmware.o "$@" -lgcc -o firmware.elf
    arm_symbols firmware.elf >symbols
    grep -qx sal_pi_step symbols || fail "the firmware lacks sal_pi_step"
    ! grep '^sal_' symbols | grep -vxE "$pattern" || fail "those symbols are in a PI-only firmware"
}

# The PI calls sal_clamp, and its fixed-point design, in the same file, a per-unit conversion.
called='sal_pi_(init|reset|step)|sal_clamp'
same_files='sal_pi_(init|reset|step|track|retune|fixed_design)|sal_clamp|sal_q(15|31)_(from|to)_float'

enter flash
for core in m0-O0 m4f-O2; do
    eval "core_flags=\$${core%-*}"
    library=$build/arm/$core/libsalient.a
    quietly "${ARM_PREFIX}gcc" $core_flags -I"$root/include" -c "$root/tests/package/firmware.c"
    holds_only "$same_files" "$library"
    holds_only "$called" -Wl,--gc-sections "$library"
    holds_only "$called" -Wl,--gc-sections,--whole-archive "$library" -Wl,--no-whole-archive
done
echo "sources: src/ builds with no flag, and a PI-only firmware holds only what the PI calls"
