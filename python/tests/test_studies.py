"""Each function against its command."""

import pathlib
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import gwalk_trees as gw

TREES = {"law": ["harmonic:10", "full:3"], "n": [1000, 30_000], "seed": 2**64 - 1, "replicates": 3}
FLAGS = f"--law harmonic:10 --law full:3 -n 1000,30000 --seed {2**64 - 1} --replicates 3"
CREW = {**TREES, "workers": [2, 16], "restart_cost": 5}
CREW_FLAGS = f"{FLAGS} --workers 2,16 --restart-cost 5"


@pytest.mark.parametrize(
    ("function", "keywords", "words"),
    [
        ("sweep", {**TREES, "budget": [1, 50, 5000]}, f"{FLAGS} -b 1,50,5000"),
        (
            "sweep",
            {**TREES, "budget": 9, "rule": "mplrs", "summary": True, "replicate": 4},
            f"{FLAGS} -b 9 --rule mplrs --summary --replicate 4",
        ),
        (
            "sweep",
            {"law": "power:2.5", "n": 1e5, "budget": 9, "seed": 1},
            "--law power:2.5 -n 1e5 -b 9 --seed 1",
        ),
        ("theory", {"law": "poisson", "budget": "1..1e15"}, "--law poisson -b 1..1e15"),
        (
            "theory",
            {"law": "catalan", "budget": 99, "n": [500, 1e15], "rule": "mplrs", "method": "dp"},
            "--law catalan -b 99 -n 500,1e15 --rule mplrs --method dp",
        ),
        ("sizes", {"law": ["full:3", "poisson"], "max": 300}, "--law full:3 --law poisson --max 300"),
        ("sizes", {"law": "catalan", "max": 1e4, "thin": True}, "--law catalan --max 1e4 --thin"),
        ("stats", TREES, FLAGS),
        ("stats", {**TREES, "budget": [9, "n/10"]}, f"{FLAGS} -b 9,n/10"),
        ("sweep", {**TREES, "budget": "n/100,sqrt(n)"}, f"{FLAGS} -b n/100,sqrt(n)"),
        ("schedule", {**CREW, "budget": ["n^0.5"]}, f"{CREW_FLAGS} -b n^0.5"),
        (
            "theory",
            {"law": "catalan", "budget": "n/3", "n": 2000, "distribution": True},
            "--law catalan -b n/3 -n 2000 --distribution",
        ),
        ("sweep", {"law": "bst", "n": 1e9, "budget": 1e6, "seed": 1}, "--law bst -n 1e9 -b 1e6 --seed 1"),
        ("stats", {**TREES, "summary": True}, f"{FLAGS} --summary"),
        ("stats", {**TREES, "profile": True}, f"{FLAGS} --profile"),
        ("walk", {"law": "poisson", "n": 40, "budget": 8, "seed": 1}, "--law poisson -n 40 -b 8 --seed 1"),
        (
            "walk",
            {"law": "poisson", "n": 1e6, "points": 9, "seed": 1},
            "--law poisson -n 1e6 --points 9 --seed 1",
        ),
        ("schedule", {**CREW, "budget": [10, 200]}, f"{CREW_FLAGS} -b 10,200"),
        (
            "schedule",
            {**CREW, "budget": 30, "order": "queue", "scale": 4, "low": 0.5, "high": 2},
            f"{CREW_FLAGS} -b 30 --order queue --scale 4 --low 0.5 --high 2",
        ),
        (
            "schedule",
            {**CREW, "policy": "mplrs", "id": 3, "maxd": 4, "lmin": 1, "lmax": 2},
            f"{CREW_FLAGS} --policy mplrs --id 3 --maxd 4 --lmin 1 --lmax 2",
        ),
        ("advise", CREW, CREW_FLAGS),
        (
            "advise",
            {**CREW, "n": [1000, 3000], "policy": "mplrs"},
            f"{CREW_FLAGS.replace('30000', '3000')} --policy mplrs",
        ),
        (
            "validate",
            {"claim": "lemma1", "law": "catalan", "seed": 1, "replicates": 1e4},
            "lemma1 --law catalan --seed 1 --replicates 1e4",
        ),
        *(
            (
                "validate",
                {"claim": claim, "law": "poisson", "n": "1e3..1e4", "seed": 1, "replicates": 60},
                f"{claim} --law poisson -n 1e3..1e4 --seed 1 --replicates 60",
            )
            for claim in ["lemma2", "theorem1", "excursion"]
        ),
    ],
)
def test_a_function_gives_its_commands_values(function, keywords, words, same_as):
    same_as(getattr(gw, function)(**keywords), f"{function} {words}")


