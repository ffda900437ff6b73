"""The file of a store: its format, its locks and its errors."""

import errno
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"ecrc", "big")

_LOCK_SECONDS = 60.0
"""How long a file that another process holds is waited for."""
_TRY_SECONDS = 0.1
"""SQLite waits this long at a time, and cannot be interrupted meanwhile."""

_SCHEMA = (
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
    """CREATE TABLE problems (
        id INTEGER PRIMARY KEY, fingerprint TEXT NOT NULL UNIQUE, name TEXT NOT NULL,
        definition TEXT NOT NULL)""",
    """CREATE TABLE results (
        problem INTEGER NOT NULL REFERENCES problems, options TEXT NOT NULL,
        parameters TEXT NOT NULL, status TEXT NOT NULL, knowledge INTEGER NOT NULL, allowed REAL,
        cost REAL, result TEXT NOT NULL, PRIMARY KEY (problem, options, parameters))""",
    """CREATE TABLE marks (
        name TEXT NOT NULL, parameters TEXT NOT NULL, key TEXT NOT NULL, position INTEGER NOT NULL,
        state TEXT NOT NULL, PRIMARY KEY (name, parameters, key))""",
)

# Closing a file drops every lock that the process has on it, so no header is read while any
# thread is in a transaction.
_IN_PROCESS = threading.RLock()


class Database:
    """A connection to a store, which is made if the file is missing or empty.

    It keeps SQLite's rollback journal. Unlike a write-ahead log, that works on network file
    systems and leaves every finished row in the one file.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        _check_header(path)
        with self._explained():
            self.connection = sqlite3.connect(
                path.absolute(), _TRY_SECONDS, isolation_level=None, check_same_thread=False
            )
        try:
            with self.transaction() as file:
                is_new = _is_empty(file)
            if is_new:
                with self.transaction("IMMEDIATE") as file:
                    for statement in _SCHEMA if _is_empty(file) else ():
                        file.execute(statement)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def transaction(self, kind: str = "", *, wait: bool = True) -> Iterator[sqlite3.Connection]:
        """A transaction that reads, or with the kind "IMMEDIATE" writes.

        Raises `BlockingIOError` if another process holds the file: at once, or after a `wait`.
        """
        end = time.monotonic() + _LOCK_SECONDS * wait
        with _IN_PROCESS, self._explained():
            try:
                self._execute(f"BEGIN {kind}", end)
                self._execute("PRAGMA schema_version", end)  # Takes the lock for reading.
                yield self.connection
                self._execute("COMMIT", end)
            finally:
                self.connection.rollback()

    def _execute(self, statement: str, end: float) -> None:
        while True:
            try:
                self.connection.execute(statement).fetchall()
                return
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or time.monotonic() >= end:
                    raise

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turns an error of SQLite into one that names the file and the cause."""
        try:
            yield
        except sqlite3.DatabaseError as error:
            text, store = str(error), f"the store {self.path}"
            if "locked" in text:
                raise BlockingIOError(f"{store} is locked by another program") from error
            if "full" in text or "I/O" in text:
                code = errno.ENOSPC if "full" in text else errno.EIO
                why = "the disk is full" if "full" in text else "the disk failed or is full"
                raise OSError(code, f"{store} cannot be written, as {why}") from error
            if "readonly" in text or "unable to open" in text:
                raise PermissionError(f"{store} cannot be written: {text}") from error
            raise ValueError(f"{store} is damaged: {text}") from error

    def close(self) -> None:
        with _IN_PROCESS:
            self.connection.close()


def _is_empty(file: sqlite3.Connection) -> bool:
    return not file.execute("SELECT 1 FROM sqlite_master").fetchall()


def _check_header(path: Path) -> None:
    """Refuses a file that is no store of a known format. SQLite might change one by opening it."""
    if path.is_dir():
        raise IsADirectoryError(f"the store {path} is a folder")
    if not path.exists():
        if not path.absolute().parent.is_dir():
            raise FileNotFoundError(f"the folder of the store {path} does not exist")
        return
    if not path.is_file():
        raise ValueError(f"the store {path} is not a regular file")
    with _IN_PROCESS, path.open("rb") as file:
        header = file.read(100)
    version, owner = (int.from_bytes(header[at : at + 4], "big") for at in (60, 68))
    if header and (not header.startswith(b"SQLite format 3\0") or owner != APPLICATION_ID):
        raise ValueError(f"{path} is not a store of ecrec, and was left as it is")
    if header and version != FORMAT:
        raise ValueError(
            f"the store {path} has format {version}, from a newer version of ecrec; this one "
            f"reads format {FORMAT}, and left the file as it is"
        )
