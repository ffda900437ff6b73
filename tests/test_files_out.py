import csv
import datetime
import errno
import json
import os
import pickle
import shutil
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecrec
from ecrec.exact import exact
from ecrec.formats import workbook

ENDINGS = [".csv", ".json", ".parquet", ".xlsx", ".tex", ".md"]
HOSTILE = [
    *["=cmd|' /C calc'!A0", "+1+1", "-x", "@SUM(A1)", "\t=1", "'", "''", "'=1", "'tis", "", " "],
    *["a & b", "50%", "a|b", "\\", "\\\\", "a\\", r"\input{x}", "$x$", "#1", "~^_{}", "[1]", "*"],
    *["two\nlines", "a\r\nb", "\r", "\0\x1b", '"', '"5"', "a,b;c", " padded ", "<br>", "&#32;"],
    *["2024-03-02", "3/2", "007", "12", "-5", "1e5", "1.0", "True", "nan", "None", "NA", "#N/A"],
    *["(1, 2)", "O", "_x0041_ _x000D_", "[see #1 on the sheet long]", "-->", "---"],
    *["é ß λ 数 🙂", "\u2028"],
    *["^^M", r"\ecrecsee{1}", 'ecrec {"format": 1}', "sep=;", "\ufeff", "x" * 300],
]


