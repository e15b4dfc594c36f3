#!/bin/sh
# Usage: harness.sh KIT_DIR LIBRARY
# Builds the benchmark from its plain files with the C2000 port, as an IDE would. Then shows that
# its checks fail when they should.
set -eu

kit=$1 library=$2
compile="gcc -std=c99 -pedantic-errors -Iinclude -I$kit"

fail() {
    echo "harness: $1" >&2
    exit 1
}

# As near to TI's compiler as Debian gets: a 16-bit int, no libc and no GNU extensions.
clang --target=msp430 -ffreestanding -fgnuc-version=0 -std=c99 -pedantic-errors -fsyntax-only \
    -Iinclude -I"$kit" "$kit"/*.c bench/ports/bench_c2000.c

for source in "$kit"/*.c; do
    $compile -c "$source" -o "${source%.c}.o"
done
$compile -Dbench_counter=port_counter -Dbench_put_char=port_put_char \
    -c bench/ports/bench_c2000.c -o "$kit/port.o"
$compile -Ibench -c tests/portability/c2000_model.c -o "$kit/model.o"
gcc "$kit"/*.o "$library" -o "$kit/bench"
"$kit/bench" | grep -q '^self-check passed$' || fail "the C2000 port did not print a pass"

# run_with FILE EDIT: runs the benchmark with one library file changed by a sed command.
run_with() {
    sed "$2" "src/core/$1" > "$kit/changed.txt"
    ! cmp -s "src/core/$1" "$kit/changed.txt" || fail "$2 does not change $1"
    $compile -Isrc/core -x c "$kit/changed.txt" -x none "$kit"/*.o "$library" -o "$kit/changed"
    "$kit/changed" > "$kit/changed.out" || true
}
shows() {
    grep -q "^$1 *$2 .*  $3\$" "$kit/changed.out" || fail "$1 $2 is not \"$3\" although $4"
}
# wrap FILE FUNCTION CODE: renames the function to `original` and adds code in its place.
wrap() {
    run_with "$1" "s/^\([a-z0-9_]* \)$2(/static \1original(/; \$a\\
$3"
}

wrap sqrt_fixed.c sal_sqrt_fixed \
    'uint16_t sal_sqrt_fixed(uint32_t x) { return original(x) ^ (x == 0x80000000u); }'
shows sqrt fixed DIFFERS "one bit is wrong for the most negative input"

wrap sqrt.c sal_sqrt 'float sal_sqrt(float x) { return original(x) * (x > 900.0f ? 1.05f : 1.0f); }'
shows sqrt float DIFFERS "some results are 5 % off"

wrap sqrt.c sal_sqrt 'float sal_sqrt(float x) { return original(x) * 1.000001f; }'
shows sqrt float ok "only the rounding differs"

design='sal_status sal_lowpass_fixed_design(sal_lowpass_fixed_coeffs *c, const sal_lowpass_config *s)'
wrap lowpass.c sal_lowpass_fixed_design \
    "$design { sal_status r = original(c, s); c->share.mantissa += 64; return r; }"
shows lowpass fixed ok "only the last bit of a designed gain differs"

wrap lowpass.c sal_lowpass_fixed_design \
    "$design { sal_status r = original(c, s); c->share.mantissa /= 5; return r; }"
shows lowpass fixed "ok, but the design differs" "a designed gain is wrong"

# Mean, worst, bytes and RAM, then the three budgets.
within_budget() {
    echo "m3 step fixed $1 0 100 160 2048" |
        awk -v csv=/dev/null -v budgets=1 -f bench/tools/table.awk > /dev/null
}
within_budget '100.0 160 2048' || fail "figures equal to their budgets were refused"
for figures in '100.1 160 2048' '100.0 161 2048' '100.0 160 2049'; do
    ! within_budget "$figures" || fail "$figures passed budgets of 100 160 2048"
done
echo "harness: the plain files run with the C2000 port, and wrong results and budgets fail"
