#!/bin/bash
# Compares `schedule --policy mplrs` with the real mplrs 7.1, and prints the table of docs/scheduling.md.
# On Debian it installs the packages that it lacks, for which it needs root. GWALK may name a built binary.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)

if ! type lrs mplrs mpirun >/dev/null 2>&1; then
    apt-get update -q
    DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends lrslib mplrs openmpi-bin
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ -z "${GWALK:-}" ]; then
    cargo install --quiet --locked --path "$repository" --root "$work"
    GWALK=$work/bin/gwalk
fi
cd "$work"

# Each takes the number of workers, then mplrs's options, and prints the number of jobs.
real() {
    timeout 120 mpirun --allow-run-as-root --oversubscribe --mca mpi_yield_when_idle 1 \
        --mca btl self,vader --mca oob_tcp_if_include lo -np $(($1 + 2)) \
        mplrs polytope.ine -countonly "${@:2}" 2>&1 </dev/null |
        sed -n 's/^\*Total number of jobs: \([0-9]*\).*/\1/p'
}
ours() {
    local flags=("${@:2}")
    flags=("${flags[@]/#-/--}")
    "$GWALK" schedule --tree polytope.lrs --policy mplrs --workers "$1" "${flags[@]/--maxc/-b}" --quiet --format csv |
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "restarts") at = i } NR == 2 { print $at }'
}

# Under these the list's length cannot matter, so the counts must be equal.
settled=(
    "-scale 1"
    "-scale 1 -id 1000 -maxc 10"
    "-scale 1 -id 0 -maxc 20"
    "-scale 1 -id 1 -maxc 333"
    "-scale 1 -id 4 -maxc 200"
    "-scale 1 -maxd 3 -lmin 100000 -maxc 30"
    "-scale 7 -id 3 -maxd 5 -lmin 100000 -maxc 100"
)

echo "| Polytope | Nodes | Options with equal counts | Workers | Our jobs, by default | Ten real runs |"
echo "| --- | --- | --- | --- | --- | --- |"
failed=0
for polytope in "permutahedron 6" "permutahedron 7" "cyclic 22 8" "random 30 8"; do
    # shellcheck disable=SC2086
    "$repository/data/lrs/polytope.sh" $polytope >polytope.ine
    { cat polytope.ine; printf 'printcobasis 1\nallbases\n'; } | lrs >polytope.lrs 2>/dev/null
    nodes=$("$GWALK" sample --tree polytope.lrs --as degrees --quiet | wc -w)
    equal=0
    for options in "${settled[@]}"; do
        # shellcheck disable=SC2086
        theirs=$(real 2 $options) && mine=$(ours 2 $options)
        if [ -n "$theirs" ] && [ "$theirs" = "$mine" ]; then
            equal=$((equal + 1))
        else
            echo "$polytope, $options: mplrs made ${theirs:-no} jobs, and we say $mine" >&2
            failed=1
        fi
    done
    for workers in 2 6; do
        range=$(for _ in $(seq 10); do real $workers; done | sort -n | sed -n '1p;$p' | uniq | paste -sd ' ')
        echo "| $polytope | $nodes | $equal of ${#settled[@]} | $workers | $(ours $workers) | ${range/ / to } |"
    done
done
exit $failed
