import datetime
import io
import json
import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecrec
from ecrec import parameter_file, ranges
from ecrec.formats.delimited import split
from ecrec.numerals import number_in
from test_files_out import ENDINGS
from test_verify import run  # noqa: F401

HALF = Fraction(1, 2)


@pytest.fixture
def read(tmp_path):
    """Reads a file with this content: text, bytes, or the rows of each sheet of a workbook."""

    def read(content, problem="knight", choice=""):
        path = tmp_path / ("p.xlsx" if isinstance(content, dict) else "p.csv")
        if isinstance(content, dict):
            content = workbook(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return parameter_file.read_parameters(ecrec.problems.get(problem), f"{path}{choice}")

    return read


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "N\n5\n-12\n1000\n",
        "5\n-12\n1000",
        "sep=,\nN\n-\n5\n-12\n1000\n",
        "```csv\nN\n5\n-12\n1000\n```\n",
        "note,N\n# first,5\n# a comment, too\n% of them\0,-12\n,1000\n",
        "5\r-12\r1 000\r\x1a",
        " n \r\n\r\n5\r\n-12.0\r\n\r\n1\u202f000\r\n",
        "5, -12, 1000\n",
        "[5,-12,1000]",
        "5 -12 1000",
        "5,\n-12,\n1000,\n",
        "Values of N\n\n5\n-12\n1e3\n",
        "N up to 1000\n5\n-12\n1000\n",
        "# chosen at random\nN\n5  # easy\n# 6\n\u221212\n1'000\n",
        "Knight, second run\nexported 2024-03-02\n,\nid,N\n1,+5\n2,-12\n,\n3,1000\n",
        'sep=;\n"id";"N"\n1;5,0\n2;-12\n3;1.000\n',
        'id,N\n1,5.0\n2,-12\n3,"1,000"\n',
        "id\tN\t\n#1\t5\t\n#2\t-12\t\n#3\t1_000\t\n",
        "| id | N |\n|---|--:|\n| 1 | 5 |\n| 2 | -12 |\n| 3 | 1000 |\n",
        "id    N\n--  ----\n a     5\n b   -12\n c   1 000\n(3 rows)\n",
        "N note\n5 a long note\n-12 b\n1000\n",
        ",,\n,N,\n,'5,\n," + '"=""-12""",\n,\uff11\uff10\uff10\uff10,\n',
        "id,N\na,5\nid,N\nb,-12\nc,1000\nTotal,993\n\nSource: the survey\n",
        'note,N\n"two\nlines, ""quoted""",5\n5" wide,-12\n,1000\n',
    ],
)
def test_text_as_people_save_it(text, read):
    values = read(text)["N"].tolist()
    assert (values, set(map(type, values))) == ([5, -12, 1000], {int})


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding, read):
    frame = read("N;née\r\n1\u00a0000;5 € à Zoë\r\n".encode(encoding))
    assert frame.to_dict("list") == {"N": [1000], "née": ["5 € à Zoë"]}


@pytest.mark.parametrize(
    "text",
    [
        "M,N\n1,200\n3/2,-4\n",
        "n;m\n200;1\n-4;1,5\n",
        "1,200\n1.5,-4\n",
        "Pairs to try\n1 200\n1½ -4\n",
        "1\t200\n1 1/2\t-4\n",
        "# N M\n200 1\n-4 3/2\n",
        "N M note\n200 1\n-4 3/2\n",
        "Values of M and N\n1 200\n3/2 -4\n",
    ],
)
def test_several_parameters(text, read):
    frame = read(text, "concordant")
    assert frame[["M", "N"]].to_numpy().tolist() == [[1, 200], [3 * HALF, -4]]


