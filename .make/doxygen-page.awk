# Doxygen's filter for a page that is written for GitHub. It labels the headings and points links at
# those labels. A link to a file outside the manual becomes its text. Runs after markdown.awk.

function label(path, anchor) {
    gsub(/.*\/|\.md$/, "", path)
    path = (path == "README" ? "index" : "page_" path) (anchor == "" ? "" : "_" anchor)
    gsub(/-/, "_", path)
    return path
}

function relink(text, target,    part) {
    split(target, part, "#")
    if (target ~ /^[a-z]+:/) {
        return text "(" target ")"
    }
    if (text ~ /^!/) {
        sub(/.*\//, "", target)
        return "<img src=\"" target "\" alt=\"" substr(text, 3, length(text) - 3) "\"/>"
    }
    if (part[1] ~ /^((docs\/)?[a-z0-9-]+\.md|(\.\.\/)?README\.md)?$/) {
        gsub(/`/, "", text)
        return text "(@ref " label(part[1] == "" ? FILENAME : part[1], part[2]) ")"
    }
    return substr(text, 2, length(text) - 2)
}

# Doxygen would colour every language as C.
edge && !closing && fence != "c" { sub(/```.*/, "```{.unparsed}") }
fence != "" { print; next }

/^#+ / {
    anchor = /^# / ? "" : slug($0)
    if (!seen[anchor]++ && label(FILENAME, anchor) != "index") {
        $0 = $0 " {#" label(FILENAME, anchor) "}"
    }
    sub(/^##/, "#")
}

# Doxygen obeys these even in a code span.
{ gsub(/@(end)?cond/, "@&") }

# In a code span it would print the backslash of a table's \|.
/^\|.*\\\|/ {
    count = split($0, spans, "`")
    $0 = spans[1]
    for (n = 2; n < count; n += 2) {
        gsub(/--/, "\\--", spans[n])
        $0 = $0 "<code>" spans[n] "</code>" spans[n + 1]
    }
}

{
    done = ""
    while (match($0, /!?\[[^][]*\]\([^() ]+\)/)) {
        link = substr($0, RSTART, RLENGTH)
        done = done substr($0, 1, RSTART - 1)
        $0 = substr($0, RSTART + RLENGTH)
        middle = index(link, "](")
        done = done relink(substr(link, 1, middle), substr(link, middle + 2, length(link) - middle - 2))
    }
    print done $0
}
