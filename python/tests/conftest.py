import contextlib
import io
import json
import os
import pathlib
import shlex
import subprocess

import pandas as pd
import pytest

ROOT = pathlib.Path(__file__).parents[2]


def on_terminal(words, binary, columns):
    """What a user sees of a line for the shell, in which `gwalk` is `binary`. There is no progress bar."""
    termios = pytest.importorskip("termios")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, columns))
    variables = {**os.environ, "TERM": "dumb", "PATH": f"{os.path.dirname(binary)}:{os.environ['PATH']}"}
    shown = b""
    with subprocess.Popen(words, shell=True, env=variables, stdout=terminal, stderr=terminal):
        os.close(terminal)
        # Linux ends a terminal's output with an error.
        with contextlib.suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    return shown.decode().replace("\r\n", "\n")


@pytest.fixture(autouse=True)
def _in_an_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def command():
    """Runs this checkout's command, and gives its output."""
    build = ["cargo", "test", "--quiet", "--no-run", "--test=cli", "--message-format=json"]
    messages = subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    built = filter(None, (json.loads(line).get("executable") for line in messages.splitlines()))
    [binary] = (path for path in built if pathlib.Path(path).stem == "gwalk")

    def run(words):
        return subprocess.run(
            [binary, *shlex.split(words)], check=True, capture_output=True, text=True
        ).stdout

    run.binary = binary
    return run


@pytest.fixture(scope="session")
def same_as(command):
    """Asserts that a frame has the command's columns, and in each cell its very value and type."""

    def check(frame, words):
        rows = json.load(io.StringIO(command(f"{words} --format json")))
        assert list(frame.columns) == list(rows[0])
        for name in frame.columns:
            ours = [None if pd.isna(value) else value for value in frame[name].tolist()]
            theirs = [row[name] for row in rows]
            assert ours == theirs, name
            assert all(type(a) is int for a, b in zip(ours, theirs, strict=True) if type(b) is int), name

    return check
