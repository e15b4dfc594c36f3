#!/bin/sh
# refusals.sh SALIENT LIBRARY DIR CC...: a motor that disagrees with the STM32G431's board.h fails
# the build in both formats, with a message that names the key.
set -eu
salient=$1 library=$2 dir=$3
shift 3
compiler=$*
mkdir -p "$dir"
cp examples/stm32g4/*.ini "$dir"

# shellcheck disable=SC2086 # the compiler has flags
check() {
    $compiler -std=c99 -Iinclude -Iexamples/common -Iexamples/stm32g4 -I"$dir" \
        examples/common/tools/check_motor.c examples/common/board_check.c "$library" \
        -o "$dir/check" && "$dir/check"
}

# refused DRIVE SECTION.KEY=VALUE
refused() {
    printf '[scenario]\nextends = %s.ini\n[%s]\n%s\n' "$1" "${2%%.*}" "${2#*.}" > "$dir/changed.ini"
    for fixed in '' yes; do
        "$salient" gen "$dir/changed.ini" ${fixed:+--fixed} -o "$dir/motor.h" > /dev/null
        if check > "$dir/said" 2>&1 || ! grep -q "${2%%=*}" "$dir/said"; then
            echo "$1.ini ${fixed:+in fixed point }with $2 should be refused by name:"
            cat "$dir/said"
            exit 1
        fi
    done
}

refused ac base.current=30
refused ac base.voltage=600
refused ac inverter.dead_time=1.2e-6
refused ac inverter.dead_time=0.8e-6
refused ac control.max_duty=0.97
refused ac control.max_duty=1
refused ac control.delay=0
refused ac control.sample_rate=2000
refused ac encoder.counts=4096
refused ac encoder.counter_bits=16
refused ac encoder.feedback=edge_period
refused srm base.current=40
refused srm motor.phases=2
refused srm inverter.converter=n_plus_1
echo "firmware: motors that do not suit the board are refused"
