# Reads `objdump -d --no-show-raw-insn` of a Cortex-M image and prints the deepest stack, in bytes,
# of the functions named in `roots`. A function's frame is the sum of all its pushes, which is exact
# for compiled code and an upper bound for libgcc's assembly.

function fail(cause) {
    print "bench: no bound on the stack: " cause > "/dev/stderr"
    failed = 1
    exit 1
}

function list_bytes(list,    items, count, i, ends, registers, bytes) {
    sub(/.*\{/, "", list)
    count = split(list, items, ",")
    for (i = 1; i <= count; i++) {
        registers = 1
        if (split(items[i], ends, "-") == 2) {
            gsub(/[^0-9]/, "", ends[1])
            gsub(/[^0-9]/, "", ends[2])
            registers = ends[2] - ends[1] + 1
        }
        bytes += registers * (items[i] ~ /d[0-9]/ ? 8 : 4)
    }
    return bytes
}

function depth(name,    callees, count, i, below, deepest) {
    if (name in open) {
        # libgcc's assembly jumps back and forth between the labels of one routine.
        return name ~ /^__/ ? 0 : fail(name " is recursive")
    }
    open[name] = 1
    deepest = frame[name]
    count = split(calls[name], callees, " ")
    for (i = 1; i <= count; i++) {
        below = depth(callees[i]) + ((name, callees[i]) in nested ? frame[name] : 0)
        deepest = below > deepest ? below : deepest
    }
    delete open[name]
    return deepest
}

BEGIN { FS = "\t" }

/^[0-9a-f]+ <.*>:$/ {
    earlier = current
    current = substr($0, index($0, "<") + 1)
    sub(/>:$/, "", current)
    frame[current] += 0
    if (earlier ~ /^__/ && !ended) {
        calls[earlier] = calls[earlier] " " current
        nested[earlier, current] = 1
    }
}

NF < 2 || $2 ~ /^(\.|nop)/ { next }

{ ended = $2 ~ /^(b|bx|b\.[nw])$/ || $3 ~ /pc\}|^pc,/ }
$2 ~ /^v?push/ || ($2 ~ /^v?stmdb/ && $3 ~ /^sp!/) { frame[current] += list_bytes($3) }
$2 ~ /^sub/ && $3 ~ /^sp, (sp, )?#/ { frame[current] += substr($3, index($3, "#") + 1) }
$2 ~ /^str/ && $3 ~ /\[sp, #-[0-9]+\]!/ { frame[current] += substr($3, index($3, "#") + 2) + 0 }
$2 ~ /^(add|sub)/ && $3 ~ /^sp, (sp, )?r/ { fail(current " moves sp by a register") }
$2 ~ /^blx/ { fail(current " calls through a pointer") }

$2 ~ /^c?b/ && $3 ~ /</ {
    target = substr($3, index($3, "<") + 1)
    inside = target ~ /\+/
    sub(/[+>].*/, "", target)
    if (target != current || ($2 == "bl" && !inside)) {
        if (!((current, target) in known)) {
            calls[current] = calls[current] " " target
        }
        known[current, target] = 1
        # Compiled code frees its frame before a tail call.
        if ($2 == "bl" || current ~ /^__/) {
            nested[current, target] = 1
        }
    }
}

END {
    if (failed) {
        exit 1
    }
    count = split(roots, names, " ")
    for (i = 1; i <= count; i++) {
        if (!(names[i] in frame)) {
            fail(names[i] " is not in the image")
        }
        bytes = depth(names[i])
        most = bytes > most ? bytes : most
    }
    print most + 0
}
