#!/bin/sh
# The archive in $1 builds, runs the demo and installs, with only a C compiler, make and POSIX tools.
. tests/package/common.sh

mkdir "$scratch/bin"
for tool in cc as ld ar make sh awk basename cat chmod cksum cmp cp cut dirname find getconf grep \
    ln ls mkdir mktemp mv od paste printf rm rmdir sed sort tr wc; do
    ln -s "$(PATH=$(getconf PATH):$PATH && command -v $tool)" "$scratch/bin/$tool"
done
enter unpacked
tar -xzf "$1"
same "folders in the archive" "salient-$VERSION" "$(ls -A)"
source=$PWD/salient-$VERSION
plain_make() {
    env PATH="$scratch/bin" make -C "$source" -j"$jobs" "$@"
}
files_under() {
    (cd "$1" && find . -type f | sort)
}

same "top level" "LICENSE Makefile README.md bench docs examples include src tests" \
    "$(ls "$source" | paste -s -d ' ' -)"
[ ! -e "$source/.git" ] || fail "the archive holds .git"
unpacked=$(files_under "$source")

quietly plain_make demo
! grep -E 'not found|No such file|warning:' "$scratch/log" || fail "make demo was not clean"
grep -q '<svg' "$source/build/report/index.html" || fail "the demo's report has no plot"
quietly plain_make extract MODULE=pi OUT="$PWD/extracted"

enter in-place
quietly cc -I"$source/include" "$source/examples/minimal/pi.c" "$source/build/libsalient.a"
run_example pi ./a.out

enter installed
prefix="$scratch/Jo's tools"
(umask 077 && quietly plain_make install PREFIX="$prefix")
same "files that others cannot read" "" "$(find "$prefix" ! -perm -044)"
export PKG_CONFIG_LIBDIR="$prefix/lib/pkgconfig"
same "pkg-config's version" "$VERSION" "$(pkg-config --modversion salient)"
same "the program's version" "salient $VERSION" "$("$prefix/bin/salient" --version)"
quietly "$prefix/bin/salient" run synrm-speed --set run.seconds=0.01
cp "$source/examples/minimal/current_loop.c" .
eval "quietly cc current_loop.c $(pkg-config --cflags --libs salient)"
run_example current_loop ./a.out

echo mine >"$prefix/include/salient/mine.h"
quietly plain_make uninstall PREFIX="$prefix"
same "files after uninstall" ./include/salient/mine.h "$(files_under "$prefix")"

enter staged
set -- DESTDIR="$PWD/stage" PREFIX="$scratch/usr" LIBDIR="$scratch/usr/lib64"
quietly plain_make install "$@"
[ ! -e "$scratch/usr" ] || fail "install wrote outside DESTDIR"
PKG_CONFIG_LIBDIR=$PWD/stage$scratch/usr/lib64/pkgconfig
same "staged flags" "-I$scratch/usr/include -L$scratch/usr/lib64 -lsalient" \
    "$(pkg-config --cflags --libs salient | sed 's/ *$//')"
quietly plain_make uninstall "$@"
same "staged files after uninstall" "" "$(files_under stage)"
: >file
refuses "Cannot write" plain_make install PREFIX="$PWD/file/below"

# The same build folder, so this also shows that no object of the host's survives a change of CC.
enter cross
quietly make -C "$source" -j"$jobs" install CC="${ARM_PREFIX}gcc" CFLAGS="$m0" PREFIX="$PWD/arm"
[ ! -e arm/bin ] || fail "a cross build installed a program"
quietly "${ARM_PREFIX}gcc" $m0 $bare -Iarm/include "$source/tests/package/firmware.c" \
    -Wl,--whole-archive -Larm/lib -lsalient -Wl,--no-whole-archive -lgcc

enter repacked
quietly make -C "$source" dist
tar -xzf "$source/build/salient-$VERSION.tar.gz"
same "an archive made from the archive" "$unpacked" "$(files_under "salient-$VERSION")"
echo "archive: builds, runs the demo, installs, cross-builds and uninstalls"
