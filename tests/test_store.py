import contextlib
import json
import logging
import os
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import ecrec
from ecrec import solver
from ecrec.store import database
from ecrec.store.fingerprint import fingerprint
from ecrec.sweep import threads

# Far out of reach of the descents, so that every attempt is cut off in a lattice search.
HARD = {"method": "descent", "records": False}


def query(path, statement):
    with contextlib.closing(sqlite3.connect(path, timeout=30)) as file, file:
        return file.execute(statement).fetchall()


def wait_for(path, statement, least, process):
    """Until a count in a store that `process` is writing has reached `least`."""
    while process.poll() is None:
        with contextlib.suppress(sqlite3.OperationalError):
            if path.exists() and query(path, statement)[0][0] >= least:
                return
        time.sleep(0.02)
    pytest.fail(f"the process ended first: {process.communicate()}")


@contextlib.contextmanager
def running(code):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", f"import ecrec\n{code}"], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def computed(monkeypatch):
    """The parameters of each row that is worked on, rather than read."""
    seen, answer = [], solver.answer

    def counted(problem, parameters, *arguments):
        seen.append(tuple(parameters.values()))
        return answer(problem, parameters, *arguments)

    monkeypatch.setattr(solver, "answer", counted)
    monkeypatch.setattr(threads, "answer", counted)
    return seen


def same_answers(left, right):
    pd.testing.assert_frame_equal(left.drop(columns="seconds"), right.drop(columns="seconds"))


