"""Holds the advice and the predicted seconds against the clock of the real mplrs.

Usage: python3 tests/clock_mplrs.py [GWALK [POLYTOPE...]]. It needs lrs, mplrs and Open MPI, an idle machine,
and about 20 minutes. It prints the table of docs/scheduling.md, and exits with 1 if a figure misses its
bound. No constant of the model was tuned on these polytopes.
"""

import csv
import io
import itertools
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GRID = [10, 50, 300, 2000, 10_000, 50_000]
RUNS = 3

# The advised flags against the defaults and against the best of the grid, and the error of a predicted time.
BOUNDS = (1.05, 1.15, 0.30)

MPIRUN = ["mpirun", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
MPIRUN += ["--allow-run-as-root"] * (os.geteuid() == 0)

Rows = list[list[int]]


def drawn(first: int, count: int, dimension: int, low: int, high: int) -> Rows:
    rng = random.Random(f"{count} {dimension} {high}")
    return [[first] + [rng.randint(low, high) for _ in range(dimension)] for _ in range(count)]


def cube(dimension: int) -> Rows:
    return [[1] + [sign * (i == j) for j in range(dimension)] for i in range(dimension) for sign in (1, -1)]


# The representation, the rows, and the options.
POLYTOPES = {
    "small-rows": ("H", drawn(5, 52, 10, -2, 2), ""),
    "counted-rows": ("H", drawn(7, 45, 11, -1, 1), "countonly"),
    "wide-rows": ("H", drawn(20, 42, 10, -12, 12), ""),
    "huge-rows": ("H", drawn(10**4, 38, 9, -(10**5), 10**5), ""),
    "cube": ("H", cube(17), ""),
    "binary-points": ("V", drawn(1, 42, 11, 0, 1), ""),
    "counted-points": ("V", drawn(1, 37, 12, 0, 1), "countonly"),
    "moments": ("V", [[t**power for power in range(10)] for t in range(-13, 14)], ""),
}


def rows_of(gwalk: str, *words: object) -> list[dict[str, str]]:
    done = subprocess.run([gwalk, *map(str, words), "--format", "csv"], capture_output=True, text=True)
    if done.returncode != 0 or "could not be timed" in done.stderr:
        sys.exit(done.stderr)
    return list(csv.DictReader(io.StringIO(done.stdout)))


def clock(file: Path, workers: int, flags: str) -> float:
    command = [*MPIRUN, "-np", str(workers + 2), "mplrs", str(file), f"{file}.out", *flags.split()]
    started = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    return time.monotonic() - started


def compare(gwalk: str, file: Path) -> bool:
    """Prints a row of the table, and says whether it is within the bounds."""
    sketch = file.with_suffix(".sketch")
    (probed,) = rows_of(
        gwalk, "probe", "--lrs", file, "--seed", 1, "--sketch", sketch, "--mpirun", " ".join(MPIRUN)
    )
    model = ["--tree", sketch, "--policy", "mplrs"]
    advised = {}
    for row in rows_of(gwalk, "advise", *model, "--workers", "1,2"):
        flags = row["mplrs_flags"].split(maxsplit=2)[2]
        advised[int(row["workers"])] = "-maxc 50" if flags == "-maxc 50 -scale 100 -id 2" else flags
    scheduled = rows_of(gwalk, "schedule", *model, "--workers", 1, "-b", ",".join(map(str, GRID)))

    # mplrs's default is -maxc 50. The settings take turns, so that a drift in speed meets them all.
    grid = [f"-maxc {maxc}" for maxc in GRID]
    times: dict[tuple[int, str], list[float]] = {
        (workers, flags): [] for workers in advised for flags in [*grid, advised[workers]]
    }
    for _, setting in itertools.product(range(RUNS), times):
        times[setting].append(clock(file, *setting))
    median = {setting: statistics.median(runs) for setting, runs in times.items()}
    print(file.stem, advised, {key: round(value, 2) for key, value in median.items()}, file=sys.stderr)

    errors = []
    for maxc, flags in zip(GRID, grid, strict=True):
        predicted = statistics.mean(float(row["seconds"]) for row in scheduled if row["budget"] == str(maxc))
        errors.append(predicted / median[1, flags] - 1)
    ours = [median[workers, flags] for workers, flags in advised.items()]
    to_defaults = [own / median[workers, "-maxc 50"] for workers, own in zip(advised, ours, strict=True)]
    to_best = [own / min(median[w, flags] for flags in grid) for w, own in zip(advised, ours, strict=True)]
    arithmetic = sketch.read_text().split('"arithmetic":"')[1].split('"')[0]
    kind, _, options = POLYTOPES[file.stem]
    cells = [file.stem, f"{kind}, {arithmetic}" + f", `{options}`" * bool(options), f"{int(probed['n']):,}"]
    cells += [", ".join(f"{ratio:.2f}" for ratio in ratios) for ratios in (to_defaults, to_best)]
    print("|", " | ".join([*cells, f"{min(errors):+.0%} to {max(errors):+.0%}"]), "|", flush=True)
    worst = (max(to_defaults), max(to_best), max(map(abs, errors)))
    return all(value <= bound for value, bound in zip(worst, BOUNDS, strict=True))


def main() -> None:
    gwalk = sys.argv[1] if sys.argv[1:] else "target/release/gwalk"
    missed = []
    with tempfile.TemporaryDirectory() as directory:
        for name in sys.argv[2:] or POLYTOPES:
            kind, rows, options = POLYTOPES[name]
            file = Path(directory, f"{name}.ine")
            body = "\n".join(" ".join(map(str, row)) for row in rows)
            head = f"{name}\n{kind}-representation\nbegin\n{len(rows)} {len(rows[0])} integer"
            file.write_text(f"{head}\n{body}\nend\n{options}\n")
            missed += [] if compare(gwalk, file) else [name]
    sys.exit(f"beyond a bound: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
