# Prints a line for each public declaration in the headers, without what may change freely:
# comments, layout, names of parameters, bodies of functions and all under @cond INTERNAL.
# A field carries its place and an enumerator its value. With -v costs=1 it instead rejects each
# function whose comment states no cost. Runs after code.awk.

function tidy(text) {
    gsub(/\*/, " * ", text)
    gsub(/[ \t\\]+/, " ", text)
    gsub(/^ | $/, "", text)
    gsub(/ ?\[ ?/, "[", text)
    gsub(/ ?\]/, "]", text)
    return text
}

function emit(text) {
    if (!costs) {
        print header ": " text
    }
}

function without_name(declaration) {
    if (declaration != "void" && match(declaration, / [A-Za-z_0-9]+(\[.*)?$/)) {
        return substr(declaration, 1, RSTART - 1) \
               (index(declaration, "[") ? substr(declaration, index(declaration, "[")) : "")
    }
    return declaration
}

function emit_function(text,    head, list, count, i, types) {
    head = tidy(substr(text, 1, index(text, "(") - 1))
    sub(/^static inline /, "", head)
    text = substr(text, index(text, "(") + 1)
    count = split(substr(text, 1, index(text, ")") - 1), list, ",")
    for (i = 1; i <= count; i++) {
        types = types (i > 1 ? ", " : "") without_name(tidy(list[i]))
    }
    emit("function " head "(" types ")")
    if (costs && comment !~ /Cost: [A-Za-z0-9]/) {
        reject("the comment of " head " has no \"Cost:\"")
    }
}

function emit_struct(name, inside,    members, count, i, names, n, j, type, place) {
    count = split(inside, members, ";")
    for (i = 1; i < count; i++) {
        n = split(members[i], names, ",")
        type = without_name(tidy(names[1]))
        sub(/ ?[*[].*/, "", type)
        for (j = 1; j <= n; j++) {
            emit("field " name " " ++place " " (j > 1 ? type " " : "") tidy(names[j]))
        }
    }
}

function number(text,    value, i) {
    for (i = 3; text ~ /^0x/ && i <= length(text); i++) {
        value = 16 * value + index("123456789abcdef", tolower(substr(text, i, 1)))
    }
    return text ~ /^0x/ ? value : text + 0
}

function emit_enum(name, inside,    members, count, i, sides, origin, value) {
    count = split(inside, members, ",")
    for (i = 1; i <= count; i++) {
        if (split(members[i], sides, "=") > 1) {
            origin = tidy(sides[2])
            value = 0
            if (origin ~ /^(-?[0-9]+|0x[0-9A-Fa-f]+)$/) {
                value = number(origin)
                origin = ""
            }
        }
        if (tidy(sides[1]) != "") {
            emit("value " name " " tidy(sides[1]) " = " (origin == "" ? "" : origin " + ") value++)
        }
    }
}

function emit_declaration(text,    name, inside) {
    if (text ~ /^ *typedef +(struct|union|enum)[^;]*[{]/) {
        name = inside = text
        gsub(/.*[}]|[ ;]/, "", name)
        sub(/^[^{]*[{]/, "", inside)
        sub(/[}][^}]*$/, "", inside)
        emit(tidy(substr(text, 1, index(text, "{") - 1)) " " name)
        if (text ~ /^ *typedef +enum/) {
            emit_enum(name, inside)
        } else {
            emit_struct(name, inside)
        }
    } else if (text !~ /^ *typedef/ && index(text, "(")) {
        emit_function(text)
    } else {
        sub(/; *$/, "", text)
        emit(tidy(text))
    }
}

FNR == 1 {
    header = FILENAME
    sub(/.*include\/salient\//, "", header)
    emit("header")
}

/@cond INTERNAL/ { internal = 1 }
/@endcond/ { internal = 0 }
internal { next }

code ~ /^ *$/ {
    comment = ($0 ~ /^ *\/\*\*/ ? "" : comment) " " $0
    sub(/Cost: +\* +/, "Cost: ", comment)
    next
}

macro != "" || code ~ /^ *# *define +SAL_/ {
    macro = macro code
    if (code !~ /\\ *$/) {
        sub(/^ *# *define/, "macro", macro)
        emit(macro ~ /^macro +SAL_VERSION_/ ? "macro " $2 : tidy(macro))
        macro = comment = ""
    }
    next
}

code ~ /^ *#/ || (depth == 0 && code ~ /^ *(extern *[{]|[}]) *$/) { next }

{
    statement = statement code
    depth += gsub(/[{]/, "{", code) - gsub(/[}]/, "}", code)
    if (depth == 0 && code ~ /[;}] *$/) {
        emit_declaration(statement)
        statement = comment = ""
    }
}
