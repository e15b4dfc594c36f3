# Prints the files that the headers in `wanted` need in order to compile and link. It reads every
# header and source, and follows names from each use to its definition. All branches
# of an #if count, so the answer holds for any target.

function resolve(path) {
    while (sub(/[a-z_]+\/\.\.\//, "", path)) {
    }
    return path
}

# Records one top-level declaration or macro. An inline function or a macro in a header draws in
# what it names only if it is used itself.
function record(item,    name) {
    gsub(/__attribute__ *\(\([^;{]*\)\)/, " ", item)
    if (match(item, /^ *# *define +[A-Za-z_0-9]+/) || match(item, /^[^(=[{]*[A-Za-z_0-9]/)) {
        name = substr(item, 1, RLENGTH)
        sub(/.*[^A-Za-z_0-9]/, "", name)
    }
    if (FILENAME ~ /\.c$/ && name ~ /^sal_/ && item ~ /[{=]/ && item !~ /^ *(#|static |SAL_)/) {
        defined_in[name] = FILENAME
    }
    gsub(/[^A-Za-z_0-9]+/, " ", item)
    names_in[FILENAME] = names_in[FILENAME] " " item
    if (!((FILENAME, name) in body)) {
        declared_in[name] = declared_in[name] " " FILENAME
    }
    body[FILENAME, name] = body[FILENAME, name] " " item
}

function follow_includes(unit, file,    list, i) {
    if (!((unit, file) in sees)) {
        sees[unit, file] = needed[file] = 1
        for (i = split(includes[file], list, " "); i > 0; i--) {
            follow_includes(unit, list[i])
        }
    }
}

function use(unit, text,    names, files, i, j) {
    for (i = split(text, names, " "); i > 0; i--) {
        if ((unit, names[i]) in used) {
            continue
        }
        used[unit, names[i]] = 1
        if (names[i] in defined_in) {
            enqueue(defined_in[names[i]])
        }
        for (j = split(declared_in[names[i]], files, " "); j > 0; j--) {
            if ((unit, files[j]) in sees) {
                work[++pending] = body[files[j], names[i]]
            }
        }
    }
}

function enqueue(file) {
    if (!(file in queued)) {
        queued[file] = 1
        units[++count] = file
    }
}

in_comment { in_comment = !sub(/.*\*\//, "") }
in_comment { next }

{
    code = $0
    gsub(/"[^"]*"|\/\*([^*]|\*+[^*\/])*\*+\/|\/\/.*/, " ", code)
    in_comment = sub(/\/\*.*/, "", code)
    code = code " "
}

code ~ /^ *# *include/ {
    folder = FILENAME
    sub(/[^\/]*$/, "", folder)
    split($0, part, /[<>"]/)
    if ($0 ~ /<salient\//) {
        includes[FILENAME] = includes[FILENAME] " include/" part[2]
    } else if ($0 ~ /include *"/) {
        includes[FILENAME] = includes[FILENAME] " " resolve(folder part[2])
    }
    next
}

macro != "" || code ~ /^ *# *define/ {
    macro = macro code
    if (code !~ /\\ *$/) {
        record(macro)
        macro = ""
    }
    next
}

code ~ /^ *#/ || (depth == 0 && code ~ /^ *(extern *[{]|[}]) *$/) { next }

{
    declaration = declaration code
    depth += gsub(/[{]/, "{", code) - gsub(/[}]/, "}", code)
    if (depth == 0 && code ~ /[;}] *$/) {
        record(declaration)
        declaration = ""
    }
}

END {
    for (n = split(wanted, headers, " "); n > 0; n--) {
        enqueue(headers[n])
    }
    for (n = 1; n <= count; n++) {
        follow_includes(units[n], units[n])
        work[pending = 1] = names_in[units[n]]
        while (pending > 0) {
            use(units[n], work[pending--])
        }
    }
    for (path in needed) {
        print path
    }
}
