import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("matplotlib")

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("line", "out", "start", "title"),
    [
        ("curve knight N=-4", "a.png", b"\x89PNG", "knight, N = \N{MINUS SIGN}4"),
        ("curve -25 0 --scale stretched", "a.PDF", b"%PDF", "y² = x³"),
        ("curve [0,0,1,-7,6] --timeout inf", "a.jpg", b"\xff\xd8", "y² + y"),
        ("solution tiling_nu 1/5", "a.svg", b"<?xml", "tiling_nu, g = 1/5"),
    ],
)
def test_images_are_written(cli, line, out, start, title):
    code, output, _ = cli(f"plot {line} --out {out} --dpi 30 --json")
    assert code == 0
    assert json.loads(output)["title"].startswith(title)
    assert Path(json.loads(output)["out"]).read_bytes().startswith(start)


def test_the_manuals_commands_make_its_images(cli):
    page = (DOCS / "pictures.md").read_text()
    for line in re.findall(r"^    ecrec (.*)", page, re.MULTILINE):
        assert cli(line)[0] == 0, line
    made = {path.name for path in Path().glob("*.png")}
    assert made == {path.name for path in (DOCS / "images").iterdir()}
    assert made == set(re.findall(r"\(images/(.*?)\)", page))


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("solution knight 11 --out a.png", 1, "no triangle or tiling"),
        ("solution congruent 1 --out a.png", 1, "no solution to draw"),
        ("solution congruent 5 --out a.png --scale linear", 2, "--scale is no option"),
        ("curve knigt 5 --out a.png", 2, "did you mean knight"),
        ("curve 0 0 --out a.png", 2, "singular"),
        ("curve knight 11 --out a.txt", 2, "must end in"),
        ("curve knight 11 --out absent/a.png", 1, "folder"),
        ("curve knight 11", 2, "--out"),
        ("heights absent.csv --out a.png", 1, "absent.csv"),
        ("heights a.csv b.csv --out a.png", 2, "one file"),
    ],
)
def test_errors_take_one_line_and_write_nothing(cli, line, code, words):
    found, _, errors = cli(f"plot {line}")
    assert found == code
    assert words in errors
    assert errors.count("\n") == 1
    assert not list(Path().iterdir())


def test_without_matplotlib(monkeypatch):
    monkeypatch.undo()
    script = (
        "import sys; sys.modules['matplotlib'] = None; from ecrec.cli import main; "
        "main(['plot', 'curve', 'knight', '11', '--out', 'a.png'])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 1
    assert run.stderr == "ecrec: pictures need matplotlib: `pip install matplotlib`\n"
