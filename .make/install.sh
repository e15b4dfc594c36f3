#!/bin/sh
# install.sh install VERSION LIBRARY [PROGRAM]
# install.sh uninstall
set -eu
. .make/shell.sh

prefix=$(absolute "${PREFIX:-/usr/local}")
prefix=${prefix%/}
libdir=$(absolute "${LIBDIR:-$prefix/lib}")
stage=$(expand_home "${DESTDIR:-}")

# put MODE FILE copies the standard input. The rename also replaces a program that is running.
put() {
    mkdir -p -- "${2%/*}" && cat >"$2.new" && chmod -- "$1" "$2.new" && mv -f -- "$2.new" "$2" ||
        die "Cannot write $2. Choose a folder of your own, as in: make install PREFIX=~/.local"
}

# pkg-config splits flags as a shell does.
escape() {
    printf '%s\n' "$1" | sed 's/[\\ "'\''#]/\\&/g'
}

pkg_config_file() {
    cat <<END
prefix=$(escape "$prefix")
includedir=\${prefix}/include
libdir=$(escape "$(case $libdir in
    ("$prefix"/*) printf '%s' "\${prefix}${libdir#"$prefix"}" ;;
    (*) printf '%s' "$libdir" ;;
    esac)")

Name: Salient
Description: Freestanding motor-control algorithms in float and fixed point
Version: $1
Cflags: -I\${includedir}
Libs: -L\${libdir} -lsalient
END
}

if [ "$1" = install ]; then
    umask 022
    for header in include/salient/*.h include/salient/*/*.h; do
        put 644 "$stage$prefix/$header" <"$header"
    done
    put 644 "$stage$libdir/libsalient.a" <"$3"
    pkg_config_file "$2" | put 644 "$stage$libdir/pkgconfig/salient.pc"
    put 644 "$stage$prefix/share/doc/salient/LICENSE" <LICENSE
    if [ $# -gt 3 ]; then
        put 755 "$stage$prefix/bin/salient" <"$4"
    fi
    printf '%s\n' "Installed Salient $2 in $stage$prefix"
else
    [ -e "$stage$prefix/include/salient" ] || echo "Salient is not installed in $stage$prefix" >&2
    for file in include/salient/*.h include/salient/*/*.h share/doc/salient/LICENSE bin/salient; do
        rm -f -- "$stage$prefix/$file"
    done
    rm -f -- "$stage$libdir/libsalient.a" "$stage$libdir/pkgconfig/salient.pc"
    for folder in include/salient/*/ include/salient share/doc/salient; do
        rmdir -- "$stage$prefix/$folder" 2>/dev/null || true
    done
fi
