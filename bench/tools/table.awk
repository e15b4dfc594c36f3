# Prints the lines of measure.sh as a table and writes them to the file named by `csv`. Unless
# `budgets` is 0, fails when a figure is over its budget.

function check(what, value, budget) {
    if (budget == 0) {
        return
    }
    limits = limits "  " what " " budget
    if (budgets && value > budget) {
        failures = failures "over budget: " $1 " " $2 " " $3 ": " what " " value " > " budget "\n"
        limits = limits " OVER"
    }
}

BEGIN {
    layout = "%-4s %-30s %-6s %8s %7s %6s%s\n"
    printf layout, "core", "name", "format", "mean", "worst", "bytes", "  budgets"
    print "core,name,format,mean,worst,bytes" > csv
}

{
    limits = ""
    check("mean", $4, $8)
    check("worst", $5, $9)
    check("bytes", $6, $10)
    printf layout, $1, $2, $3, $4, $5, $6, limits
    print $1 "," $2 "," $3 "," $4 "," $5 "," $6 > csv
    if (seen[$1, $2, $3]++) {
        failures = failures "two rows are named " $2 " " $3 "\n"
    }
}

END {
    printf "%s", failures
    exit failures != ""
}
