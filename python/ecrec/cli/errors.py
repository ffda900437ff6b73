"""Each error or warning as one line on standard error."""

import logging
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from ecrec.cli import streams

# As a shell reports the signals SIGINT and SIGPIPE.
_INTERRUPTED, _PIPE_CLOSED = 130, 141
_LONGEST_MESSAGE = 1000
# These are raised with a message for the user; that of another exception needs its type.
_EXPLAINED = (ValueError, RuntimeError, OSError, ImportError)


def _say(message: str) -> None:
    line = " ".join(message.split())
    if len(line) > _LONGEST_MESSAGE:
        line = f"{line[: _LONGEST_MESSAGE // 2]} ... {line[-_LONGEST_MESSAGE // 2 :]}"
    with suppress(OSError):
        click.echo(f"ecrec: {line}", err=True)


def _cause(error: BaseException) -> str:
    kind, message = type(error), str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, ModuleNotFoundError) and error.name and message.startswith("No module"):
        return f"this needs the library {error.name.partition('.')[0]}, which is not installed"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if kind.__module__ == "sqlite3":
        return f"the store cannot be used: {message}"
    if message and isinstance(error, _EXPLAINED):
        return message
    return f"{kind.__name__}: {message}" if message else kind.__name__


def report(error: BaseException) -> int:
    """Says what ended the command, and returns the exit code."""
    if isinstance(error, click.exceptions.Exit):
        return error.exit_code
    if isinstance(error, BrokenPipeError) and streams.reader_has_left():
        return _PIPE_CLOSED
    if isinstance(error, click.exceptions.NoArgsIsHelpError):
        with suppress(OSError):
            error.show()
        return error.exit_code
    if sys.flags.dev_mode:
        traceback.print_exception(error)
    if isinstance(error, click.ClickException):
        _say(error.format_message())
        return error.exit_code
    if isinstance(error, click.Abort | KeyboardInterrupt):
        _say("interrupted")
        return _INTERRUPTED
    _say(_cause(error))
    return 1


def hide_other_tracebacks() -> None:
    """Those of threads, finalisers and libraries' logs, from now until the process ends."""
    if sys.flags.dev_mode:
        return
    make_record = logging.getLogRecordFactory()

    def bare_record(*arguments: Any, **keywords: Any) -> logging.LogRecord:
        record = make_record(*arguments, **keywords)
        record.exc_info = None
        return record

    def thread_failed(failure: threading.ExceptHookArgs) -> None:
        if isinstance(failure.exc_value, Exception):
            _say(f"warning: {_cause(failure.exc_value)}")

    logging.setLogRecordFactory(bare_record)
    threading.excepthook = thread_failed
    # A finaliser fails on an object that was left half made, by an error that has been reported.
    sys.unraisablehook = lambda failure: None


@contextmanager
def one_line_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        yield
