# Reads `objdump -d --no-show-raw-insn` of a benchmark image. Prints "address kind" for each place
# that divides or takes a root, and for the marks of a row, a step and a timed call. What libgcc
# does inside a division is part of that one division.

function site(kind,    address) {
    address = $1
    gsub(/[ :]/, "", address)
    print address, kind
}

BEGIN {
    FS = "\t"
    marks["bench_measure"] = "row"
    marks["bench_begin_inputs"] = "step"
    marks["timed_call"] = "call"
    marks["timed_call_end"] = "return"
    marks["sal_sqrt_fixed"] = "root"
}

/^[0-9a-f]+ <.*>:$/ {
    current = substr($0, index($0, "<") + 1)
    sub(/>:$/, "", current)
    first = 1
    next
}

NF < 2 || current ~ /^__/ { next }
first && current in marks { site(marks[current]) }
{ first = 0 }
$2 ~ /^[suv]div/ || ($2 ~ /^b/ && $3 ~ /<__[a-z_]*(div|mod)[a-z0-9]*>/) { site("divide") }
$2 ~ /^vsqrt/ { site("root") }