@pytest.mark.parametrize("name", ["rows.csv", "rows.json", "rows.tex", "rows.md", "rows.tsv"])
def test_a_saved_file_is_the_commands(name, command):
    gw.sweep(**TREES, budget=[1, 50], out=name)
    command(f"sweep {FLAGS} -b 1,50 --out theirs-{name}")
    assert pathlib.Path(name).read_bytes() == pathlib.Path(f"theirs-{name}").read_bytes()


def test_a_second_table_is_given_or_saved(command):
    command(f"schedule {CREW_FLAGS} -b 50 --trace theirs.csv")
    runs = gw.schedule(**CREW, budget=50, trace="ours.csv")
    assert pathlib.Path("ours.csv").read_bytes() == pathlib.Path("theirs.csv").read_bytes()
    assert len(runs) == 24
    trace = gw.schedule(**CREW, budget=50, trace=True)
    assert trace.to_csv(index=False).splitlines() == pathlib.Path("theirs.csv").read_text().splitlines()


def test_arguments_take_what_people_type():
    plain = gw.sweep("pmf:3,1,0,2", n=10_000, budget=[10, 100, 1000], seed=7)
    for law, n, budget, seed in [
        ([3, 1, 0, 2], 1e4, np.geomspace(10, 1000, 3), np.uint8(7)),
        (np.array([3.0, 1, 0, 2]), np.float32(1e4), "10..1e3", "7"),
        ({0: 3, 1: 1, 3: 2}, np.array(10_000), pd.Series([10, 100, 1000]), 7.0),
        (gw.Law("PMF:3,1,0,2"), range(10_000, 10_001), (10**k for k in (1, 2, 3)), 7),
        ([Fraction(3), 1, 0, 2], "10^4", (10, "1e2", 1e3), 7),
    ]:
        pd.testing.assert_frame_equal(gw.sweep(law, n, budget, seed=seed), plain)


def test_seeds_stay_exact_when_frames_are_joined():
    seeds = [1, 2**64 - 3]
    rows = pd.concat([gw.sweep("catalan", 100, 5, seed=seed) for seed in seeds])
    assert rows["seed"].tolist() == seeds


def test_a_drawn_seed_repeats_the_rows():
    rows = gw.sweep("poisson", 1e4, 10)
    pd.testing.assert_frame_equal(gw.sweep("poisson", 1e4, 10, seed=rows["seed"].iloc[0], threads=3), rows)


def test_shards_and_checkpoints_go_both_ways(command, same_as):
    words = "sweep --law motzkin -n 5e6 -b 50,5000 --seed 3"
    command(f"{words} --checkpoint run --shard 0/2")
    with pytest.raises(ValueError, match=r"shard=\(i, k\)"):
        gw.merge("run")
    assert gw.sweep("motzkin", 5e6, [50, 5000], seed=3, checkpoint="run", shard=(1, 2)).empty
    same_as(gw.merge("run"), words)
    assert command("merge run --format csv") == command(f"{words} --format csv")


def test_a_failed_verdict_warns_even_when_quiet():
    with pytest.warns(UserWarning, match="catalan"):
        checks = gw.validate("lemma1", "catalan", seed=1, replicates=1e4, sigma=1, checks=True, quiet=True)
    assert not checks.attrs["holds"]
    assert checks["p_value"].min() == 0


def test_a_file_of_weights_is_an_input():
    pathlib.Path("weights.csv").write_text("degree,count\n0,2\n3,1\n")
    assert gw.Law("pmf:@weights.csv") == gw.Law("pmf:2,0,0,1")
    with pytest.raises(ValueError, match=r"weights\.csv"):
        gw.sweep("pmf:@weights.csv", n=100, budget=5, out="weights.csv")
