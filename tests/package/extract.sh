#!/bin/sh
# make extract: each module alone, two together, and a user's own files.
. tests/package/common.sh

salient=$root
# extract MODULE FOLDER, without the time that make takes to start.
extract() {
    (out=$PWD/$2 && cd "$salient" && MODULE=$1 OUT=$out sh .make/extract.sh "$VERSION")
}

# The objects that the checkout's build in $1 made from the sources in the current folder.
objects() {
    find . -name '*.c' | sed "s|^./src|$build/arm/$1/lib|; s|c\$|o|"
}

# link_bare IMAGE ARGUMENT... must find every function in $public.
link_bare() {
    quietly "${ARM_PREFIX}gcc" -nostdlib -fno-use-linker-plugin -Wl,--entry=0,--strip-debug \
        $(printf -- '-Wl,--require-defined=%s ' $public) -o "$@" -lgcc
}

# The copies equal the originals, and the preprocessor finds all that they include. So they compile
# as the originals did, and the link can take the objects of those.
check_alone() {
    module=$(basename "$1" .h)
    enter "alone/$module"
    quietly extract "$module" .
    copies=$(find LICENSE include $(ls -d src 2>/dev/null) -type f | sort)
    same "$module's copies" "$(cd "$root" && cksum $copies)" "$(cksum $copies)"

    quietly "${ARM_PREFIX}gcc" -ffreestanding -Iinclude -MM "$1" include/salient/core/version.h \
        $(find . -name '*.c')
    same "$module's files" "$copies" "$({ echo LICENSE && tr ' ' '\n' <"$scratch/log"; } |
        sed -n 's|^\./||; s|[a-z]*/\.\./||g; /^LICENSE/p; /\.[ch]$/p' | sort -u)"

    public=$(sed -n '/^static/d; s/^[a-z][^(]*[ *]\(sal_[a-z0-9_]*\)(.*/\1/p' "$1")
    [ -n "$public" ] || { [ ! -e src ] && return; } || fail "$module needs no source"
    link_bare a.elf $m4f $(objects m4f-O2)
    link_bare a.elf $m0 $(objects m0-O0)

    # The linker takes from an archive only what is needed.
    link_bare least.elf $m0 "$build/arm/m0-O0/libsalient.a"
    same "$module's symbols" "$(arm_symbols least.elf)" "$(arm_symbols a.elf)"
}

count=0
for header in include/salient/*/*.h; do
    check_alone "$header"
    count=$((count + 1))
done

# Two modules that share the sine table.
enter two
cat >main.c <<'END'
#include <salient/ac/current_loop.h>
#include <salient/motion/sine_profile.h>

int main(void)
{
    sal_current_loop loop;
    sal_sine_profile profile;
    return sal_current_loop_init(&loop, 0) != SAL_BAD_POINTER ||
           sal_sine_profile_init(&profile, 0) != SAL_BAD_POINTER;
}
END
quietly make -C "$root" extract MODULE=current_loop OUT="$PWD/both"
quietly make -C "$root" extract MODULE=motion/sine_profile OUT="$PWD/both"
quietly cc -Iboth/include main.c both/src/*/*.c
quietly ./a.out
quietly extract "sine_profile current_loop" at-once
quietly diff -r both at-once

quietly extract current_loop a
quietly extract sine_profile b
quietly cmp a/src/core/trig.c b/src/core/trig.c
for folder in a b; do
    (cd $folder && quietly cc -Iinclude -c src/*/*.c && quietly ar rcs ../lib$folder.a ./*.o)
done
quietly cc -Ia/include -Ib/include main.c liba.a libb.a
quietly ./a.out
quietly cc -Ia/include -Ib/include main.c $(ls a/*.o b/*.o | awk -F/ '!seen[$NF]++')
quietly ./a.out

enter refused
refuses "current_loop" extract pid out
refuses "no module '*'" extract '*' out
refuses "MODULE is one or more of" extract "" out
refuses "OUT is missing" make -C "$root" extract MODULE=pi
[ ! -e out ] || fail "a refused extraction left a folder"
echo mine >LICENSE
refuses "  LICENSE" extract pi .
same "a folder with its own LICENSE" "LICENSE mine" "$(ls) $(cat LICENSE)"

# An edit survives, and a later release replaces only what was not edited.
enter edited
mkdir release
cp -R "$root/.make" "$root/LICENSE" "$root/include" "$root/src" release
salient=$PWD/release
refuses "Salient itself" extract pi release
quietly extract pi out
grep -q "^Salient $VERSION" out/salient.txt || fail "salient.txt lacks the version"
echo '/* mine */' >>out/src/core/pi.c
quietly extract lowpass out
grep -q 'Kept your edited src/core/pi.c' "$scratch/log" || fail "an edit went unreported"

echo '/* newer */' | tee -a release/src/core/pi.c >>release/src/core/lowpass.c
mv release/src/core/pi_fixed.c release/src/core/pi_renamed.c
cp -R out before
refuses "  src/core/pi.c" extract lowpass out
quietly diff -r before out
grep -q mine out/src/core/pi.c || fail "an edit was lost"
rm out/src/core/pi.c
quietly extract lowpass out
quietly extract "pi lowpass" fresh
quietly diff -r fresh out
echo "extract: $count modules link alone with only what they need, and two link together"
