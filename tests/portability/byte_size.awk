# Rejects 8-bit types and whatever takes a char to have 8 bits. On a C28x it has 16, and sizeof
# counts those. Runs after code.awk.

code ~ /[^A-Za-z0-9](u?int(_least|_fast)?8_t|U?INT(_LEAST|_FAST)?8_(MIN|MAX|C))[^A-Za-z0-9_]/ {
    reject("an 8-bit type")
}

# Text is `const char`. Any other char is a small integer or a view of an object's bytes, which only
# a whole-object copy may take.
{
    others = code
    gsub(/const char/, "", others)
}
others ~ /[^A-Za-z0-9_]char[^A-Za-z0-9_]/ && FILENAME !~ /src\/core\/memory\.h$/ ||
code ~ /\( *const char *\* *\)|signed const char/ {
    reject("char used as a byte")
}

code ~ /[^A-Za-z0-9_][SU]?CHAR_(MIN|MAX)[^A-Za-z0-9_]/ { reject("the range of a char") }

{
    sizes = code
    while (gsub(/sizeof *\([^()]*\)|sizeof +\**[A-Za-z_][]A-Za-z0-9_.[]*/, "@", sizes)) {
    }
    gsub(/[ ()]/, "", sizes)
}
sizes ~ /@(\*|\/|%|<<|>>|[=!<>]=|[<>])[0-9]|[^A-Za-z0-9_][0-9]+[uUlL]*(\*|\/|[=!<>]=|[<>])@/ {
    reject("sizeof set against a number")
}

code ~ /(sal_copy|sal_zero|memcpy|memset) *\(.*, *[0-9]+[uU]? *\) *;/ {
    reject("a size in bytes; use sizeof")
}

code ~ /pragma +pack|__attribute__.*packed|__builtin_bswap|__BYTE_ORDER__/ {
    reject("a layout in bytes")
}