def test_other_columns_stay_as_they_were_written(read):
    frame = read("id, N ,rank,when,X,id\n007,5,1.50, 3/2 ,=A1,NA\n008,6\n")
    assert list(frame.columns) == ["id", "N", "rank_given", "when", "X_given", "id_2"]
    assert frame.iloc[0].tolist() == ["007", 5, "1.50", " 3/2 ", "=A1", "NA"]
    assert frame.iloc[1, 2:].isna().all()


def test_exact_case_wins(read):
    assert read("C,c\n2,3\n", "equal_cube_sums").to_dict("list") == {"C_given": ["2"], "c": [3]}
    assert read("C\n2\n", "equal_cube_sums").to_dict("list") == {"c": [2]}
    assert read("n,N\n1,5\n").to_dict("list") == {"n": ["1"], "N": [5]}
    with pytest.raises(ValueError, match="no column is named c"):
        read("A,B,C,D\n1,2,3,4\n", "equal_cube_sums")


def test_ranges_in_cells(read):
    frame = read("M,N,note\n1..2,5..9:4,a\n3,4,b\n", "concordant")
    assert frame.to_numpy().tolist() == [
        *([m, n, "a"] for m in (1, 2) for n in (5, 9)),
        [3, 4, "b"],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('N\n5\n"1,000"\n', "line 3: N is '1,000', which is ambiguous; write 1 or 1000"),
        ("N\n1,000\n", "line 2: .*ambiguous"),
        ("id;N\n\n1;1.250\n", "line 3: N is '1.250', which is ambiguous; write 5/4 or 1250"),
        ("id;N\n1;2.5\n2;2,5\n3;1.000\n", "line 4: .*ambiguous"),
        ("N\n1 100/300\n", "line 2: .*mixed number"),
        ("N\n1.23457E+20\n", "line 2: .*rounded; write every digit"),
        ("N;x\n1,23457E+20;a\n", "line 2: .*rounded"),
        ("N\n5\n02-Mar\n", "line 3: .*date.*as text"),
        ("N\n3/2/2024\n", "line 2: .*date"),
        ('a,N\n"x\ny",5\nz,five\nw,6\nv,7?\n', "line 4: N must be .* not 'five' .see also line 6"),
        ("N\n5\n1O\n", "line 3: .*'1O'"),
        ("N\n5\n\nabc\n", "line 4: .*'abc'"),
        ("1O\n5\n", "line 1: .*'1O'"),
        ("N\n10²\n", "line 2"),
        ("N\n5\n#N/A\n", "line 3"),
        ("id,N\n#1,5\n#2,six\n#3,7\n", "line 3: .*'six'"),
        ("N\n1/0\n", "line 2: .*denominator 0"),
        ("id,N\n1,5\n2,\n3,6\n", "line 3: N is missing"),
        ("N,note\n1,000,a\n5,b\n", "line 2: .*more cells"),
        ("N\n1  000\n", "line 2: "),
        ("N note\n1 000 a\n5 b\n", "line 2: .*more cells"),
        ("id,value\n1,5\n", "line 1: no column is named N in 'id, value'"),
        ("M\n5\n", "line 1: no column is named N"),
        ("N,N\n1,5\n", "line 1: columns 1 and 2 are both named N"),
        ("5\nN\n6\n", "line 1: .*above the header"),
        ("1,5\n2,6\n", "line 1: .*one number or several; add a header"),
        ("1 500\n2 600\n", "line 1: .*one number or several"),
        ("5,a\n6,b\n", "line 1: .*header"),
        ("N\n", "no values"),
        ("\n \n", "empty"),
        (b"\xd0\xcf\x11\xe0 and so on", "save it as xlsx"),
        (b"PK\x03\x04 and so on", "not a whole xlsx"),
        (b"\x7fELF\0\0\1\0\0\0\0\1", "not text"),
        ({"s": [["N"], [5], [datetime.date(2024, 3, 2)]]}, "'s': line 3: .*date 2024-03-02"),
        ({"s": [["N"], [123456789012345678901]]}, "line 2: .*rounded"),
        ({"s": [["N"], [1 / 3]]}, "line 2: .*rounded"),
        ({"s": [["N"], [True]]}, "line 2: .*not a number"),
        ({"s": [["N"], [5], ["=A2+1"]]}, "line 3: .*formula =A2.1, without a value"),
        ({"a": [["N"], [5]], "b": [["N"], [6]]}, "'a' and 'b' .* #a"),
    ],
)
def test_a_message_names_the_line_and_the_cause(content, message, read):
    with pytest.raises(ValueError, match=rf"p\.(csv|xlsx): .*{message}"):
        read(content)


