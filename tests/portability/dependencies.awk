# Rejects an include that breaks the order of the groups, or that a freestanding compiler lacks.
# Runs after code.awk.

code ~ /^ *# *include/ {
    count = split(FILENAME, path, "/")
    group = path[count - 1]
    match($0, /[<"][^>"]*/)
    system_header = substr($0, RSTART, 1) == "<"
    count = split(substr($0, RSTART + 1, RLENGTH - 1), path, "/")
    used = count > 1 ? path[count - 1] : group

    if (system_header && path[1] != "salient") {
        if (path[1] !~ /^(float|limits|stdbool|stddef|stdint)\.h$/) {
            reject(path[1] " is not a freestanding header")
        }
    } else if (used != group && used != "core" && group != "drive" && group != "salient") {
        reject(group " may not use " used)
    }
}
