# For the script that follows this one: `fence` is the language of the fenced block that a line lies
# in ("text" if it names none), and `edge` is set on the block's first and last line.

# The anchor that GitHub gives a heading.
function slug(heading) {
    sub(/^#+ +/, "", heading)
    heading = tolower(heading)
    gsub(/[^a-z0-9 _-]/, "", heading)
    gsub(/ /, "-", heading)
    return heading
}

FNR == 1 || closing { fence = ""; closing = 0 }
{ edge = $0 ~ /^ *```/ }
edge && fence != "" { closing = 1 }
edge && fence == "" {
    fence = $0
    gsub(/[ `]/, "", fence)
    fence = fence == "" ? "text" : fence
}
