import json
import re
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

import ecrec
from ecrec.cli import main
from test_files_out import ENDINGS, sum_product


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def table():
    return ecrec.table("congruent", [1, 5, 157])


def changed(text, position):
    return text[:position] + str((int(text[position]) + 1) % 10) + text[position + 1 :]


def test_a_correct_table(table):
    found = ecrec.verify(table)
    assert (bool(found), found.rows, found.checked, found.failures) == (True, 3, 2, ())
    assert str(found) == "congruent: checked 2 solutions in 3 rows, all correct"


@pytest.mark.parametrize("name", ["N", "a", "b", "h", "point"])
def test_any_changed_digit_fails(name, table):
    text = str(table[name][2])
    for digit in re.finditer("[0-9]", text):
        table.loc[2, name] = changed(text, digit.start())
        assert [failure.row for failure in ecrec.verify(table).failures] == [3]


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_changed_file_fails(ending, table, tmp_path, run):
    path = tmp_path / f"t{ending}"
    ecrec.write(table, path)
    assert run("verify", path)[:2] == (0, f"{ecrec.verify(table)}\n")
    right = str(table["h"][2])
    wrong = changed(right, 20)
    if ending == ".xlsx":
        book = openpyxl.load_workbook(path)
        next(cell for cell in book.active[4] if cell.value == right).value = wrong
        book.save(path)
    elif ending == ".parquet":
        pd.read_parquet(path).replace(right, wrong).to_parquet(path)
    else:
        path.write_text(path.read_text().replace(right, wrong))
    code, out, _ = run("verify", path)
    assert code == 1
    assert re.match(r"row 3 \(N = 157\): .* does not hold\n.*1 FAILED", out)
    code, out, _ = run("verify", path, "--json")
    report = json.loads(out)
    assert (code, report["ok"], report["checked"]) == (1, False, 2)
    assert [(x["row"], x["parameters"]) for x in report["failures"]] == [(3, {"N": "157"})]


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("a", None, "a must be an integer or a fraction, and is missing"),
        ("h", 41 / 6, "may have been rounded"),
        ("h", "Jun-41", "must be an integer or a fraction"),
        ("status", "no_solution", "status is 'no_solution'"),
        ("point", "nonsense", "not of the form (x, y)"),
        ("point", ecrec.Curve([0, 1]).point(2, 3), "not on the curve"),
    ],
)
def test_each_fault_is_named(name, value, reason, table):
    table.at[1, name] = value
    (failure,) = ecrec.verify(table).failures
    assert reason in failure.reason


def test_solved_needs_a_solution(table):
    table.loc[0, "status"] = "solved"
    assert [failure.row for failure in ecrec.verify(table).failures] == [1]


def test_positivity_is_checked_if_it_is_claimed(tmp_path, run):
    table = ecrec.table("fruit", [4])
    assert ecrec.verify(table)
    assert "not positive" in str(ecrec.verify(table, positive=True))
    claimed = ecrec.table("fruit", [4], positive=True)
    for name in "abc":
        claimed[name] = table[name]
    ecrec.write(claimed, tmp_path / "t.csv")
    assert run("verify", tmp_path / "t.csv")[0] == 1
    assert run("verify", tmp_path / "t.csv", "--no-positive")[0] == 0


@pytest.mark.parametrize("values", [[], [1, 2, "x"]])
def test_nothing_to_verify_is_no_success(values, tmp_path, run):
    ecrec.write(ecrec.table("congruent", values), tmp_path / "t.csv")
    assert not ecrec.verify(tmp_path / "t.csv")
    code, out, _ = run("verify", tmp_path / "t.csv")
    assert (code, "nothing to verify" in out) == (3, True)


def test_a_missing_column_is_an_error(table):
    with pytest.raises(ValueError, match="needs a column named h"):
        ecrec.verify(table.drop(columns="h"))


def test_a_table_that_lost_its_name(tmp_path, run):
    table = ecrec.table("knight", [11, 12, 14])
    merged = table.merge(pd.DataFrame({"N": [11, 12, 14], "note": list("abc")}))
    merged.attrs = {}
    assert ecrec.verify(merged).problem == "knight"
    table.to_csv(path := tmp_path / "t.csv")
    assert run("verify", path)[0] == 0
    path.write_text("N;X;Y;Z\n11;1;2;4\n")
    code, _, err = run("verify", path)
    assert (code, "--problem" in err) == (1, True)
    assert "does not hold" in run("verify", path, "--problem", "knight")[1]


def test_a_file_saved_again_by_other_programs(table, tmp_path):
    ecrec.write(table, path := tmp_path / "t.csv")
    plain = pd.read_csv(path).iloc[::-1].replace({True: "TRUE", False: "FALSE"})
    plain.to_csv(path, sep=";", decimal=",", encoding="utf-16", index=False)
    back = ecrec.read(path)
    assert back.attrs == table.attrs
    assert back.dtypes.equals(table.dtypes)
    assert list(back["point"]) == list(table["point"])[::-1]
    assert ecrec.verify(back).checked == 2


def test_a_problem_of_your_own(tmp_path, run):
    # It has the name of one in the catalogue, which must not be taken for it.
    mine, path = sum_product("knight"), tmp_path / "t.json"
    table = ecrec.table(mine, [6, 7])
    assert ecrec.verify(table)
    ecrec.write(table, path)
    with pytest.raises(ValueError, match="problem of your own"):
        ecrec.verify(path)
    assert ecrec.verify(path, problem=mine)
    source = tmp_path / "mine.py"
    source.write_text("from test_files_out import sum_product\nmine = sum_product('knight')\n")
    assert run("verify", path)[0] == 1
    assert run("verify", path, "--problem-file", source)[0] == 0


def test_the_derived_quantities_of_a_search():
    hits = ecrec.search("base_altitude", [5, 6], bound=1)
    assert ecrec.verify(hits, "base_altitude").checked == len(hits) > 0
    hits.loc[0, "area"] += Fraction(1, 10**30)
    assert "area is not" in str(ecrec.verify(hits, "base_altitude"))


@pytest.mark.parametrize("name", ecrec.problems.names())
def test_the_whole_catalogue_verifies(name, tmp_path):
    count = len(ecrec.problems.get(name).parameters)
    values = [tuple(n + 3 * i for i in range(count)) for n in (-1, 0, 1, 2, Fraction(5, 2), 7, 10)]
    table = ecrec.table(name, values, timeout=0.05, max_digits=1000)
    ecrec.write(table, tmp_path / "t.csv")
    back = ecrec.read(tmp_path / "t.csv")
    found = ecrec.verify(back)
    assert (found.checked, found.failures) == (sum(table["status"] == "solved"), ())
    assert back.equals(table)
