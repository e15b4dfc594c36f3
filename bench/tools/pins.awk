# Reads a preprocessed case and writes the functions behind its uses of BENCH_COEFFS: one for each
# struct type, passing every integer, flag and enum through bench_pin_near(). Prototypes go to the file named by
# the variable `prototypes`.

!/^#/ { text = text " " $0 }

function pin_field(type, field) {
    if (type in body) {
        return "bench_pin_" type "(&" field ");"
    }
    if (bits[type] == 64) {
        return "{ const uint32_t high = (uint32_t)bench_pin((int32_t)(" field " >> 32)); " \
               "const uint32_t low = (uint32_t)bench_pin_near((int32_t)" field ", UINT32_MAX); " \
               field " = (" type ")((uint64_t)high << 32 | low); }"
    }
    return field " = (" type ")bench_pin_near((int32_t)" field ", " \
           (bits[type] == 16 ? "BENCH_SLACK" : "UINT32_C(65536)") ");"
}

function pin_struct(name,    declarations, count, i, type, names, n, j, field, loops, depth, code) {
    if (name in written) {
        return
    }
    written[name] = 1
    count = split(body[name], declarations, ";")
    for (i = 1; i < count; i++) {
        sub(/^[ \t]*(volatile )?/, "", declarations[i])
        type = declarations[i]
        sub(/[ \t].*/, "", type)
        if (!(type in body) && !(type in bits)) {
            continue
        }
        n = split(substr(declarations[i], length(type) + 1), names, ",")
        for (j = 1; j <= n; j++) {
            if (names[j] ~ /^[ \t]*\*/) {
                continue
            }
            if (type in body) {
                pin_struct(type)
            }
            match(names[j], /[A-Za-z_][A-Za-z0-9_]*/)
            field = "v->" substr(names[j], RSTART, RLENGTH)
            loops = ""
            for (depth = gsub(/\[/, "", names[j]); depth > 0; depth--) {
                loops = loops "for (size_t i" depth " = 0; i" depth " < sizeof " field " / sizeof " \
                        field "[0]; i" depth "++) "
                field = field "[i" depth "]"
            }
            code = code "    " loops pin_field(type, field) "\n"
        }
    }
    print "static void bench_pin_" name "(void *pointer);" > prototypes
    print "static void bench_pin_" name "(void *pointer)\n{"
    print "    " name " *v = pointer;\n    (void)v;\n" code "}"
}

END {
    printf "" > prototypes
    for (width = 16; width <= 64; width *= 2) {
        bits["int" width "_t"] = bits["uint" width "_t"] = width
    }
    rest = text
    while (match(rest, /typedef [a-z0-9_]+ [a-z0-9_]+;/)) {
        split(substr(rest, RSTART, RLENGTH - 1), parts, " ")
        if (parts[2] in bits) {
            bits[parts[3]] = bits[parts[2]]
        }
        rest = substr(rest, RSTART + RLENGTH)
    }
    bits["_Bool"] = 16
    rest = text
    while (match(rest, /typedef enum *\{[^{}]*\} *[A-Za-z0-9_]+/)) {
        split(substr(rest, RSTART, RLENGTH), parts, /[{}] */)
        bits[parts[3]] = 16
        rest = substr(rest, RSTART + RLENGTH)
    }
    rest = text
    while (match(rest, /typedef struct[ a-z_0-9]*\{[^{}]*\} *[A-Za-z0-9_]+/)) {
        split(substr(rest, RSTART, RLENGTH), parts, /[{}] */)
        body[parts[3]] = parts[2]
        rest = substr(rest, RSTART + RLENGTH)
    }
    rest = text
    while (match(rest, /bench_pin_[A-Za-z0-9_]+/)) {
        name = substr(rest, RSTART + 10, RLENGTH - 10)
        rest = substr(rest, RSTART + RLENGTH)
        if (!(name in body)) {
            print "bench: BENCH_COEFFS needs a plain struct type, not " name > "/dev/stderr"
            exit 1
        }
        pin_struct(name)
    }
}
