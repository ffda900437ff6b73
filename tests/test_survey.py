"""`ecrec survey`, its Python entry point, and the scripts that users write for it."""

import json
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import ecrec
from ecrec import survey
from ecrec.cli import main
from ecrec.survey import Column, Figure, Sweep
from ecrec.survey.scope import UNSOLVED


@pytest.fixture
def command(capsys):
    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["survey", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return command


@pytest.fixture
def script(tmp_path):
    def script(text):
        path = tmp_path / "mine.py"
        path.write_text(f"from ecrec.survey import *\n{text}\n")
        return path

    return script


def computed(table, sweep=None):
    return {figure.label: figure for figure in table.compute(sweep or Sweep())}


class Interrupted(Sweep):
    """The rows at `values` have no time at all."""

    def __init__(self, *values):
        super().__init__()
        self.values = values

    def table(self, problem, values, **options):
        table = super().table(problem, values, **options)
        hurried = super().table(problem, values, timeout=0, **options)
        return table.mask(table["N"].isin(self.values), hurried, axis=0).astype(table.dtypes)


def test_importing_the_package_loads_only_the_records():
    code = "import sys, ecrec.survey; print([m for m in sys.modules if 'ecrec.survey.' in m])"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == "['ecrec.survey.records']\n"
    assert all(callable(getattr(survey, name)) for name in survey.__all__)
    assert not hasattr(survey, "nothing")


@pytest.mark.parametrize(
    ("ours", "printed", "verdict"),
    [
        (106.57, "107", "agrees"),
        (5101.28, "5101.2", "agrees"),
        (103.4, "103", "agrees"),
        (103.4, "103.0", "near"),
        (1434.0, "1430", "agrees"),
        (3580.0, "3578", "near"),
        (134.0, "130", "differs"),
        (None, "130", "differs"),
        (134.0, None, "unprinted"),
    ],
)
def test_heights_agree_to_the_printed_digits(ours, printed, verdict):
    assert Figure.height("h", ours, printed).verdict == verdict


@pytest.mark.parametrize(
    ("printed", "unsettled", "verdict"),
    [
        (5, 0, "agrees"),
        (6, 0, "differs"),
        (5, 1, "unsettled"),
        (6, 1, "unsettled"),
        (7, 1, "differs"),
        (4, 1, "differs"),
        (None, 1, "unsettled"),
    ],
)
def test_unsettled_rows_decide_no_count(printed, unsettled, verdict):
    assert Figure.count("n", 5, printed, unsettled=unsettled).verdict == verdict


def test_ranks_of_the_congruent_curves():
    # The congruent numbers to 41 are classical; 34 and 41 have rank 2, and 0 is singular.
    congruent = "5 6 7 13 14 15 20 21 22 23 24 28 29 30 31 34 37 38 39 41"
    figures = computed(survey.ranks("congruent", "0..41", counts=(21, 18, 3), largest="5:1"))
    assert [figures[x].ours for x in ("curves", "rank 0", "rank 1")] == [41, 21, 18]
    assert figures["rank 1"].verdict == "agrees"
    assert (figures["rank 2 or more"].ours, figures["rank 2 or more"].verdict) == (2, "differs")
    assert figures["largest height at"].verdict == "differs"
    # The generator (-3, 9) for N = 6 has height 0.8886 in PARI. N = 24 has the same curve.
    assert figures["least height"].ours == pytest.approx(0.8886 / 2, abs=1e-4)
    assert figures["least height at"].ours == (6,)
    tie = computed(survey.ranks("congruent", iter([6, 24]), least="24:0.44"))
    assert tie["least height at"].verdict == "agrees"
    assert computed(survey.solvable("congruent", "1..41", congruent))["N"].verdict == "agrees"


def test_rows_without_a_rank_are_counted_apart():
    table = survey.ranks("congruent", "1..7", counts=(4, 3, 0), mean="0.9", largest="7:1.49")
    figures = computed(table, Interrupted(3, 7))
    assert [figures[x].ours for x in ("rank 0", "rank 1", "rank not settled")] == [3, 2, 2]
    assert {x.verdict for label, x in figures.items() if label != "curves"} == {"unsettled"}


def test_open_rows_leave_lists_and_heights_unsettled():
    listed = computed(survey.solvable("congruent", "1..7", "5 6 7"), Interrupted(7))["N"]
    assert (listed.ours, listed.verdict, listed.note) == ((5, 6), "unsettled", "not settled: 7")
    wrong = computed(survey.solvable("congruent", "1..7", "3 6 7"), Interrupted(7))["N"]
    assert wrong.verdict == "differs"
    assert wrong.note == "only ours: 5; only printed: 3; not settled: 7"
    figures = computed(survey.heights("congruent", "0:1 3:1 6:0.44 7:1.49"), Interrupted(7))
    assert [(x.verdict, x.note) for x in figures.values()] == [
        ("differs", "singular"),
        ("differs", "rank 0"),
        ("agrees", ""),
        ("unsettled", ""),
    ]


@pytest.mark.parametrize(
    "name",
    [
        "knight",
        "sum_product",
        "concordant_n_squared.conductors",
        "altitude_base.isogeny",
        "euler_brick",
    ],
)
def test_no_time_never_makes_a_difference(name):
    verdicts = set(survey.run(name, timeout=0)["verdict"])
    assert "unsettled" in verdicts
    assert not verdicts & {"differs", "near"}


def test_a_height_on_an_isogenous_curve_is_that_of_its_generator():
    column = Column("2-isogenous", "u^3 + 4*N^2*u", "5")
    (generator,) = ecrec.Curve([100, 0]).mordell_weil().generators
    figure = computed(survey.heights("congruent", column))["N = 5, 2-isogenous"]
    assert figure.ours == pytest.approx(generator.height() / 2, rel=2e-6)


def test_heights_have_six_digits_at_a_large_conductor():
    (generator,) = ecrec.solve("product_minus_plus", 863).curve.mordell_weil().generators
    listed = computed(survey.heights("product_minus_plus", "863"))["N = 863"]
    largest = computed(survey.ranks("product_minus_plus", "860..865"))["largest height"]
    assert [listed.ours, largest.ours] == pytest.approx([generator.height() / 2] * 2, rel=2e-6)


def test_a_printed_solution_is_sought_among_ours():
    printed = {6: "3 2 1", 7: "-2527/120 1600/57 -9/760", 9: "1 2 3", 5: "1 2 3", 14: None}
    figures = list(computed(survey.solutions("sum_product", printed, first=3)).values())
    assert [x.verdict for x in figures] == ["agrees", "agrees", "differs", "differs", "unprinted"]
    assert figures[1].note == "number 2 by height"
    assert [x.ours and sum(x.ours) for x in figures] == [6, 7, 9, None, 14]


def test_the_tables_of_unsolved_values_hold_them_all():
    class Asked(Sweep):
        def ranks(self, problem, values, curve=None):
            asked.setdefault(problem.name, set()).update(n for (n,) in values)
            return super().ranks(problem, values, curve)

    asked = {}
    for table in survey.tables("unsolved"):
        computed(table, Asked(timeout=0))
    assert asked == {name: set(values) for name, values in UNSOLVED.items()}


def test_the_printed_figures_are_the_reference(reference):
    keys = {"rank 0": "rank0", "rank 1": "rank1", "rank 2 or more": "rank2plus"}
    keys |= {"mean height": "mean_height", "largest height": "max_height"}

    class Empty(Sweep):
        def ranks(self, problem, values, curve=None):
            return super().ranks(problem, [], curve)

    for path in (reference / "paper" / "problems").glob("*.json"):
        if printed := json.loads(path.read_text()).get("rank_table"):
            figures = computed(survey.tables(f"{path.stem}.ranks")[0], Empty())
            ours = {key: figures[label].printed for label, key in keys.items()}
            assert {key: x and float(x) for key, x in ours.items()} == {k: printed[k] for k in ours}


def test_choosing_tables():
    def names(*wanted):
        return [table.name for table in survey.tables(*wanted)]

    assert names("knight") == names("6.2") == ["knight.ranks", "knight.example"]
    assert names("knight.example", "two_cubes") == ["two_cubes.ranks", "knight.example"]
    assert names(6) == names("cubics")
    assert names() == names("all") == names(*range(3, 10)) == list(dict.fromkeys(names()))
    assert len(names("unsolved")) == len(UNSOLVED)


def test_options_reach_each_table(monkeypatch, command):
    seen, table = [], ecrec.table

    def spy(*arguments, store=None, **options):
        seen.append((str(store), options["timeout"], options["threads"]))
        return table(*arguments, **options)

    monkeypatch.setattr(ecrec, "table", spy)
    assert command("knight.example", "--store", "w.db", "--timeout", 70, "--threads", 1)[0] == 0
    survey.run("knight.example", store="w.db", timeout=70, threads=1)
    assert seen == [("w.db", 70, 1)] * 2
    with pytest.raises(TypeError, match="did you mean timeout"):
        survey.run("knight.example", timeot=1)


def test_a_store_keeps_each_curve_of_a_table_apart(tmp_path):
    store = tmp_path / "work.db"
    plain = survey.run("base_altitude.unsolved")
    survey.run("base_altitude.unsolved", store=store)
    stored = survey.run("base_altitude.unsolved", store=store)
    assert store.stat().st_size > 0
    assert list(stored["verdict"]) == list(plain["verdict"])
    assert list(stored["ours"]) == pytest.approx(list(plain["ours"]), rel=1e-4)


def test_the_text_marks_differences(command):
    code, out, _ = command("base_altitude.unsolved")
    lines = [line.split() for line in out.splitlines()]
    assert code == 0
    assert ["N", "=", "683", "471.3", "471"] in lines
    assert [x for x in lines if x[:1] == ["*"]] == [
        ["*", "N", "=", "947,", "2-isogenous", "191.7", "182"]
    ]
    assert "27 agree, 0 within 1% (~), 1 differ" in out
    assert "683" not in command("base_altitude.unsolved", "--differences")[1]


def test_json(command):
    rows = json.loads(command("sum_product.solutions", "knight.example", "--json")[1])
    assert sorted(rows[1]["ours"]) == ["4/3", "7/6", "9/2"]
    assert rows[-1] == {
        "table": "knight.example",
        "section": "6.2",
        "label": "N = 48",
        "ours": pytest.approx(5.3649, abs=1e-4),
        "printed": "5.4",
        "verdict": "agrees",
        "note": "",
    }
    listed = json.loads(command("--list", "--json")[1])
    assert len(listed) == len(command("--list")[1].splitlines()) == len(survey.tables())


@pytest.mark.parametrize("section", range(3, 10))
def test_a_copy_of_each_script_declares_its_tables(section, command, tmp_path):
    path = tmp_path / "copy.py"
    path.write_text(command("--source", section)[1])
    assert command("--list", "--script", path)[1] == command("--list", section)[1]
    assert json.loads(command("--source", section, "--json")[1]) == {"source": path.read_text()}


def test_an_edited_copy_runs(command, script):
    old = '"knight", "1..999", curves=997, counts=(439, 494, 64)'
    path = script(survey.source("knight").replace(old, '"knight", "10..14"'))
    rows = json.loads(command("--script", path, "knight.ranks", "--json")[1])
    assert [row["ours"] for row in rows[:4]] == [5, 3, 2, 0]


def test_a_script_with_its_own_problem_and_lines(command, script):
    path = script("""
import ecrec
print("noise")
mine = ecrec.Problem("mine", parameters="N", unknowns="x y", equations="y^2 = x^3 + N",
                     curve="u^3 + N", recover={"x": "u", "y": "v"})
def torsion(sweep):
    print("noise")
    yield Figure.count("order", sweep.ranks(mine, [1])["torsion"][0], 6)
TABLES = [ranks(mine, range(1, 4)), Table(mine, "torsion", "Torsion", torsion)]
""")
    rows = json.loads(command("--script", path, "--json")[1])
    assert [row["ours"] for row in rows[:4]] == [3, 1, 2, 0]
    assert rows[-1]["verdict"] == "agrees"
    assert list(survey.run("torsion", script=path)["ours"]) == [6]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "declares no table"),
        ("TABLES = [1]", "holds a int"),
        ("TABLES = [", "SyntaxError"),
        ("TABLES = [ranks('nite')]", "line 2: UnknownProblem"),
        ("TABLES = [ranks('knight', counts=(1, 2))]", "three numbers"),
        ("TABLES = [ranks('knight'), ranks('knight')]", "knight.ranks twice"),
        ("TABLES = [ranks('knight', ['x'])]", "'x'"),
        ("TABLES = [ranks('knight', [11], mean='big')]", "decimal number, not 'big'"),
        ("TABLES = [solvable('concordant', [(1, 2)])]", "one parameter"),
        ("TABLES = [hits('euler_brick', 'euler_bricks', 'L Q', size=7)]", "Q"),
        ("TABLES = [Table('knight', 'k', '', lambda sweep: [1])]", "must yield a Figure"),
        ("TABLES = [Table('knight', 'k', '', lambda sweep: 1/0)]", "line 2: ZeroDivisionError"),
    ],
)
def test_a_faulty_script_gets_one_line(command, script, text, words):
    code, _, error = command("--script", script(text))
    assert (code, error.count("\n")) == (1, 1)
    assert words in error


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("knigt", "did you mean knight"),
        ("fruit", "no table for the problem fruit"),
        ("--source ranks", "several scripts"),
        ("--source knight leech", "one name"),
        ("--script absent.py", "does not exist"),
        ("knight --timeout nan", "timeout"),
    ],
)
def test_bad_usage(command, line, words):
    code, out, error = command(*line.split())
    assert (code, out) == (2, "")
    assert words in error


def test_the_manual_is_what_the_command_does(command, script):
    page = (Path(__file__).parents[1] / "docs" / "survey.md").read_text("utf-8")
    assert textwrap.indent(command("quadrics_pm_nxy_1")[1], "    ") in page
    example = page.rpartition("```python\n")[2].partition("```")[0]
    figures = survey.run(script=script(example))
    assert set(figures["verdict"]) == {"agrees", "unprinted"}
    assert list(figures["ours"][-2:]) == [81, 134]
