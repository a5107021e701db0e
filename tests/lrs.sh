#!/bin/bash
# Compares the tree that a probe finds by restarting lrs with the one that a whole run prints, and checks that what lrs
# would not search is refused. Usage: tests/lrs.sh [GWALK [LRS]]. It needs lrs, and Python 3 to write the inputs.
set -euo pipefail
gwalk=$(realpath "${1:-target/release/gwalk}")
lrs=$(realpath "$(command -v "${2:-lrs}")")
data=$(realpath "$(dirname "$0")/data")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

python3 - <<'INPUTS'
import gzip
import os
import random

rng = random.Random(1)


def text(kind, rows, before="", after=""):
    body = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return f"{kind}-representation\n{before}begin\n{len(rows)} {len(rows[0])} rational\n{body}end\n{after}"


def write(name, *parts, **options):
    with open(f"{name}.ine", "w") as file:
        file.write(f"{name}\n" + text(*parts, **options))


def rows(first, count, dimension, low, high):
    return [[first] + [rng.randint(low, high) for _ in range(dimension)] for _ in range(count)]


def transportation(name, supplies, demands, is_option_last=False):
    """Its equations are dependent, since both sets of them sum to the total. They stand anywhere among the rows."""
    cells = [(i, j) for i in range(len(supplies)) for j in range(len(demands))]
    matrix = [(False, [0] + [int(cell == other) for other in cells]) for cell in cells]
    for side, totals in enumerate([supplies, demands]):
        matrix += [(True, [total] + [-(cell[side] == k) for cell in cells]) for k, total in enumerate(totals)]
    rng.shuffle(matrix)
    equations = [number for number, (is_equation, _) in enumerate(matrix, 1) if is_equation]
    option = f"linearity {len(equations)} {' '.join(map(str, equations))}\n"
    write(name, "H", [row for _, row in matrix], **{"after" if is_option_last else "before": option})


write("plain", "H", rows(20, 18, 5, -5, 5), after="printcobasis 1\n* a remark\nallbases\nincidence\n")
write("degenerate", "V", rows(1, 20, 6, 0, 1), after="volume\n")
write("unbounded", "H", rows(9, 16, 5, -1, 6))
write("rays", "V", rows(1, 12, 5, -4, 4) + rows(0, 4, 5, 0, 3))
write("linearity", "H", rows(0, 1, 6, -3, 3) + rows(20, 18, 6, -5, 5), before="linearity 1 1\n")
write("overflow", "H", rows(10**9, 18, 5, -(10**9), 10**9))
write("objective", "H", rows(20, 18, 5, -5, 5), after="maximize 0 1 2 3 4 5\n")
write("voronoi", "V", rows(1, 20, 3, -9, 9), after="voronoi\n")
write("dualperturb", "H", rows(20, 18, 5, -5, 5), after="dualperturb\nmaximize 0 1 0 0 0 0\n")
write("threads", "H", rows(20, 18, 5, -5, 5), after="threads 2\n")
write("nonnegative", "H", rows(20, 9, 5, -5, 1), before="nonnegative\n")
write("start", "H", rows(20, 18, 5, -5, 5), after="startingcobasis 1 2 3 4 5\n")
write("hash", "H", rows(0, 1, 6, -3, 3) + rows(20, 18, 6, -5, 5), before="# linearity 1 1\n", after="# a remark")
line = rows(0, 1, 6, -3, 3)
write("lines", "V", line + line + rows(1, 14, 6, -4, 4), before="linearity 2 1 2\n")
write("zero", "H", [[0] * 6] + rows(20, 18, 5, -5, 5), before="linearity 1 1\n")
transportation("birkhoff", [1] * 4, [1] * 4)
for case in range(60):
    supplies = [rng.randint(2, 9) for _ in range(rng.randint(2, 3))]
    cuts = sorted(rng.sample(range(1, sum(supplies)), rng.randint(2, 3)))
    demands = [high - low for low, high in zip([0] + cuts, cuts + [sum(supplies)])]
    transportation(f"transportation{case:02}", supplies, demands, is_option_last=case % 4 == 0)

# Each name is what its refusal must say.
os.mkdir("refused")
polytope = rows(20, 18, 5, -5, 5)
for cause, content in {
    "UTF-16": text("H", polytope).encode("utf-16"),
    "gzipped": gzip.compress(text("H", polytope).encode()),
    "comment within the matrix": text("H", polytope).replace("\n20", "\n* a row\n20", 1).encode(),
    "starts no comment": text("H", polytope, after="# maxdepth 1\n").encode(),
    "cannot combine": text("H", polytope, before="nonnegative\nlinearity 1 1\n").encode(),
    "data type must be": text("H", polytope).replace("rational", "real").encode(),
    "Illegal character": text("H", polytope).replace("\n20", "\n20.5", 1).encode(),
}.items():
    with open(f"refused/{cause}", "wb") as file:
        file.write(content)
with open("project", "w") as file:
    file.write(text("H", polytope, after="project 2 1 2\n"))
INPUTS

# It keeps so many nodes that even its pilot finds the whole tree, by restarts.
probe() {
    "$gwalk" probe -q --lrs "$1" --lrs-program "$lrs" --keep 1e6 --seed 1 --mpirun none "${@:2}" --sketch probed.sketch 2> errors > /dev/null
}

# lrs 7.1 ignores `project`, and 7.3 eliminates variables instead of searching.
if "$lrs" project 2>&1 | grep -c 'fel mode' > /dev/null; then mv project "refused/eliminates variables"; else mv project project.ine; fi

for input in *.ine; do
    # The last option keeps a threaded lrs to one thread.
    { cat "$input"; printf '\nprintcobasis 1\nallbases\nestimates 0\n'; } > printing.txt
    if ! ("$lrs" printing.txt > whole.lrs && exit) 2> /dev/null; then
        # The probe must not fare better than lrs itself.
        if probe "$input"; then echo "$input: probed, though lrs fails on it" && exit 1; fi
        echo "$input: this lrs fails on it, and so does the probe"
        continue
    fi
    "$gwalk" sample -q --tree whole.lrs > whole.txt
    for lookahead in 2 5; do
        probe "$input" --lookahead $lookahead || { cat errors && exit 1; }
        "$gwalk" sample -q --tree probed.sketch | cmp - whole.txt
    done
    echo "$input: the same $(wc -w < whole.txt) nodes"
done

for input in refused/*; do
    cp "$input" bad.ine
    if probe bad.ine || ! grep -qF "${input#refused/}" errors; then echo "$input: not so" && cat errors && exit 1; fi
    echo "$input"
done

# The third release's seeds keep their sketches. And a calibration that fails or hangs costs only a warning.
printf '#!/bin/sh\nexec sleep 600\n' > hang
chmod +x hang
for mpirun in false ./missing ./hang; do
    "$gwalk" probe -q --lrs "$data/octagons.ine" --lrs-program "$lrs" --lookahead 2 --keep 3 --replicates 2 --seed 1 \
        --mpirun $mpirun --mplrs-program true --sketch probed.sketch 2> errors > /dev/null
    grep 'mplrs could not be timed' errors
    cmp <(grep '^\[' probed.sketch) <(grep '^\[' "$data/octagons.sketch")
done
