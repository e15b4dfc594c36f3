#!/bin/sh
# Usage: cheap_arithmetic.sh OBJDUMP IMAGE...
# Fails if an image holds a division, a 64-bit multiplication or float arithmetic.
set -eu

objdump=$1
shift
for image in "$@"; do
    listing=$($objdump -d --no-show-raw-insn "$image")
    printf '%s\n' "$listing" | awk -F'\t' -v image="$image" '
        $2 ~ /^([su]div|[su]m(ull|lal|aal)|smlsld|smm(ul|la|ls)|v[a-z]+\.f(32|64))/ &&
        $2 !~ /^vmov/ || /^[0-9a-f]+ <__.*(div|mod|lmul|muldi|sf|aeabi_f)/ {
            print image ": " $0
            found = 1
        }
        END { exit found }'
done