def test_a_header_with_a_wrong_name_is_no_title(read):
    with pytest.raises(ValueError, match="line 1: no column is named M"):
        read("N,K\n1,2\n", "concordant")


def test_a_footer_is_not_dropped_silently(read, caplog):
    assert read("id,N\na,5\nTotal,5\n")["N"].tolist() == [5]
    assert "line 3 is taken for a footer: Total 5" in caplog.text


def test_workbooks(read):
    when = datetime.datetime(2024, 3, 2)
    rows = [
        ["My values"],
        [],
        [None, "n", "when"],
        [None, 12.0, when],
        [],
        [None, 0.1],
        [None, "3/2"],
    ]
    frame = read({"About": [["Read me"]], "Empty": [], "Data": rows})
    assert frame.to_dict("list") == {"N": [12, HALF / 5, 3 * HALF], "when": [when, None, None]}
    assert read({"a": [["N"], [5]], "b": [[6], [7]]}, choice="#b")["N"].tolist() == [6, 7]


def test_formulas_and_fractions_in_a_workbook(read):
    book = openpyxl.load_workbook(io.BytesIO(workbook({"s": [["N"], ["=2+3"], [1 / 3]]})))
    book["s"]["A3"].number_format = "# ?/?"
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v />").replace(b"<v/>", b"<v />")
            new.writestr(name, part.replace(b"<v />", b"<v>5</v>"))
    assert read(saved.getvalue())["N"].tolist() == [5, Fraction(1, 3)]


@pytest.mark.parametrize("ending", ENDINGS)
def test_what_was_written_can_be_fed_back(ending, tmp_path):
    frame = pd.DataFrame({"note": ["=a", "007", "c"], "c": [2, "x", HALF]}, index=[9, 8, 7])
    first, path = ecrec.table("equal_cube_sums", frame), tmp_path / f"t{ending}"
    ecrec.write(first, path)
    again = ecrec.table("equal_cube_sums", path)
    pd.testing.assert_frame_equal(again.drop(columns="seconds"), first.drop(columns="seconds"))


def test_a_written_file_that_a_spreadsheet_has_damaged(tmp_path):
    ecrec.write(ecrec.table("congruent", ["3/2"]), path := tmp_path / "t.csv")
    path.write_text(path.read_text().replace("\n3/2,", "\n1.23457E+20,"))
    with pytest.raises(ValueError, match=r"row 1: .*rounded"):
        ecrec.table("congruent", path)


def test_every_way_to_name_a_file(tmp_path, run, monkeypatch):  # noqa: F811
    monkeypatch.chdir(tmp_path)
    for name in ("p.csv", "values", "a=b.txt", "5"):
        (tmp_path / name).write_text("id;n\nx;5\ny;6\n")
    for source in ("p.csv", "values", tmp_path / "5"):
        assert ecrec.table("congruent", source)["h"].tolist() == [Fraction(41, 6), 5]
    assert ecrec.table("congruent", "5")["N"].tolist() == [5]
    assert set(ecrec.search("congruent", "p.csv", bound=1)["id"]) == {"x", "y"}
    for arguments in (["p.csv"], ["a=b.txt"], ["--in", "5"], ["--input", "values"]):
        code, out, _ = run("table", "congruent", *arguments, "--json")
        assert (code, [(x["id"], x["h"]) for x in json.loads(out)]) == (
            0,
            [("x", "41/6"), ("y", "5")],
        )
    assert run("table", "congruent", "p.csv", "7")[0] == 2
    code, _, err = run("table", "congruent", "absent.csv")
    assert (code, "absent.csv" in err, err.count("\n")) == (1, True, 1)


