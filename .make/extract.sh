#!/bin/sh
# extract.sh VERSION copies the modules in $MODULE, and what they need, into $OUT.
#
# $OUT/salient.txt lists the modules there and the checksum of each file as it was copied. Those
# modules are copied again too, so that one folder never mixes two versions.
set -eu
. .make/shell.sh
export LC_ALL=C

list_modules() {
    for group in include/salient/*/; do
        printf '  %-7s' "$(basename "$group")"
        for header in "$group"*.h; do
            printf ' %s' "$(basename "$header" .h)"
        done
        echo
    done
}

# Takes NAME or GROUP/NAME.
header_of() {
    for header in include/salient/*/*.h; do
        case $header in */"$1".h) echo "$header" && return ;; esac
    done
    die "There is no module '$1'. The modules are:" "$(list_modules)"
}

# Prints "CHECKSUM SIZE PATH" for each of the listed files that exists under the current folder.
checksums() {
    set --
    while read -r file; do
        [ ! -e "$file" ] || set -- "$@" "$file"
    done
    [ $# -eq 0 ] || cksum "$@"
}

usage="usage: make extract MODULE=pi OUT=folder"
[ -n "${MODULE:-}" ] || die "$usage" "MODULE is one or more of:" "$(list_modules)"
[ -n "${OUT:-}" ] || die "$usage" "OUT is missing."
out=$(absolute "$OUT")
manifest=$out/salient.txt
[ ! -e "$out" ] || [ -d "$out" ] || die "OUT is not a folder: $OUT"
[ ! -e "$out/.make/extract.sh" ] || die "OUT is a copy of Salient itself: $OUT"
make_scratch

: >"$scratch/earlier"
if [ -e "$manifest" ]; then
    tr -d '\r' <"$manifest" >"$scratch/earlier"
    grep -q '^Modules: ' "$scratch/earlier" || die "$manifest was not written by make extract."
fi
printf '%s\n' "$MODULE" | cat - "$scratch/earlier" | sed -n '1p; s/^Modules: //p' |
    tr -s ', ' '\n\n' | sed '/^$/d' >"$scratch/names"
while read -r name; do
    header_of "$name"
done <"$scratch/names" >"$scratch/headers"
[ -s "$scratch/headers" ] || die "$usage"
modules=$(sed 's|.*/||; s|\.h$||' "$scratch/headers" | sort -u | paste -s -d ' ' -)

awk -v wanted="$(paste -s -d ' ' "$scratch/headers") include/salient/core/version.h" \
    -f .make/needs.awk include/salient/*/*.h src/*/*.[ch] >"$scratch/needed"
echo LICENSE | sort - "$scratch/needed" | checksums >"$scratch/new"
grep -E '^[0-9]+ [0-9]+ (LICENSE|(include/salient|src)/[a-z_]+/[a-z0-9_]+\.[ch])$' \
    "$scratch/earlier" >"$scratch/old" || true
: >"$scratch/there"
if [ -d "$out" ]; then
    cut -d ' ' -f 3 "$scratch/new" "$scratch/old" | sort -u | (cd "$out" && checksums) >"$scratch/there"
fi

# A file is the user's if it is neither what was copied before nor what would be copied now.
(cd "$scratch" && awk '
    { sum[FILENAME, $3] = $1 " " $2; files[$3] }
    END {
        for (file in files) {
            old = sum["old", file]; new = sum["new", file]; there = sum["there", file]
            if (there == new) continue
            if (there == "" || there == old) print (new == "" ? "remove" : "copy"), file
            else print (new == old || new == "" ? "keep" : "conflict"), file
        }
    }' old new there) | sort >"$scratch/plan"

if grep -q '^conflict ' "$scratch/plan"; then
    die "Nothing was copied, because these files in $OUT hold changes that would be lost:" \
        "$(sed -n 's/^conflict /  /p' "$scratch/plan")" "Move them away, or choose another OUT."
fi
while read -r action file; do
    case $action in
    copy)
        target=$out/$file
        [ -d "${target%/*}" ] || mkdir -p "${target%/*}"
        cp "$file" "$target"
        ;;
    remove) rm "$out/$file" ;;
    keep) echo "Kept your edited $file" ;;
    esac
done <"$scratch/plan"

cat - "$scratch/new" >"$manifest" <<END
Salient $1, under the MIT licence in LICENSE
Modules: $modules

Compile src/*/*.c with include/ on the include path. make extract tells your edits from its own
copies by these checksums:

END
printf '%s\n' "$OUT holds $modules from Salient $1." \
    "Compile its src/*/*.c with its include/ on the include path."
