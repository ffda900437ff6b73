"""A sweep starts in the evening, its machine is lost at night, and the morning ends in a paper."""

import contextlib
import json
import sqlite3
import subprocess
import sys
import time

import pandas as pd
import pytest

import ecrec

# 947 is far out of reach of the descents: its search is the one that the night cuts off.
VALUES = [947, *range(10, 130)]
SWEEP = ["table", "altitude_base", "values.csv", "--store", "work.db", "--threads", "2"]
SWEEP += ["--method", "descent"]


def test_evening_to_morning(tmp_path):
    pytest.importorskip("matplotlib")
    command = [sys.executable, "-m", "ecrec"]

    def run(*words):
        done = subprocess.run([*command, *words], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def stored(statement):
        with contextlib.closing(sqlite3.connect(tmp_path / "work.db", timeout=30)) as file:
            return file.execute(statement).fetchall()

    def finished():
        return dict(stored("SELECT parameters, result FROM results WHERE status != 'open'"))

    def marks():
        query = """SELECT key, position FROM marks WHERE parameters = '{"N": "947"}'"""
        return dict(stored(query))

    # As a spreadsheet saves it.
    lines = ["Altitudes to try;", "", "n;note", *(f"{value}.0;row {value}" for value in VALUES)]
    (tmp_path / "values.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")

    with subprocess.Popen([*command, *SWEEP, "--timeout", "inf"], cwd=tmp_path) as evening:
        try:
            while True:
                assert evening.poll() is None
                with contextlib.suppress(sqlite3.OperationalError):
                    if (tmp_path / "work.db").exists() and len(finished()) >= 20 and marks():
                        break
                time.sleep(0.02)
        finally:
            evening.kill()
    answers, searched = finished(), marks()

    # Each run of the morning goes on from the last, until only the hard row is open, and deeper.
    budget = 1
    while len(finished()) < len(VALUES) - 1 or marks() == searched:
        budget *= 2
        assert budget < 600
        run(*SWEEP, "--timeout", "inf", "--budget", str(budget), "--out", "table.tex")
    for key, text in answers.items():
        assert json.loads(finished()[key])["solution"] == json.loads(text)["solution"]
    assert all(marks()[key] >= position for key, position in searched.items())

    table = ecrec.read(tmp_path / "table.tex")
    assert table["N"].tolist() == VALUES
    assert table["note"].tolist() == [f"row {value}" for value in VALUES]
    assert table["status"][0] == "open"
    unbroken = ecrec.table("altitude_base", VALUES[1:], method="descent")
    columns = ["status", "rank", *ecrec.problems.get("altitude_base").unknowns]
    pd.testing.assert_frame_equal(table[columns][1:].reset_index(drop=True), unbroken[columns])

    checked = json.loads(run("verify", "table.tex", "--json"))
    assert checked["checked"] == (table["status"] == "solved").sum() > 40
    run("plot", "heights", "table.tex", "--out", "heights.pdf")
    assert (tmp_path / "heights.pdf").read_bytes().startswith(b"%PDF")
