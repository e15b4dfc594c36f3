# Reads the figures of measure.sh (.txt) and detail.sh (.detail), then docs/benchmarks.md. Prints
# that page with new text between each "<!-- table NAME -->" and the next "<!-- end -->".

function module_table(core,    i, key, words) {
    print "| Step | Format | Mean | Worst | Divisions | Roots | Flash | RAM | Stack " \
          "| Mean `-Os` | Worst `-Os` | Flash `-Os` |"
    print "| --- | --- | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: |"
    for (i = 1; i <= rows; i++) {
        split(order[i], words, " ")
        key = order[i]
        if (words[1] == core) {
            print "| `" words[2] "` | " words[3] " | " mean["O2", key] " | " worst["O2", key] \
                  " | " slow[key] " | " flash["O2", key] " | " ram[key] " | " stack[key] \
                  " | " mean["Os", key] " | " worst["Os", key] " | " flash["Os", key] " |"
        }
    }
}

function own_row(label, key) {
    if (("O2", key) in mean) {
        print "| **Salient** | " label " | **" mean["O2", key] "** | **" worst["O2", key] \
              "** | The shipped step, with its guards and feed-forward |"
    }
}

FILENAME ~ /\.txt$/ {
    level = FILENAME ~ /-Os\/[^\/]*$/ ? "Os" : "O2"
    key = $1 " " $2 " " $3
    mean[level, key] = $4
    worst[level, key] = $5
    flash[level, key] = $6
    if (level == "O2") {
        ram[key] = $7
        order[++rows] = key
    }
    next
}

FILENAME ~ /\.detail$/ {
    stack[$1 " " $2 " " $3] = $4
    slow[$1 " " $2 " " $3] = $5 " | " $6
    next
}

/^<!-- end -->$/ { replacing = 0 }
replacing && table == "peers" && /^\|/ && !/\*\*Salient/ {
    print
    if (/^\| ---/) {
        own_row("M4F float", "m4f current_loop float")
        own_row("M3 fixed", "m3 current_loop fixed")
        own_row("M0 fixed", "m0 current_loop fixed")
    }
}
!replacing { print }
/^<!-- table [a-z0-9]+ -->$/ {
    replacing = 1
    table = $3
    if (table != "peers") {
        module_table(table)
    }
}
