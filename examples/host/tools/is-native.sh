#!/bin/sh
# Prints "yes" if the compiler command in the arguments makes POSIX programs that run here.
folder=$(mktemp -d) || exit
trap 'rm -rf "$folder"' EXIT
cat >"$folder/probe.c" <<'END'
#if !defined(__unix__) && !defined(__APPLE__)
#error
#endif
int main(void) { return 0; }
END
if "$@" "$folder/probe.c" -o "$folder/probe" >/dev/null 2>&1 && "$folder/probe" >/dev/null 2>&1; then
    echo yes
fi