def sum_product(name="sum_product", curve="u^3 + (N*u + 4*N)^2"):
    return ecrec.Problem(
        name,
        parameters="N",
        unknowns="x y z",
        equations=["x + y + z = N", "x*y*z = N"],
        nonzero=["x", "y", "z"],
        curve=curve,
        recover={"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    )


def assert_reads_back(table, path):
    ecrec.write(table, path)
    back = ecrec.read(path)
    pd.testing.assert_frame_equal(back, table, check_exact=True)
    assert back.attrs == table.attrs
    for (_, old), (_, new) in zip(table.items(), back.items(), strict=True):
        assert [x is None for x in old] == [x is None for x in new]
    return back


@pytest.fixture(scope="module")
def long_table():
    table = ecrec.table("congruent", [5, 6])
    # Scaling a triangle by k scales its area by k^2.
    k = 7**120_000
    table["point"] = None
    for name in "Nabh":
        table.at[0, name] = exact(table[name][0] * k ** (1 + (name == "N")))
    return table


@pytest.fixture(scope="module")
def hostile_table():
    values = [5, "x", Fraction(3, 2), None, 0.1, 157, 1, 0, "12", (1, 2), -6]
    count = len(HOSTILE)
    frame = pd.DataFrame({"N": pd.Series((values * count)[:count], dtype=object)})
    frame["=note & 100%"] = HOSTILE
    frame["text"] = pd.Series([None, *HOSTILE[1:]], dtype=object)
    frame["mixed"] = pd.Series([12, *HOSTILE[:-1]], dtype=object)
    return ecrec.table("congruent", frame.set_axis(pd.Index(HOSTILE, name="key")))


@pytest.mark.parametrize("ending", ENDINGS)
class TestWhatIsWrittenReadsBackEqual:
    def test_a_table(self, ending, tmp_path):
        table = ecrec.table("knight", [*range(-3, 15), "7/2"])
        back = assert_reads_back(table, tmp_path / f"t{ending}")
        assert (back["point"][14] + back["point"][14]).curve == table["point"][14].curve
        assert ecrec.verify(tmp_path / f"t{ending}").checked == sum(table["status"] == "solved")

    def test_hostile_text_and_error_rows(self, ending, tmp_path, hostile_table):
        assert {"error", "solved", "no_solution"} <= set(hostile_table["status"])
        assert_reads_back(hostile_table, tmp_path / f"t{ending}")

    def test_empty_tables(self, ending, tmp_path):
        assert_reads_back(ecrec.table("fruit", [], positive=True), tmp_path / f"t{ending}")
        assert_reads_back(ecrec.search("congruent", [1]), tmp_path / f"t{ending}")

    def test_searches(self, ending, tmp_path):
        hits = ecrec.search("euler_brick", ["5/2", 2], bound=6, max_digits=20)
        assert len(hits)
        assert hits.attrs["incomplete"]
        assert_reads_back(hits, tmp_path / f"t{ending}")
        assert ecrec.verify(tmp_path / f"t{ending}").checked == len(hits)
        assert_reads_back(ecrec.searches.run("multigrades", size=3), tmp_path / f"t{ending}")

    def test_a_hundred_thousand_digits(self, ending, tmp_path, long_table):
        limits = sys.get_int_max_str_digits(), csv.field_size_limit()
        assert len(str(long_table["a"][0])) > 100_000
        back = assert_reads_back(long_table, tmp_path / f"t{ending}")
        assert str(back["N"][0]) == str(long_table["N"][0])
        assert ecrec.verify(back)
        assert limits == (sys.get_int_max_str_digits(), csv.field_size_limit())

    def test_points_keep_their_curves(self, ending, tmp_path):
        table = ecrec.table(sum_product("knight"), [6, 7, 1])
        curve = ecrec.Curve([0, 0, 1, -1, 0])
        table["other"] = [curve.point(0, 0) * 9, curve.identity(), (1, 2)]
        assert_reads_back(table, tmp_path / f"t{ending}")
        without_parameters = ecrec.table("congruent", [5, 6])[["h", "point"]]
        assert_reads_back(without_parameters, tmp_path / f"t{ending}")

    def test_every_dtype(self, ending, tmp_path):
        times = pd.to_datetime(["2024-03-02 10:00:00.5", None])
        table = pd.DataFrame(
            {
                "int64": [2**63 - 1, -5],
                "uint8": np.array([0, 255], dtype="uint8"),
                "Int64": pd.array([None, 2**60 + 1], dtype="Int64"),
                "float": [0.1 + 0.2, -np.inf],
                "float32": np.array([0.1, np.nan], dtype="float32"),
                "boolean": pd.array([None, True], dtype="boolean"),
                "string": pd.array(["1", None], dtype="string"),
                "gaps": ["a", np.nan],
                "category": pd.Categorical(["b", None], ["c", "b"], ordered=True),
                "time": times,
                "zoned": times.tz_localize("Europe/Paris"),
                "span": pd.to_timedelta(["-1s", None]),
                "date": [datetime.date(2024, 3, 2), None],
                "decimal": [Decimal("0.10"), None],
                "lists": [[1, Fraction(1, 2)], ["a", {"b": 1.5}]],
                "rank": ["first", "second"],
                "ecrec": [1e300, 5e-324],
                7: [True, 1.5],
                "": [1j, 2],
            }
        )
        assert_reads_back(table, tmp_path / f"t{ending}")
        assert_reads_back(table[["rank", "date", "rank"]], tmp_path / f"t{ending}")

    def test_every_index(self, ending, tmp_path):
        table, path = ecrec.table("congruent", [5, "3/2", 7]), tmp_path / f"t{ending}"
        for indexed in (
            table[table["status"] == "solved"],
            table.iloc[::-1],
            table.set_index("N", drop=False),
            table.set_index(["status", "N"]),
            table.set_axis(pd.date_range("2024-01-01", periods=3)),
            table.set_index("N"),
        ):
            assert_reads_back(indexed, path)
        assert ecrec.verify(path)

    @settings(max_examples=25)
    @given(data=st.data())
    def test_any_cells(self, ending, tmp_path_factory, data):
        texts = st.text() | st.text("'\"=-\\|&%$_x0 \n\r,;{}[]()<>") | st.sampled_from(HOSTILE)
        values = st.none() | texts | st.integers() | st.fractions() | st.floats() | st.booleans()
        rows = data.draw(st.lists(st.tuples(values, st.none() | texts), max_size=8))
        labels = data.draw(st.lists(texts, min_size=2, max_size=2))
        table = pd.DataFrame(rows, columns=labels, dtype=object).reset_index(drop=True)
        assert_reads_back(table, tmp_path_factory.getbasetemp() / f"any{ending}")


def test_other_tools_read_the_files(tmp_path):
    table = ecrec.table("congruent", [1, 157])
    readers = {
        "t.csv": lambda path: pd.read_csv(path, dtype={"h": str}),
        "t.json": lambda path: pd.DataFrame(json.loads(path.read_text())),
        "t.xlsx": pd.read_excel,
        "t.parquet": lambda path: pq.read_table(path).to_pandas(),
    }
    for name, reader in readers.items():
        ecrec.write(table, tmp_path / name)
        plain = reader(tmp_path / name)
        assert list(plain.columns[: table.shape[1]]) == list(table.columns)
        assert (list(plain["rank"]), list(plain["proved"])) == ([0, 1], [True, True])
        assert Fraction(plain["h"][1]) == table["h"][1]
        assert plain["height"][1] == pytest.approx(table["height"][1])


def test_no_cell_of_a_spreadsheet_is_a_formula_or_a_date(tmp_path, hostile_table):
    ecrec.write(hostile_table, tmp_path / "t.xlsx")
    cells = [x for page in openpyxl.load_workbook(tmp_path / "t.xlsx") for row in page for x in row]
    assert {cell.data_type for cell in cells if cell.value is not None} == {"s", "n", "b"}
    assert not any(cell.is_date for cell in cells)
    assert all(abs(cell.value) < 10**11 for cell in cells if isinstance(cell.value, int))
    assert {HOSTILE[0], "3/2", "2024-03-02", "41/6", "007", 157} <= {cell.value for cell in cells}
    ecrec.write(hostile_table, tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        rows = csv.reader(line.replace("\0", "") for line in file)
        risky = {x for row in rows for x in row if x.lstrip().startswith(tuple("=+-@"))}
    assert risky == {"-4", "-5", "-6"}


def test_long_cells_fit_in_a_spreadsheet(tmp_path, long_table):
    table = long_table.assign(note=["🙂" * 20_000, "\1" * 5000])
    assert_reads_back(table, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    texts = [x for page in book for row in page.values for x in row if isinstance(x, str)]
    assert max(len(text.encode("utf-16-le")) for text in texts) == 2 * 32_767
    pieces = [piece for key, piece in book["long"].values if key == "#1"]
    assert "".join(pieces) == str(table["N"][0])


def test_more_rows_than_a_spreadsheet_holds(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    with pytest.raises(ecrec.LimitError, match="use CSV"):
        ecrec.write(pd.DataFrame({"N": [1, 2, 3]}), tmp_path / "t.xlsx")
    assert not list(tmp_path.iterdir())


def test_markdown_and_latex_have_one_line_for_each_row(tmp_path):
    table = pd.DataFrame({"N": [Fraction(-3, 2)], "my_note": ["a|b & 5% \\x\n*"]})
    for name in ("t.md", "t.tex"):
        ecrec.write(table, tmp_path / name)
    assert (tmp_path / "t.md").read_text().splitlines()[:3] == [
        "| N | my_note |",
        "| --: | --- |",
        r"| -3/2 | a\|b \& 5% \\x<br>\* |",
    ]
    row = r"$-3/2$ & a\textbar{}b \& 5\% \textbackslash{}x\ecrecnewline{}{*} \\"
    assert {r"N & my\_note \\", row} <= set((tmp_path / "t.tex").read_text().splitlines())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_alone_and_in_a_paper(tmp_path, hostile_table, long_table):
    letters = pd.DataFrame({"letter": list(map(chr, range(0x400)))})
    for name, table in {"a": hostile_table, "b": long_table, "c": letters}.items():
        ecrec.write(table, tmp_path / f"{name}.tex")
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{longtable}"
        r"\begin{document}\input{a}\input{b}\input{c}\typeout{reached the end}\end{document}"
    )
    for name in ("a", "paper"):
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", name]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert run.returncode == 0, run.stdout[-1000:]
        assert (tmp_path / f"{name}.pdf").exists()
    assert b"reached the end" in run.stdout


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_full_disk_leaves_the_old_file(ending, tmp_path):
    resource = pytest.importorskip("resource")
    path, table = tmp_path / f"t{ending}", ecrec.table("congruent", range(1, 40))
    ecrec.write(table.head(1), path)
    old, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        with pytest.raises(OSError, match=path.name) as caught:
            ecrec.write(table, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.errno == errno.EFBIG
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (old, [path])


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_a_mode_are_kept(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.CSV"
    real.touch(0o600)
    link.symlink_to(real)
    ecrec.write(pd.DataFrame({"N": [5]}), str(link))
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)
    assert ecrec.read(real)["N"].tolist() == [5]


def test_wrong_destinations(tmp_path):
    table = pd.DataFrame({"N": [5]})
    with pytest.raises(ValueError, match=r"did you mean \.xlsx"):
        ecrec.write(table, tmp_path / "t.xls")
    with pytest.raises(OSError, match="folder"):
        ecrec.write(table, tmp_path / "absent" / "t.csv")
    with pytest.raises(TypeError, match="DataFrame and then a path"):
        ecrec.write("t.csv", table)


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_damaged_file_is_refused_or_fails(ending, tmp_path):
    path = tmp_path / f"t{ending}"
    ecrec.write(ecrec.table("congruent", [157]), path)
    whole = path.read_bytes()
    cut = whole.find(str(ecrec.solve("congruent", 157)["h"]).encode()) + 9
    for data in (b"", whole[: max(cut, 200)], bytes(range(256))):
        path.write_bytes(data)
        try:
            assert ecrec.verify(path).failures
        except ValueError as error:
            message = str(error)
        else:
            continue
        assert message.startswith(str(path))


def test_a_later_format_is_refused(tmp_path):
    ecrec.write(pd.DataFrame({"N": [5]}), path := tmp_path / "t.md")
    path.write_text(path.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(ValueError, match="later version"):
        ecrec.read(path)


def test_attrs_survive_pickling_and_parquet(tmp_path):
    table = ecrec.table(sum_product(), [6])
    table = ecrec.table(sum_product("mine"), table)
    assert ecrec.verify(pickle.loads(pickle.dumps(table.copy().iloc[::-1])))
    table[["status"]].to_parquet(tmp_path / "t.parquet")
    assert json.loads(json.dumps(table.attrs)) == {"problem": "mine", "positive": False}
    unpicklable = ecrec.table(sum_product("mine", lambda u, N: u**3 + (N * u + 4 * N) ** 2), [6])
    assert ecrec.verify(unpicklable)
    assert pickle.loads(pickle.dumps(unpicklable)).equals(unpicklable)
