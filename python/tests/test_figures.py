import pathlib

import pytest

import gwalk_trees as gw


@pytest.mark.parametrize("ending", ["svg", "pdf", "png"])
def test_a_figure_is_the_commands(ending, command):
    rows = gw.sweep(["catalan", "poisson"], 1e5, "10..1e3", seed=1, out="rows.csv")
    looks = {"panel": "a", "width": 100, "title": "<b> & 5%", "xlim": (5, None), "grey": True}
    gw.plot(rows, label={"poisson": "Cayley"}, **looks).save(f"ours.{ending}")
    command(
        f"plot rows.csv --out theirs.{ending} --panel a --width 100 --title '<b> & 5%' --xlim 5.. --grey "
        "--label poisson=Cayley"
    )
    assert pathlib.Path(f"ours.{ending}").read_bytes() == pathlib.Path(f"theirs.{ending}").read_bytes()


def test_a_filtered_or_indexed_frame_draws_as_its_rows_do():
    both = gw.sweep(["catalan", "poisson"], 1e5, "10..1e3", seed=1)
    alone = gw.plot(gw.sweep("poisson", 1e5, "10..1e3", seed=1))._repr_svg_()
    assert gw.plot(both).svg() != alone
    assert gw.plot(both[both["law"] == "poisson"].set_index(["law", "budget"])).svg() == alone
