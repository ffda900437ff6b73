import io

import pandas as pd
import pytest

import ecrec

pytest.importorskip("matplotlib")

from ecrec import plot


@pytest.fixture(scope="module")
def table():
    solved = ecrec.table("congruent", [1, 5, 6, "13/4", "bad", 157])
    unsearched = ecrec.table("congruent", [173], search=False)
    return pd.concat([solved, unsearched, ecrec.table("congruent", [277], timeout=0)])


def series(figure):
    ax = figure.axes[0]
    found = {dots.get_gid(): dots.get_offsets().tolist() for dots in ax.collections}
    return found | {line.get_gid(): list(line.get_xdata()) for line in ax.lines}


def test_solved_and_open_are_told_apart(table):
    figure = plot.heights(table)
    solved = table[table["status"] == "solved"]
    assert series(figure) == {
        "solved": [[N, h] for N, h in zip([5, 6, 3.25, 157], solved["height"], strict=True)],
        "open": [[173, table["bsd_height"].iloc[-2]]],
        "unknown": [277],
    }
    ax = figure.axes[0]
    assert ax.get_title().startswith("congruent: 4 solved, 2 open")
    assert ax.get_xlabel() == "N"
    assert ax.get_xlim()[1] > 277
    assert ax.get_ylim()[1] > table["height"].max()
    assert len({tuple(dots.get_edgecolor()[0]) for dots in ax.collections}) == 2


@pytest.mark.parametrize("ending", [".csv", ".json"])
def test_a_written_table(table, tmp_path, ending):
    ecrec.write(table, path := tmp_path / f"table{ending}")
    assert series(plot.heights(path)) == series(plot.heights(table))


def test_a_table_that_went_through_pandas(table):
    again = pd.read_csv(io.StringIO(table.to_csv()))
    found = series(plot.heights(again))
    assert found.keys() == {"solved", "open", "unknown"}
    assert found["solved"] == list(map(pytest.approx, series(plot.heights(table))["solved"]))


def test_the_axis_is_the_parameter_that_varies():
    table = ecrec.table("concordant", {"row": [7, 8, 9], "M": [1, 1, 1], "N": [7, 10, 11]})
    assert plot.heights(table).axes[0].get_xlabel() == "N"
    assert [x for x, _ in series(plot.heights(table, x="row"))["solved"]] == [7, 8, 9]


def test_torsion_and_solutions_that_are_too_large():
    assert series(plot.heights(ecrec.table("knight", [10])))["solved"] == [[10, 0]]
    table = ecrec.table("fruit", [4, 6], positive=True, max_digits=100)
    assert series(plot.heights(table))["too_large"] == [[6, table["height"][1]]]


@pytest.mark.parametrize(
    ("values", "places"),
    [
        ([10**400 + i for i in (0, 1, 5)], [0, 1, 5]),
        ([-(10**400), 9, 10**5000], [-400, 1, 5000]),
        ([10**30], [0]),
    ],
    ids=["close", "spread", "one"],
)
def test_parameters_beyond_floats(values, places):
    figure = plot.heights(ecrec.table("bisector_altitude", values))
    figure.savefig(io.BytesIO(), dpi=30)
    assert [x for x, _ in series(figure)["solved"]] == pytest.approx(places)
    assert len(figure.axes[0].get_xlabel()) < 60


def test_errors(table):
    with pytest.raises(ValueError, match="no column status"):
        plot.heights(pd.DataFrame({"N": [1]}))
    with pytest.raises(ValueError, match="no column n; did you mean N"):
        plot.heights(table, x="n")
    with pytest.raises(ValueError, match="no row with a number"):
        plot.heights(table.iloc[:0])
    with pytest.raises(TypeError, match="not a list"):
        plot.heights([1])