@pytest.mark.parametrize(("kind", "status"), [(KeyboardInterrupt, 130), (OSError, 1)])
def test_a_stopped_table_leaves_its_rows(kind, status, tmp_path, run, monkeypatch):  # noqa: F811
    interrupt = kind()
    interrupt.table = ecrec.table("congruent", [5])

    def interrupted(*arguments, **options):
        raise interrupt

    monkeypatch.setattr(ecrec, "table", interrupted)
    assert run("table", "congruent", "5", "--out", tmp_path / "t.csv")[0] == status
    assert ecrec.read(tmp_path / "t.csv").equals(interrupt.table)
    code, out, _ = run("table", "congruent", "5")
    assert (code, "41/6" in out) == (status, True)


def test_a_table_that_cannot_be_written_is_printed(tmp_path, run, monkeypatch):  # noqa: F811
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    code, out, err = run("table", "congruent", "5", "--out", tmp_path / "t.csv")
    assert (code, "41/6" in out, "No space" in err) == (1, True, True)


def test_long_numbers_and_the_limits_of_a_file(read, tmp_path, monkeypatch):
    assert str(read(f'N,note\n"{"7" * 200_000}",a\n')["N"][0]) == "7" * 200_000
    for cell in ("7" * 1_000_001, "7" * 4_000_000, "1e9999999", "1..1e8"):
        with pytest.raises(ecrec.LimitError, match="line 2"):
            read(f"N\n{cell}\n")
    for value in ("5\n", "5,"):
        with pytest.raises(ecrec.LimitError, match="rows"):
            read(value * (ranges.MAX_ROWS + 1000))
    with (tmp_path / "vast.csv").open("wb") as file:
        file.truncate(parameter_file.MAX_BYTES + 1)
    with pytest.raises(ecrec.LimitError, match="bytes"):
        ecrec.table("knight", tmp_path / "vast.csv")
    monkeypatch.setattr(parameter_file, "MAX_BYTES", 20_000)
    with pytest.raises(ecrec.LimitError, match="unpacks"):
        read({"s": [["N", "x" * 30_000], [5]]})


@given(st.integers(-(10**15), 10**15), st.sampled_from(",. '_\u00a0\u2009\u2019"), st.booleans())
def test_grouped_digits(n, group, has_half):
    mark = "," if group == "." else "."
    text = f"{n:,}".replace(",", group) + f"{mark}5" * has_half
    expected = n + has_half * (-HALF if n < 0 else HALF)
    assert number_in(text, "N", mark) == expected
    if group in ",." and 1000 <= abs(n) < 10**6 and not has_half:
        with pytest.raises(ValueError, match="ambiguous"):
            number_in(text, "N")
    else:
        assert number_in(text, "N") == expected


@given(st.lists(st.lists(st.text('a1 ,;"\n\r'), min_size=2, max_size=2)), st.sampled_from(",;\t"))
def test_splitting_agrees_with_pandas(rows, separator):
    text = pd.DataFrame(rows).to_csv(
        sep=separator, header=False, index=False, lineterminator="\r\n"
    )
    assert [row.cells for row in split(text, separator)] == rows


@given(st.text('Nn015 ,;.\t\n"#-/e\ufeff=', max_size=25) | st.binary(max_size=20))
def test_any_file_is_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    try:
        frame = parameter_file.read_parameters(ecrec.problems.get("knight"), path)
    except ValueError as error:
        frame = str(error)
    if isinstance(frame, str):
        assert frame.startswith(str(path))
    else:
        assert all(isinstance(x, int | Fraction) for x in frame["N"])
