#!/bin/sh
# api.sh check BASELINE fails if a line of the baseline is no longer true.
# api.sh write BASELINE records the public interface.
. tests/package/common.sh

declarations() {
    awk -f "$root/tests/portability/code.awk" -f "$root/tests/package/declarations.awk" "$@"
}

interface() {
    declarations include/salient/*.h include/salient/*/*.h
    make -s help | awk '$1 !~ /^(test-|api-|key-|lint|format)/ { print "make: " $1 }'
    "$build/salient" --help | awk '
        /^usage:/, /^$/ {
            for (i = 1; i <= NF; i++) {
                if ($i == "salient") {
                    command = $(i + 1) ~ /^-/ ? "" : " " $(i + 1)
                    if (command != "") print "salient:" command
                } else if (match($i, /^\[?--?[a-z-]+/)) {
                    gsub(/[][.]/, "", $i)
                    print "salient:" command " " $i
                }
            }
        }'
    "$build/salient" list | awk '{ print "scenario: " $1 }'
    # test-key-reference holds this list to the program's own.
    sed '1,/^<!-- make key-reference/d; s/\\|/,/g' docs/scenarios.md | awk -F ' *[|] *' '
        /^### / { family = substr($0, 5) }
        /^[|] `/ { gsub(/`/, "", $2); print "key: " family ": " $2 ($4 == "" ? "" : " in " $4) }'
}

# compare BASELINE CURRENT
compare() {
    awk 'FILENAME == ARGV[1] { current[$0]; next }
         !($0 in current) { print "removed or changed: " $0; broken = 1 }
         END { exit broken }' "$2" "$1"
}

interface >"$scratch/current"
if [ "$1" = write ]; then
    [ ! -e "$2" ] || compare "$2" "$scratch/current" || true
    cp "$scratch/current" "$2"
    echo "Wrote $2"
    exit
fi
compare "$2" "$scratch/current" ||
    fail "this breaks users of $2. Keep the old form, and add the new one beside it."
count=$(grep -c . "$2")

# The check itself, on edits to a sample.
enter sample
cat >sample.h <<'END'
#define SAL_SIZE 4
typedef int16_t sal_count;
typedef enum {
    SAL_FIRST = 0, /**< One. */
    SAL_SECOND,
    SAL_THIRD
} sal_kind;
typedef struct {
    float gain;
    float limit[SAL_SIZE];
    /** @cond INTERNAL */
    float hidden;
    /** @endcond */
} sal_thing;
float sal_step(sal_thing *thing,
               float error);
static inline int32_t sal_twice(int32_t value)
{
    return 2 * value;
}
END
declarations sample.h >baseline
mkdir edited
after() {
    sed "$1" sample.h >edited/sample.h
    ! cmp -s sample.h edited/sample.h || fail "$1 changes nothing"
    (cd edited && declarations sample.h) >current
    compare baseline current
}
refuses sal_step after '/sal_step/,/error/d'
refuses sal_step after 's/float error/int32_t error/'
refuses sal_step after 's/^float sal_step/void sal_step/'
refuses sal_twice after 's/int32_t value/int16_t value/'
refuses gain after '/float gain/d'
refuses gain after 's/float gain/int32_t gain/'
refuses gain after '/float gain/{h;d;}; /float limit/G'
refuses limit after 's/float gain;/float gain, added;/'
refuses limit after 's/limit.SAL_SIZE./limit[2]/'
refuses SAL_THIRD after 's/SAL_SECOND,/SAL_SECOND, SAL_ADDED,/'
refuses SAL_SIZE after 's/SAL_SIZE 4/SAL_SIZE 3/'
refuses sal_count after 's/int16_t sal_count/int32_t sal_count/'
quietly after 's/SAL_THIRD/SAL_THIRD, SAL_ADDED/; s/^} sal_thing/float added; &/'
quietly after 's/^float sal_step/void sal_added(void);\
&/'
quietly after 's/float hidden/int64_t other/; s/error/input/; s/One/Two/; s/2 \* value/value + value/'
quietly after 's/SAL_SECOND/SAL_SECOND = 0x1/; s/float gain;/float  gain ;/'
echo "api: all $count lines of the baseline hold"
