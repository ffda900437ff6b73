"""Whatever goes wrong, the program says so in one line."""

import json
import os
import sqlite3
import subprocess
import sys
import warnings

import pytest

import ecrec

PROGRAM = [sys.executable, "-m", "ecrec"]
# Python buffers its output unless told otherwise, so an error in writing may come late.
ENVIRONMENT = {key: x for key, x in os.environ.items() if key != "PYTHONUNBUFFERED"}


class Panic(BaseException):
    """Like the exception that a panic in the core becomes."""


@pytest.mark.parametrize(
    ("error", "code", "line"),
    [
        (ValueError("two\nlines"), 1, "two lines"),
        (KeyError("N"), 1, "KeyError: 'N'"),
        (AssertionError(), 1, "AssertionError"),
        (EOFError("cut short"), 1, "EOFError: cut short"),
        (Panic("overflow"), 1, "Panic: overflow"),
        (MemoryError(), 1, "out of memory"),
        (sqlite3.OperationalError("disk is full"), 1, "the store cannot be used: disk is full"),
        (PermissionError(13, "Permission denied", "a.db"), 1, "a.db: Permission denied"),
        (BrokenPipeError(32, "Broken pipe"), 1, "Broken pipe"),
        (ImportError("pictures need matplotlib"), 1, "pictures need matplotlib"),
        (ValueError("a" * 10**6 + "z"), 1, "a" * 500 + " ... " + "a" * 499 + "z"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_any_exception(cli, monkeypatch, error, code, line):
    def solve(*values, **options):
        raise error

    monkeypatch.setattr(ecrec, "solve", solve)
    assert cli("solve congruent 5") == (code, "", f"ecrec: {line}\n")


def test_a_missing_library_is_named(cli, monkeypatch):
    monkeypatch.setattr(ecrec, "solve", lambda *_, **__: __import__("absent_library.part"))
    line = "ecrec: this needs the library absent_library, which is not installed\n"
    assert cli("solve congruent 5") == (1, "", line)


def test_a_cluster_without_dask(cli, monkeypatch):
    for name in ("dask", "dask.distributed", "distributed"):
        monkeypatch.setitem(sys.modules, name, None)
    code, out, err = cli("table congruent 5..7 --scheduler unused")
    assert (code, out, err.count("\n"), "dask" in err.lower()) == (1, "", 1, True)


@pytest.mark.parametrize("command", ["solve", "table"])
def test_a_store_that_is_no_database(cli, tmp_path, command):
    (tmp_path / "work.db").write_text("N,status\n" * 200)
    code, out, err = cli(f"{command} congruent 5 --store {tmp_path / 'work.db'}")
    assert (code, out, err.count("\n"), "work.db" in err) == (1, "", 1, True)


def test_a_warning(cli, monkeypatch):
    monkeypatch.setattr(ecrec.problems, "names", lambda: warnings.warn("mind", stacklevel=1) or [])
    assert cli("list --json") == (0, "[]\n", "ecrec: warning: mind\n")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"def (", "SyntaxError"),
        (b"x = 1\n1 / 0", "line 2: ZeroDivisionError"),
        (b"import absent_library", "absent_library"),
        (b"raise SystemExit(0)", "SystemExit"),
        (b"def f(): f()\nf()", "RecursionError"),
        (b"\xff\xfe\x00\x01", "mine.py"),
        (b"import ecrec\necrec.Problem('p')", "line 2: TypeError"),
        (b"", "declares no problem"),
    ],
)
def test_a_broken_problem_file(cli, tmp_path, source, words):
    (tmp_path / "mine.py").write_bytes(source)
    code, out, err = cli(f"solve p 1 --problem-file {tmp_path / 'mine.py'}")
    assert (code, out, err.count("\n"), words in err) == (1, "", 1, True)


def launch(*arguments, env=ENVIRONMENT, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([*PROGRAM, *arguments], env=env, **streams)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("line", ["--help", "solve congruent 5"])
def test_a_closed_pipe_ends_the_command_silently(line, closed_pipe):
    done = launch(*line.split(), stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_error_that_nobody_reads_keeps_its_code(closed_pipe):
    assert launch("solve", "knigt", "3", stderr=closed_pipe).returncode == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_to_a_full_disk():
    with open("/dev/full", "w") as full:
        done = launch("solve", "congruent", "5", stdout=full)
    assert (done.returncode, done.stderr) == (1, b"ecrec: No space left on device\n")


@pytest.mark.parametrize(
    "locale",
    [
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
        {"PYTHONIOENCODING": "latin-1"},
    ],
)
def test_a_locale_without_the_characters(tmp_path, locale):
    path = tmp_path / "mine.py"
    path.write_text(
        "import ecrec\n"
        "p = ecrec.Problem('p', title='Erdős', parameters='N', unknowns='x y',\n"
        "    equations=['y^2 = x^3 + N'], curve='u^3 + N', recover={'x': 'u', 'y': 'v'})\n",
        encoding="utf-8",
    )
    env, show = ENVIRONMENT | locale, ["show", "p", "--problem-file", path]
    done = launch(*show, env=env)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "Erdős".encode() in done.stdout or rb"Erd\u0151s" in done.stdout
    assert json.loads(launch(*show, "--json", env=env).stdout)["title"] == "Erdős"
    done = launch("solve", b"\xff\xc5\x91", "3", env=env)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)


def test_an_address_that_dask_cannot_read():
    pytest.importorskip("distributed")
    done = launch("solve", "congruent", "5", "--scheduler", "nonsense://")
    assert (done.returncode, done.stderr.count(b"\n"), b"nonsense" in done.stderr) == (1, 1, True)


def test_threads_finalisers_and_logs_print_no_traceback(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import logging, threading, ecrec\n"
        "p = ecrec.problems.get('knight')\n"
        "thread = threading.Thread(target=lambda: {}['N'])\n"
        "thread.start(); thread.join()\n"
        "type('Broken', (), {'__del__': lambda self: 1 / 0})()\n"
        "logging.getLogger('library').error('lost', exc_info=OSError())\n"
    )
    done = launch("list", "--problem-file", tmp_path / "mine.py")
    assert (done.returncode, done.stderr) == (0, b"ecrec: warning: KeyError: 'N'\nlost\n")


def test_development_mode_shows_the_traceback():
    done = launch("solve", "knigt", "3", env=ENVIRONMENT | {"PYTHONDEVMODE": "1"})
    assert (done.returncode, b"Traceback" in done.stderr) == (2, True)
