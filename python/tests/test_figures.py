import pathlib
import pickle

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


def test_settings_by_panel_a_caption_and_a_pickle(command):
    rows = gw.sweep("catalan,motzkin", 1e4, [10, 100], seed=1, out="rows.csv", quiet=True)
    figure = gw.plot(rows, ylim={"b": (0.8, 1.2)}, panel_title="a:own", legend="right", caption="ours.tex")
    command(
        "plot rows.csv -o theirs.tikz --ylim b:0.8..1.2 --panel-title a:own --legend right "
        "--caption theirs.tex"
    )
    again = pickle.loads(pickle.dumps(figure))
    again.save("ours.tikz")
    for ending in ["tikz", "tex"]:
        assert pathlib.Path(f"ours.{ending}").read_bytes() == pathlib.Path(f"theirs.{ending}").read_bytes()
    assert (again.png(), again.caption) == (figure.png(), figure.caption)
    with pytest.warns(UserWarning, match=r"panel \(a\) is empty"):
        gw.plot(rows, ylim=(0.8, 1.2))


def test_sample_draws_its_tree(command):
    gw.sample("poisson", 30, seed=1, plot="ours.svg", budget=5)
    command("sample --law poisson -n 30 --seed 1 --plot theirs.svg -b 5")
    assert pathlib.Path("ours.svg").read_bytes() == pathlib.Path("theirs.svg").read_bytes()


def test_selected_columns_are_returned_and_saved_and_all_are_drawn(same_as):
    rows = gw.sweep("catalan", 1e4, [10, 100], seed=1, select=["z", "budget"], out="rows.csv", plot="a.svg")
    same_as(rows, "sweep --law catalan -n 1e4 -b 10,100 --seed 1 --select z,budget")
    assert pathlib.Path("rows.csv").read_text().startswith("z,budget\n")
    asked = {"workers": 2, "restart_cost": 1, "seed": 1, "select": "idle_overhead"}
    assert list(gw.advise("catalan", 100, curve=True, **asked)) == ["idle_overhead"]
    with pytest.raises(ValueError, match="no column `idle_overhead`"):
        gw.advise("catalan", 100, **asked)
