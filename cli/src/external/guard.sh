# Leads a process group. Once its input closes, ends the group and all that descends from it.
trap '' HUP INT QUIT TERM USR1 USR2
read -r _

# The living processes in the group or in $1, and their descendants: mpirun gives each rank a group of its own.
family() {
    cat /proc/[0-9]*/stat | awk -v guard=$$ -v known="$1" '
        { pid = $1; sub(/.*\) /, ""); if ($1 != "Z") { parent[pid] = $2; group[pid] = $3 } }
        END {
            split(known, pids); for (i in pids) root[pids[i]] = 1
            for (pid in parent) {
                found = steps = 0
                for (up = pid; up in parent && up != guard && steps++ < 999; up = parent[up])
                    if (group[up] == guard || up in root) found = 1
                if (found && up != guard) printf "%s ", pid
            }
        }'
}

alive=$(family "")
[ -z "$alive" ] || kill -TERM $alive
for pause in 0.01 0.04 0.15 0.3 0.5; do
    [ -n "$alive" ] || break
    sleep $pause
    alive=$(family "$alive")
done
kill -KILL $alive 0