def mine(**changes):
    declaration = {
        "parameters": "N",
        "unknowns": "x y z",
        "equations": ["x + y + z = N", "x*y*z = N"],
        "nonzero": ["x", "y", "z"],
        "curve": "u^3 + (N*u + 4*N)^2",
        "recover": {"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    }
    return ecrec.Problem("mine'); DROP TABLE results; --", **declaration | changes)


def test_a_rerun_reads_every_finished_row_and_computes_the_new(tmp_path, computed):
    path, values = tmp_path / "work.db", [*range(-5, 30), "7/2", "bad"]
    first = ecrec.table("knight", values, store=path)
    same_answers(first, ecrec.table("knight", values))
    computed.clear()
    pd.testing.assert_frame_equal(ecrec.table("knight", values, store=str(path)), first)
    assert computed == []
    ecrec.table("knight", range(28, 32), store=path)
    assert sorted(computed) == [(30,), (31,)]


@pytest.mark.parametrize(
    ("name", "value", "options"),
    [
        ("congruent", 157, {}),
        ("congruent", 1, {}),
        ("euler_brick", "5/2", {}),
        ("fruit", 16, {"positive": True}),
        ("fruit", 178, {"positive": True}),
        ("bisector_altitude", 2, {}),
    ],
)
def test_solve_gives_the_stored_result_whole(tmp_path, computed, name, value, options):
    found = [ecrec.solve(name, value, store=tmp_path / "s", **options) for _ in range(2)]
    assert found[0] == found[1]
    assert found[0].to_json() == found[1].to_json()
    assert len(computed) == 1


def test_rows_belong_to_their_options(tmp_path):
    path = tmp_path / "work.db"

    def status(**options):
        return ecrec.table("fruit", [4], store=path, **options)["status"][0]

    assert [status(search=False), status(), status(search=False)] == ["open", "solved", "open"]
    assert ecrec.solve("fruit", 4, positive=True, store=path).digits == 81
    assert status(positive=True, max_digits=50) == "too_large"
    assert status(positive=True) == "solved"


def test_names_that_differ_in_case_stay_apart(tmp_path):
    first = ecrec.table("equal_cube_sums", [2, 3], store=tmp_path / "s")
    again = ecrec.table("equal_cube_sums", [2, 3], store=tmp_path / "s")
    pd.testing.assert_frame_equal(first, again)
    assert first["c"].tolist() == [2, 3] != first["C"].tolist()


def test_an_edited_problem_gets_no_stale_answer(tmp_path):
    path = tmp_path / "work.db"
    before = ecrec.solve(mine(), 6, store=path)
    edited = mine(nonzero=["x", "y", "z", f"x - ({before['x']})"])
    assert ecrec.solve(edited, 6, store=path)["x"] != before["x"]
    assert ecrec.solve(mine(), 6, store=path) == before
    assert query(path, "SELECT count(*) FROM results") == [(2,)]


def test_a_fingerprint_follows_the_mathematics_and_not_the_prose():
    same = mine(title="Another title", equations=["x+y+z = N", "x*y*z=N"])
    assert fingerprint(same) == fingerprint(mine())
    cases = [[ecrec.Case("N = 0", "words", (x, 1, -1))] for x in (0, 1)]
    edits = [mine(positive="x"), mine(absolute="x"), *(mine(cases=one) for one in cases)]
    assert len({fingerprint(problem) for problem in [mine(), *edits]}) == 5


def test_a_fingerprint_follows_python_functions_into_what_they_use():
    def digest(helper="4", factor=1, body="helper() * factor"):
        scope = {"__name__": "notebook"}
        source = f"def helper(): return {helper}\ndef make(factor): return lambda N, u: -{body}*N/u"
        exec(source, scope)
        recover = {"x": scope["make"](factor), "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"}
        return fingerprint(mine(recover=recover))

    assert digest() == digest()
    assert len({digest(), digest(helper="5"), digest(factor=2), digest(body="factor*4")}) == 4


EDITS = {
    "an import inside": "def f(N):\n    import helper\n    return helper.g(N)",
    "an import from": "def f(N):\n    from helper import g\n    return g(N)",
    "an operator": "class A:\n    def __mul__(self, x): return ? * x\ndef f(N): return A() * N",
    "an attribute": "def f(N): return f.k * N\nf.k = ?",
    "a namespace": "import types\nc = types.SimpleNamespace(h=lambda: ?)\nf = lambda N: c.h() * N",
    "slots": "class A:\n    __slots__ = 'k',\n    def h(s, N): return ? * N\nf = A().h",
    "a dataclass": "from dataclasses import make_dataclass as m\nc = m('A', 'k')(?)\n"
    "f = lambda N: c.k * N",
    "an array": "import numpy\nk = numpy.array([?])\nf = lambda N: int(k[0]) * N",
}


def scaled_area(source, factor, folder):
    """The congruent number problem at `factor` times N, by a function `f` in the source."""
    (folder / "helper.py").write_text(f"def g(N): return {factor} * N")
    (folder / "factor.txt").write_text(str(factor))
    sys.modules.pop("helper", None)
    scope = {"__name__": "notebook", "folder": str(folder)}
    exec(source.replace("?", str(factor)), scope)
    return ecrec.Problem(
        "area", parameters="N", unknowns="a b h", constants={"M": scope["f"]},
        equations=["a^2 + b^2 = h^2", "a*b = 2*M"], nonzero=["a", "b"], curve="u^3 - M^2*u",
        recover={"a": "v/u", "b": "2*M*u/v", "h": "(u^2 + M^2)/v"},
    )  # fmt: skip


@pytest.mark.parametrize("source", EDITS.values(), ids=EDITS)
def test_a_fingerprint_sees_an_edit_to(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    first, again, edited = (fingerprint(scaled_area(source, k, tmp_path)) for k in (1, 1, 5))
    assert None is not first == again != edited


def test_a_curve_that_a_file_changes_gets_no_stale_answer(tmp_path, computed):
    source = "import pathlib\nf = lambda N: int(pathlib.Path(folder, 'factor.txt').read_text()) * N"
    problems = (scaled_area(source, factor, tmp_path) for factor in (1, 1, 5))
    statuses = [ecrec.solve(problem, 1, store=tmp_path / "s").status for problem in problems]
    assert (statuses, len(computed)) == (["no_solution", "no_solution", "solved"], 2)


def test_a_function_that_changes_its_globals_is_reported(tmp_path, caplog):
    problem = scaled_area("memo = {}\nf = lambda N: memo.setdefault(N, N)", 1, tmp_path)
    ecrec.solve(problem, 5, store=tmp_path / "s")
    assert "functools.cache" in caplog.text


def test_a_shorter_attempt_keeps_what_a_longer_one_learnt(tmp_path, monkeypatch):
    def attempt(timeout, **facts):
        def answer(problem, parameters, *_):
            return ecrec.Result(problem.name, parameters, **facts)

        monkeypatch.setattr(solver, "answer", answer)
        return ecrec.solve("congruent", 5, store=tmp_path / "s", timeout=timeout)

    attempt(2, rank_bounds=(0, 2), reason="far")
    assert attempt(1, rank_bounds=(0, 4), reason="near").reason == "far"
    assert attempt(3, rank_bounds=(0, None), reason="slow machine").reason == "far"
    assert attempt(4, rank_bounds=(0, 2), reason="further").reason == "further"


def test_reading_a_store_writes_nothing(tmp_path, monkeypatch):
    first, connect = ecrec.table("knight", range(10, 15), store=tmp_path / "s"), sqlite3.connect

    def read_only(path, *arguments, **options):
        return connect(f"{path.as_uri()}?mode=ro", *arguments, uri=True, **options)

    monkeypatch.setattr(sqlite3, "connect", read_only)
    pd.testing.assert_frame_equal(ecrec.table("knight", range(10, 15), store=tmp_path / "s"), first)
    with pytest.raises(PermissionError, match="cannot be written"):
        ecrec.solve("knight", 15, store=tmp_path / "s")


def test_a_changed_digit_in_the_store_is_not_believed(tmp_path, caplog):
    path = tmp_path / "work.db"
    true = ecrec.solve("congruent", 5, store=path)
    query(path, "UPDATE results SET result = replace(result, '41/6', '43/6')")
    with caplog.at_level(logging.WARNING, "ecrec"):
        assert ecrec.solve("congruent", 5, store=path) == true
    assert "damaged" in caplog.text


@pytest.mark.parametrize(
    ("question", "method"),
    [(("altitude_base", 233), "descent"), (("altitude_base", 137), "heegner")],
)
def test_a_search_in_pieces_finds_the_point_of_an_unbroken_one(tmp_path, question, method):
    timeout, result = 0.05, None
    while result is None or result.status == "open":
        result = ecrec.solve(*question, method=method, timeout=timeout, store=tmp_path / "s")
        timeout *= 1.5
    assert result.solution == ecrec.solve(*question, method=method, timeout=None).solution


def test_a_killed_search_goes_on_from_its_marks(tmp_path, monkeypatch):
    path, given = tmp_path / "work.db", []
    with running(f"ecrec.solve('altitude_base', 947, store={str(path)!r}, **{HARD})") as process:
        wait_for(path, "SELECT count(*) FROM marks", 1, process)
    stored = {int(key, 16): at for key, at in query(path, "SELECT key, position FROM marks")}

    def attempted(problem, parameters, options, task, journal):
        given.append({key: at for key, (at, _) in journal.marks().items()})
        return ecrec.Result(problem.name, parameters), None

    monkeypatch.setattr(threads, "attempted", attempted)
    ecrec.table("altitude_base", [947], store=path, **HARD)
    assert given == [stored]


def test_kill_9_loses_no_finished_row(tmp_path, computed):
    path = tmp_path / "work.db"
    with running(f"ecrec.table('knight', range(10, 10**4), store={str(path)!r})") as process:
        wait_for(path, "SELECT count(*) FROM results", 50, process)
    stored = [int(json.loads(x)["N"]) for (x,) in query(path, "SELECT parameters FROM results")]
    again = ecrec.table("knight", stored[:100], store=path)
    assert computed == []
    same_answers(again, ecrec.table("knight", stored[:100]))


def test_ctrl_c_leaves_the_rows_so_far(tmp_path):
    path = tmp_path / "work.db"
    code = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ecrec.table('altitude_base', [5, 7, 947, 887, 8], store={str(path)!r}, threads=2, **{HARD})
except KeyboardInterrupt as stop:
    print(*stop.table['status'])
"""
    with running(code) as process:
        wait_for(path, "SELECT count(*) FROM results", 2, process)
        process.send_signal(signal.SIGINT)
        statuses = process.communicate()[0].split()
    expected = ecrec.table("altitude_base", [5, 7])["status"].tolist()
    assert statuses == [*expected, "open", "open", "open"]


def test_two_processes_share_one_file(tmp_path, computed):
    path = tmp_path / "work.db"
    code = f"ecrec.table('knight', range({{}}), store={str(path)!r}, threads=1)"
    with running(code.format("1, 200")) as one, running(code.format("299, 99, -1")) as other:
        assert [one.communicate(), other.communicate()] == [("", "")] * 2
    again = ecrec.table("knight", range(1, 300), store=path)
    assert computed == []
    same_answers(again, ecrec.table("knight", range(1, 300)))


def test_an_open_row_never_replaces_a_finished_one(tmp_path, monkeypatch):
    path, answer = tmp_path / "work.db", solver.answer

    def overtaken(*arguments):
        monkeypatch.setattr(solver, "answer", answer)
        ecrec.solve("congruent", 157, store=path)
        return answer(*arguments)

    monkeypatch.setattr(solver, "answer", overtaken)
    assert ecrec.solve("congruent", 157, store=path, timeout=0).status == "open"
    assert ecrec.solve("congruent", 157, store=path, timeout=0).status == "solved"


def test_a_full_disk_stops_the_run_and_loses_nothing(tmp_path, computed):
    path = tmp_path / "work.db"
    ecrec.table("knight", range(10, 20), store=path)
    code = f"""
import resource, pandas
resource.setrlimit(resource.RLIMIT_FSIZE, ({path.stat().st_size + 8192},) * 2)
try:
    ecrec.table('knight', range(10, 10**4), store={str(path)!r})
except OSError as error:
    print(error, (error.table['status'] != 'open').sum())
"""
    with running(code) as process:
        message, finished = process.communicate()[0].rsplit(maxsplit=1)
    assert "work.db cannot be written" in message
    assert "full" in message
    assert int(finished) > query(path, "SELECT count(*) FROM results")[0][0] >= 10
    computed.clear()
    ecrec.table("knight", range(10, 20), store=path)
    assert computed == []


def test_a_lock_that_passes_delays_nothing_and_one_that_stays_is_named(tmp_path, monkeypatch):
    path, answer = tmp_path / "work.db", solver.answer
    ecrec.solve("congruent", 5, store=path)
    with contextlib.closing(sqlite3.connect(path, check_same_thread=False)) as other:

        def meddling(problem, parameters, *arguments):
            if parameters["N"] in (10, 300):
                other.execute("BEGIN EXCLUSIVE" if parameters["N"] == 10 else "COMMIT")
            return answer(problem, parameters, *arguments)

        monkeypatch.setattr(threads, "answer", meddling)
        ecrec.table("congruent", range(10, 301), store=path, threads=1)
        assert query(path, "SELECT count(*) FROM results") == [(292,)]
        other.execute("BEGIN EXCLUSIVE")
        monkeypatch.setattr(database, "_LOCK_SECONDS", 0.0)
        with pytest.raises(OSError, match="locked by another program"):
            ecrec.solve("congruent", 6, store=path)


def foreign_files(folder):
    (folder / "text").write_text("N\n5\n")
    yield folder / "text", "not a store"
    query(folder / "other", "PRAGMA journal_mode = WAL")
    query(folder / "other", "CREATE TABLE results (x)")
    yield folder / "other", "not a store"
    ecrec.solve("congruent", 5, store=folder / "newer")
    query(folder / "newer", f"PRAGMA user_version = {database.FORMAT + 1}")
    yield folder / "newer", "newer version"
    ecrec.solve("congruent", 5, store=folder / "cut")
    os.truncate(folder / "cut", 5000)
    yield folder / "cut", "damaged"


def test_a_newer_or_foreign_file_is_refused_untouched(tmp_path):
    for path, cause in foreign_files(tmp_path):
        before = {file: file.read_bytes() for file in tmp_path.iterdir()}
        with pytest.raises(ValueError, match=cause):
            ecrec.table("congruent", [6], store=path)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_path_that_cannot_be_a_store_is_named(tmp_path):
    for store, cause in [(tmp_path, "folder"), (tmp_path / "no" / "s", "not exist"), ("", "empty")]:
        with pytest.raises((OSError, ValueError), match=cause):
            ecrec.solve("congruent", 5, store=store)
    with pytest.raises(TypeError, match="store"):
        ecrec.solve("congruent", 5, store=True)


def test_solutions_take_a_store(tmp_path):
    listed = [ecrec.solutions("congruent", 5, store=store) for store in (tmp_path / "s", None)]
    assert [next(listed[0]) for _ in range(3)] == [next(listed[1]) for _ in range(3)]


def test_a_store_of_format_1_opens_whole(tmp_path, computed):
    path = tmp_path / "work.db"
    with contextlib.closing(sqlite3.connect(path)) as file:
        file.executescript((Path(__file__).parent / "store-1.sql").read_text())
    frame = ecrec.table(mine(), [5, 6, 7], store=path)
    assert computed == []
    same_answers(frame, ecrec.table(mine(), [5, 6, 7]))
