"""Threads, signals, forks and progress. Each runs in an interpreter of its own, which a time-out ends."""

import os
import pty
import subprocess
import sys
import textwrap

import pytest


def run(script, stderr=None):
    script = "import gwalk_trees as gw\n" + textwrap.dedent(script)
    done = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=stderr, timeout=120)
    assert done.returncode == 0
    return done.stdout.decode().split()


def interrupted(call, after=0.3):
    """The signal comes from a Python thread, which could not run if the call held the GIL."""
    return f"""
        import os, signal, threading
        threading.Timer({after}, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped", len(gw.sweep("catalan", 100, 5)))
    """


@pytest.mark.parametrize(
    "call",
    [
        'gw.sweep("poisson", 1e14, 50)',
        'gw.stats("poisson", 1e13)',
        'gw.walk("poisson", 1e14, seed=1)',
        'gw.schedule("poisson", 1e11, 5, workers=4, restart_cost=1)',
        'gw.validate("lemma1", "poisson", replicates=1e9)',
        'sum(map(len, gw.sample("poisson", 1e12).chunks()))',
    ],
)
def test_ctrl_c_stops_a_call_that_would_take_hours(call):
    assert run(interrupted(call)) == ["stopped", "1"]


def test_ctrl_c_saves_the_checkpoint_and_leaves_no_file():
    run(interrupted('gw.sweep("poisson", 1e14, 50, checkpoint="run", out="rows.csv")', after=1))
    assert os.listdir() == ["run"]
    [log] = [name for name in os.listdir("run") if name.endswith(".log")]
    with open(f"run/{log}") as records:
        assert "running" in records.read()


def test_a_forked_worker_can_call_after_its_parent():
    script = """
        import multiprocessing
        def restarts(tree):
            return gw.sweep(tree, budget=50)["restarts"].item()
        trees = gw.sample("poisson", 3e6, seed=1, replicates=3)
        print(*map(restarts, trees))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(*pool.map(restarts, trees))
    """
    counts = run(script)
    assert len(set(counts)) == 3
    assert counts[:3] == counts[3:]


@pytest.mark.parametrize(("quiet", "shown"), [(False, True), (True, False)])
def test_a_terminal_gets_a_progress_bar(quiet, shown):
    reader, terminal = pty.openpty()
    run(interrupted(f'gw.sweep("poisson", 1e14, 50, quiet={quiet})', after=1), stderr=terminal)
    os.write(terminal, b"end")
    assert (b"left" in os.read(reader, 1 << 16)) == shown
