"""The manual's commands, on a terminal, against the output that it shows.

In a `console` block, a line that starts with `$ ` is a command and the next lines are its output. There,
`...` stands for any text. The blocks of one page share a directory.
"""

import doctest
import os
import re

import pytest
from conftest import ROOT, on_terminal

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def examples(page):
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [example for block in blocks for example in EXAMPLE.findall(block)]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_each_command_prints_what_is_shown(page, command):
    for name in ["data", "examples", "tests"]:
        os.symlink(ROOT / name, name)
    for words, shown in examples(page):
        printed = on_terminal(words, command.binary, columns=100)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{words}\n{printed}"


def test_the_readme_builds_and_runs_the_command_that_it_shows():
    words, _ = examples(PAGES[0])[0]
    assert words.replace("gwalk", "cargo run --release --") in PAGES[0].read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for file, _, section in re.findall(r"\]\((?!https:)([^)#]*)(#([^)]*))?\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if section:
            heads = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert section in [re.sub(r"[^\w -]", "", head.lower()).replace(" ", "-") for head in heads]


@pytest.mark.parametrize("policy", ["paper", "mplrs"])
def test_advice_fits_80_columns(policy, command):
    words = f"gwalk advise --law harmonic:10 -n 2e4 --workers 14 --restart-cost 10 --policy {policy}"
    printed = on_terminal(words, command.binary, columns=80)
    assert "idle_overhead" in printed
    assert max(map(len, printed.splitlines())) <= 80
