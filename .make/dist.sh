#!/bin/sh
# dist.sh FOLDER/NAME.tar.gz packs the sources, as they are on disk, under NAME/. In a git checkout
# those are the tracked files.
set -eu
. .make/shell.sh

name=$(basename "$1" .tar.gz)
make_scratch

if [ -e .git ] && git -c core.quotePath=false ls-files >"$scratch/listed" 2>/dev/null; then
    git diff --quiet HEAD || echo "The archive holds changes that are not committed." >&2
else
    find .ci .clang-format .clang-tidy .gitignore .make LICENSE Makefile ./*.md bench docs examples \
        include src tests -type f >"$scratch/listed"
fi
while IFS= read -r file; do
    [ ! -e "$file" ] || printf '%s\n' "$file"
done <"$scratch/listed" >"$scratch/files"

mkdir -p "$scratch/$name" "$(dirname "$1")"
tar -cf "$scratch/plain.tar" -T "$scratch/files"
tar -xf "$scratch/plain.tar" -C "$scratch/$name"

anonymous=
if tar --version 2>/dev/null | grep -q GNU; then
    anonymous="--sort=name --owner=0 --group=0 --numeric-owner"
fi
# shellcheck disable=SC2086 # one word an option
tar $anonymous -czf "$scratch/packed" -C "$scratch" "$name"
mv -f "$scratch/packed" "$1"
echo "Wrote $1"
