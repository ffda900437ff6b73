import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ecrec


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
def test_answers_and_exit_codes(cli, line, code, words):
    status, out, _ = cli(line)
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
        ("slove knight 3", 2, "did you mean solve"),
        ("knight 3", 2, "did you mean `ecrec solve knight`"),
        ("--json list", 2, "options go after it"),
        ("solve knight 3 --no-progres", 2, "did you mean --no-progress"),
        ("search", 2, "--list"),
        ("families knight bound=3", 2, "no parameter 'bound'"),
        ("solve knight 3 --store .", 2, "directory"),
        ("completion csh", 2, "bash"),
        ("curve [0,0]", 2, "singular"),
    ],
)
def test_errors_take_one_line(cli, line, code, words):
    status, out, err = cli(line)
    assert (status, out, err.count("\n"), words in err) == (code, "", 1, True)


def test_json_carries_exact_numbers_as_strings(cli):
    assert json.loads(cli("solve congruent 5 --json")[1])["solution"]["h"] == "41/6"
    assert json.loads(cli("curve [0,0,1,-1,0] --json")[1])["conductor"] == "37"
    assert json.loads(cli("show fruit --json")[1]) in json.loads(cli("list --json")[1])


def test_a_parameter_may_be_long(cli):
    n = "6" + "00" * 2500
    status, out, _ = cli(f"solve congruent {n} --json")
    assert (status, json.loads(out)["solution"]["h"]) == (0, "5" + "0" * 2500)


def test_tables_are_written(cli, tmp_path):
    for name in ("t.csv", "t.json"):
        assert cli(f"table congruent 3..7:2 --out {tmp_path / name}")[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["t.csv", "t.json"]
    rows = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    assert [(row["rank"], row["h"]) for row in rows] == [("0", ""), ("1", "41/6"), ("1", "337/60")]
    rows = json.loads((tmp_path / "t.json").read_text())
    assert [(row["N"], row["rank"], row["h"]) for row in rows[:2]] == [
        ("3", 0, None),
        ("5", 1, "41/6"),
    ]


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("search --list", "name", "euler_bricks"),
        ("list", "name", "knight"),
        ("families leech", "parameters", {"N": "4*k^2 + 3*k"}),
    ],
)
def test_lists_as_json(cli, line, key, value):
    assert value in [item[key] for item in json.loads(cli(f"{line} --json")[1])]


@pytest.mark.parametrize("command", ["solve", "table"])
@pytest.mark.parametrize(
    ("words", "passed"),
    [
        ("", {}),
        ("--store a.db --progress", {"store": Path("a.db"), "progress": True}),
        ("--scheduler name:8786 --no-progress", {"client": "name:8786", "progress": False}),
    ],
)
def test_a_campaign_s_options_are_passed_only_if_given(cli, monkeypatch, command, words, passed):
    real, seen = getattr(ecrec, command), []

    def record(*values, **options):
        seen.append({key: options.pop(key) for key in {"store", "client", "progress"} & {*options}})
        return real(*values, **options)

    monkeypatch.setattr(ecrec, command, record)
    assert (cli(f"{command} congruent 5 {words}")[0], seen) == (0, [passed])


@pytest.mark.parametrize("line", ["--help", "list", "solve congruent 5", "curve -25 0 --json"])
def test_a_short_command_imports_no_heavy_library(line):
    command = [sys.executable, "-X", "importtime", "-m", "ecrec", *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    modules = {entry.split()[-1] for entry in log.splitlines()}
    heavy = {"dask", "matplotlib", "numpy", "openpyxl", "pandas", "pyarrow", "sympy", "tqdm"}
    assert modules & {"ecrec", *heavy} == {"ecrec"}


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
            assert process.stderr.readlines()[-1].startswith("ecrec: interrupted")
        finally:
            process.kill()
