import io
import re
import sys
import types

import pytest

import ecrec
from ecrec import progress
from ecrec._core import Journal, Task
from ecrec.options import Options
from ecrec.row import Row
from ecrec.sweep.agenda import Agenda

OPEN, SOLVED = {"status": "open"}, {"status": "solved", "proved": True}


def agenda_of(count, budget, timeout=None):
    rows = [Row({"N": n}) for n in range(count)]
    options = Options(positive=False, timeout=timeout, method="auto", threads=1, max_digits=10)
    return Agenda(rows, options, Task(budget), journals=False)


def test_a_budget_goes_to_the_cheapest_open_rows_first():
    agenda, costs, order = agenda_of(5, 10**4), [500.0, None, 3.0, 1e9, 40.0], []
    for cost in costs:
        attempt = agenda.take(1)
        assert attempt.seconds <= 1
        agenda.finish(attempt, ecrec.Result(seconds=attempt.seconds, **OPEN), cost)
    while attempt := agenda.take(1):
        order.append(n := attempt.row.parameters["N"])
        assert attempt.seconds > min(costs[n] or 1, 5000)
        agenda.finish(attempt, ecrec.Result(seconds=1, **SOLVED), None)
    assert order == [1, 2, 4, 0, 3]


@pytest.mark.parametrize("budget", [None, 100])
def test_the_attempts_of_a_row_share_its_timeout(budget):
    agenda, seconds = agenda_of(10, budget, timeout=30), []
    while attempt := agenda.take(1):
        seconds += [attempt.seconds] * (attempt.row.parameters["N"] == 0)
        agenda.finish(attempt, ecrec.Result(seconds=attempt.seconds, **OPEN), None)
    assert sum(seconds) == pytest.approx(30)
    assert (len(seconds) == 1) == (budget is None)


def test_an_ample_budget_changes_no_answer():
    plain, limited = (ecrec.table("knight", range(1, 60), budget=b) for b in (None, 1000))
    assert plain.drop(columns="seconds").equals(limited.drop(columns="seconds"))


def test_a_row_whose_function_fails_does_not_end_the_run():
    def x(N, u):
        return int("no") if N == 7 else -4 * N / u

    problem = ecrec.Problem(
        "mine", parameters="N", unknowns="x y z", equations=["x + y + z = N", "x*y*z = N"],
        curve="u^3 + (N*u + 4*N)^2",
        recover={"x": x, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    )  # fmt: skip
    frame = ecrec.table(problem, [6, 7, "?", 9])
    assert frame["status"].tolist() == ["solved", "error", "error", "solved"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(progress, "_DELAY", 0.0)
    monkeypatch.setattr(progress, "_INTERVAL", 0.0)


@pytest.mark.usefixtures("eager")
def test_bars_show_in_a_terminal_and_not_in_a_pipe(monkeypatch):
    def shown(stream, **options):
        monkeypatch.setattr(sys, "stderr", stream)
        ecrec.table("base_altitude", range(1, 120), **options)
        return stream.getvalue()

    assert re.search(r"base_altitude: .*\d+/119 rows \[\d\d:\d\d<\d\d:\d\d", shown(Terminal()))
    assert "/119 rows" in shown(io.StringIO(), progress=True)
    assert shown(io.StringIO()) == shown(Terminal(), progress=False) == ""


@pytest.mark.usefixtures("eager")
def test_one_long_search_shows_its_method_and_an_estimate(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    ecrec.solve("altitude_base", 233, records=False)
    pattern = r"altitude_base N=233: +\d+%.*(descent|Heegner point), about \d+ \w+ left"
    assert re.search(pattern, terminal.getvalue())


def test_a_notebook_counts_as_watching(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    assert progress.is_shown(None)
    del shell.kernel
    assert not progress.is_shown(None)


def test_a_search_with_no_prediction_says_so():
    assert progress.Forecast(Journal({})).now() == (0.0, "preparing, no estimate yet")
    assert [progress.duration(x) for x in (5, 600, 9000, 1e6)] == [
        "5 s",
        "10 min",
        "2 h",
        "12 days",
    ]
