import csv
import json
import signal
import subprocess
import sys

import pytest

from ecrec.cli import main


@pytest.fixture
def run(capsys):
    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("list", 0, "Knight's problem"),
        ("show knight", 0, "v^2 = u^3"),
        ("show knight --latex", 0, r"\begin{aligned}"),
        ("solve congruent 5", 0, "h = 41/6"),
        ("solve knight -4", 0, "solved"),
        ("solve fruit N=-5/2", 0, "solved"),
        ("solve concordant N=97 M=74 --timeout 0", 4, "M = 74, N = 97"),
        ("solve congruent 3", 3, "no_solution"),
        ("solve fruit 178 --positive", 4, "too_large"),
        ("table knight -5..-3 11", 0, "-4       solved"),
        ("curve [0,0,1,-7,6]", 0, "5077"),
        ("curve -25 0", 0, "800"),
        ("curve [1e1000,1] --timeout 0.3", 0, "rank bounds"),
    ],
)
def test_answers_and_exit_codes(run, line, code, words):
    status, out, _ = run(line)
    assert (status, words in out) == (code, True)


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("solve knigt 3", 2, "did you mean knight"),
        ("solve knight", 2, "no value for N"),
        ("solve knight x", 2, "must be an integer or a fraction"),
        ("solve knight N=1 N=2", 2, "twice"),
        ("solve knight 3 --timout 1", 2, "did you mean --timeout"),
        ("solve knight 3 --method decent", 2, "did you mean descent"),
        ("solve concordant 1 2 --positive", 1, "no condition"),
        ("table knight 9..1", 2, "empty"),
        ("table knight 1..1000000000000", 2, "rows"),
        ("table knight 1..9 --out t.doc", 2, ".csv"),
        ("table knight 1..9 --out no/such/t.csv", 1, "folder"),
        ("curve [0,0]", 2, "singular"),
    ],
)
def test_errors_take_one_line(run, line, code, words):
    status, out, err = run(line)
    assert (status, out, err.count("\n"), words in err) == (code, "", 1, True)


def test_json_carries_exact_numbers_as_strings(run):
    assert json.loads(run("solve congruent 5 --json")[1])["solution"]["h"] == "41/6"
    assert json.loads(run("curve [0,0,1,-1,0] --json")[1])["conductor"] == "37"
    assert json.loads(run("show fruit --json")[1]) in json.loads(run("list --json")[1])


def test_a_parameter_may_be_long(run):
    n = "6" + "00" * 2500
    status, out, _ = run(f"solve congruent {n} --json")
    assert (status, json.loads(out)["solution"]["h"]) == (0, "5" + "0" * 2500)


def test_tables_are_written(run, tmp_path):
    for name in ("t.csv", "t.json"):
        assert run(f"table congruent 3..7:2 --out {tmp_path / name}")[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["t.csv", "t.json"]
    rows = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    assert [(row["rank"], row["h"]) for row in rows] == [("0", ""), ("1", "41/6"), ("1", "337/60")]
    rows = json.loads((tmp_path / "t.json").read_text())
    assert [(row["N"], row["rank"], row["h"]) for row in rows[:2]] == [
        ("3", 0, None),
        ("5", 1, "41/6"),
    ]


def test_a_solution_needs_neither_pandas_nor_numpy():
    code = "import sys, ecrec.cli; ecrec.solve('knight', 11); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"ecrec", "pandas", "numpy"}.intersection(modules) == {"ecrec"}


@pytest.mark.parametrize("command", ["solve", "table"])
def test_ctrl_c_stops_a_search_without_a_limit(command):
    # The rank of this curve is logged at once, and its generator is far out of reach.
    arguments = [command, "congruent", "1000000007", "--timeout", "inf", "--method", "search", "-v"]
    with subprocess.Popen(
        [sys.executable, "-m", "ecrec", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stderr.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            assert process.stderr.read().endswith("ecrec: interrupted\n")
        finally:
            process.kill()
