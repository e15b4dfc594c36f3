# Prints what a page claims to exist or to work, a line each: PAGE:LINE KIND ARGUMENTS. Blocks of C
# and whole scenarios go to files under `out`. Runs after markdown.awk.

function claim(text) {
    print FILENAME ":" FNR " " text
}

function read_make(words,    word, count, i) {
    gsub(/"[^"]*"|'[^']*'/, "", words)
    count = split(words, word, " ")
    for (i = 1; i <= count && word[i] != "-C"; i++) {
        if (word[i] ~ /^[a-z][a-z0-9-]*$/) {
            claim("target " word[i])
        }
    }
}

function read_salient(words,    word, count, i, output) {
    count = split(words, word, " ")
    if (word[2] ~ /^[a-z0-9-]+$/ && word[2] !~ /^-/) {
        claim("scenario " word[2])
    }
    for (i = 3; word[1] == "gen" && i < count; i++) {
        if (word[i] == "-o" && word[2] ~ /^[a-z]/) {
            output = word[i + 1]
            sub(/.*\//, "", output)
            claim("gen " output " " word[2] (words ~ /--fixed/ ? " --fixed" : ""))
        }
    }
}

function read_commands(text,    commands, i) {
    sub(/(^| )#.*/, "", text)
    for (i = split(text, commands, /&&|[;|]/); i > 0; i--) {
        if (sub(/^ *(\$ |sudo )*make /, "", commands[i])) {
            read_make(commands[i])
        } else if (commands[i] ~ /^ *(\$ )?([a-z.\/]*\/)?salient (run|gen) /) {
            read_salient(substr(commands[i], index(commands[i], "salient ") + 8))
        }
    }
}

# A whole scenario names its machine, and reads no map that only the reader has.
function is_whole(ini,    data, line) {
    if (match(ini, /[A-Za-z0-9_-]+\.csv/)) {
        data = "examples/host/data/" substr(ini, RSTART, RLENGTH)
        if ((getline line < data) <= 0) {
            return 0
        }
        close(data)
    }
    return ini ~ /(^|\n) *(extends|type) *= *[a-z]/
}

FNR == 1 { claim("page") }

edge && !closing {
    first = FNR
    block = ""
    next
}

closing {
    if (fence == "c" || (fence == "ini" && is_whole(block))) {
        file = out "/block" ++blocks "." fence
        printf "%s%s", (fence == "c" ? "#line " first + 1 " \"" FILENAME "\"\n" : ""), block > file
        close(file)
        print FILENAME ":" first " " fence " " file
    }
    next
}

fence != "" {
    block = block $0 "\n"
    if (fence ~ /^(sh|bash|console|text)$/) {
        read_commands($0)
    }
    next
}

/^#+ / { claim("anchor " slug($0)) }

NF == 0 {
    open = ""
    next
}

{
    # A code span may go on in the next line.
    count = split(open $0, part, "`")
    open = count % 2 == 0 ? "`" part[count] " " : ""
    prose = ""
    for (n = 1; n <= count; n++) {
        if (n % 2 == 1) {
            prose = prose part[n]
        } else if (n < count && part[n] ~ /^[a-z0-9]+(-[a-z0-9]+)+$/) {
            claim("name " part[n])
        } else if (n < count) {
            read_commands(part[n])
        }
    }
    while (match(prose, /\]\([^() ]+\)/)) {
        target = substr(prose, RSTART + 2, RLENGTH - 3)
        prose = substr(prose, RSTART + RLENGTH)
        if (target !~ /^[a-z]+:/) {
            claim("link " target)
        }
    }
}
