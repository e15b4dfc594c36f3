# Sets `code` to each line of C without its comments and the insides of its literals, for the
# script that follows this one. That script calls reject() for a line that breaks its rule.

function reject(cause) {
    print FILENAME ":" FNR ": " cause
    rejected = 1
}

{
    code = ""
    rest = (in_comment ? "/*" : "") $0
    in_comment = 0
    while (match(rest, /\/\*|\/\/|"([^"\\]|\\.)*"|'([^'\\]|\\.)+'/)) {
        token = substr(rest, RSTART, RLENGTH)
        code = code substr(rest, 1, RSTART - 1) " "
        rest = substr(rest, RSTART + RLENGTH)
        if (token == "/*") {
            in_comment = !index(rest, "*/")
            rest = substr(rest, index(rest, "*/") + 2)
        }
        if (token == "//" || in_comment) {
            rest = ""
        }
    }
    code = " " code rest " "
}

END { exit rejected }
