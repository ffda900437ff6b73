"""A user's own problem: the code of its page, and --problem-file."""

import itertools
import json
import re
import runpy
from pathlib import Path

import pytest

import ecrec
from ecrec.cli import main

PAGE = Path(__file__).resolve().parents[1] / "docs" / "new-problem.md"
PUZZLE, MAPS = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)


def command(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code, *capsys.readouterr()


@pytest.fixture
def script(tmp_path):
    pytest.importorskip("sympy")
    path = tmp_path / "blend.py"
    path.write_text(PUZZLE, encoding="utf-8")
    return path


def test_the_page_leads_to_a_right_table(script):
    assert len(PUZZLE.splitlines()) < 30
    table = runpy.run_path(str(script), run_name="__main__")["table"].set_index("N")
    solved = table[table["status"] == "solved"]
    for N, (x, y, z) in solved[["x", "y", "z"]].iterrows():
        assert (x + y + z) * (x * x + y * y + z * z) == N * x * y * z != 0
    triples = itertools.combinations_with_replacement([n for n in range(-25, 26) if n], 3)
    ratios = (divmod((x + y + z) * (x * x + y * y + z * z), x * y * z) for x, y, z in triples)
    assert {N for N, rest in ratios if not rest and 1 <= N <= 30} <= set(solved.index)
    assert set(table["status"]) == {"solved", "no_solution"}


def test_the_pages_maps(tmp_path):
    path = tmp_path / "maps.py"
    path.write_text(MAPS, encoding="utf-8")
    names = runpy.run_path(str(path), {"ecrec": ecrec})
    assert names["y"] ** 2 == 2 * names["x"] ** 4 - 1
    assert names["x"].denominator > 1


def test_every_command_takes_the_file(script, capsys):
    option = ("--problem-file", script)
    assert "blend N" in command(capsys, "list", *option)[1]
    assert "N*x*y*z" in command(capsys, *option, "show", "blend")[1]
    code, out, _ = command(capsys, "solve", "blend", 12, "--positive", "--json", *option)
    assert (code, sorted(json.loads(out)["solution"].values())) == (0, ["1", "1", "2"])
    assert "3 rows" in command(capsys, "table", "blend", "10..12", *option)[2]
    assert (
        "1 hits"
        in command(capsys, "search", "blend", 12, "--zero", "x - y", "--positive", *option)[2]
    )
    assert command(capsys, "families", "blend", "--no-search", *option)[0] == 0
    assert command(capsys, "solve", "congruent", 6, *option)[0] == 0
    assert "did you mean blend" in command(capsys, "show", "blent", *option)[2]
    assert command(capsys, "show", "blend")[0] == 2


WRONG_MAP = """import ecrec
print("noise")
mine = ecrec.Problem("mine", parameters="N", unknowns="x y", equations="y^2 = x^3 + N",
                     curve="u^3 + N", recover={"x": "u", "y": "v + 1"})
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "declares no problem"),
        ("x = 1\nx/0", "line 2: ZeroDivisionError"),
        ("def", "SyntaxError"),
        ("raise SystemExit", "SystemExit"),
        (WRONG_MAP, "does not give solutions"),
        (WRONG_MAP.replace("v + 1", "sqrt(v^2) + 1"), "does not give solutions"),
    ],
)
@pytest.mark.parametrize("verb", ["solve", "search"])
def test_a_bad_file_gets_a_clear_error(tmp_path, capsys, verb, text, message):
    path = tmp_path / "mine.py"
    path.write_text(text, encoding="utf-8")
    code, out, err = command(capsys, verb, "mine", 17, "--problem-file", path)
    assert (code, out) == (1, "")
    assert message in err
