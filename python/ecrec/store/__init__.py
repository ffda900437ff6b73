"""The SQLite file that lets a computation resume: finished rows, and how far open ones got."""

import json
import math
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from ecrec._core import Journal
from ecrec.options import LOG, Options
from ecrec.problem import Problem
from ecrec.row import Row, is_settled, knowledge, reach
from ecrec.store.database import Database
from ecrec.store.fingerprint import fingerprint
from ecrec.store.results import restored

_ROWS_AT_ONCE = 1000
"""Read in one transaction, during which no other process can write."""
_CHEAP_SECONDS = 5.0
"""A quicker row that is settled keeps no marks. With them, other options find its point at once."""

_SAVE_RESULT = """
INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?)
ON CONFLICT (problem, options, parameters) DO UPDATE SET
    status = excluded.status, knowledge = excluded.knowledge, allowed = excluded.allowed,
    cost = excluded.cost, result = excluded.result
WHERE excluded.knowledge >= knowledge
"""
_SAVE_MARK = """
INSERT INTO marks VALUES (?, ?, ?, ?, ?)
ON CONFLICT (name, parameters, key) DO UPDATE SET
    position = excluded.position, state = excluded.state
WHERE excluded.position > position
"""


class Store:
    """The part of a file that belongs to one problem and one choice of options.

    A mark names all that its work depends on, so marks are shared among the options and the
    versions of a problem.
    """

    def __init__(self, path: Path, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        asked = ("method", "positive", "records", "search")
        self.question = json.dumps({name: getattr(options, name) for name in asked})
        self.results: dict[str, tuple[object, ...]] = {}
        self.marks: dict[tuple[str, int], tuple[int, str]] = {}
        """What is not yet written."""
        self.is_tied = (digest := fingerprint(problem)) is not None
        self.digest = digest or secrets.token_hex(32)
        self.database = Database(path)
        try:
            self.problem_id = self._register()
        except BaseException:
            self.database.close()
            raise

    def _register(self) -> int:
        """The id of the problem. Nothing is written if it has one, so the file may be read-only."""
        query = "SELECT id FROM problems WHERE fingerprint = ?", (self.digest,)
        with self.database.transaction() as file:
            found = file.execute(*query).fetchone()
        if found is None:
            with self.database.transaction("IMMEDIATE") as file:
                file.execute(
                    "INSERT OR IGNORE INTO problems (fingerprint, name, definition) VALUES (?,?,?)",
                    (self.digest, self._name, json.dumps(self.problem.to_dict())),
                )
                found = file.execute(*query).fetchone()
        return int(found[0])

    @property
    def _name(self) -> str:
        return str(self.problem.name).encode(errors="replace").decode()

    def load(self, rows: Sequence[Row]) -> None:
        """Gives each row its stored result, if that passes the exact check, and its journal."""
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            chunk = rows[start : start + _ROWS_AT_ONCE]
            query = (
                "SELECT result, allowed, cost FROM results"
                " WHERE problem = ? AND options = ? AND parameters = ?"
            )
            with self.database.transaction() as file:
                keys = [(self.problem_id, self.question, _key(row)) for row in chunk]
                found = [file.execute(query, key).fetchone() for key in keys]
            for row, stored in zip(chunk, found, strict=True):
                row.result = stored and restored(stored[0], self.problem, row, self.options)
                if row.result:
                    row.allowed = math.inf if stored[1] is None else stored[1]
                    row.cost = stored[2]
            self.load_marks(row for row in chunk if not self._is_settled(row))

    def load_marks(self, rows: Iterable[Row]) -> None:
        """Gives each row the journal of its earlier attempts."""
        query = "SELECT key, position, state FROM marks WHERE name = ? AND parameters = ?"
        with self.database.transaction() as file:
            for row in rows:
                if found := file.execute(query, (self._name, _key(row))).fetchall():
                    row.stored_marks = {int(key, 16): (at, state) for key, at, state in found}
                    row.journal = Journal(row.stored_marks)
                    row.reach = reach(row.stored_marks)

    def _is_settled(self, row: Row) -> bool:
        return row.result is not None and is_settled(row.result, self.options.search)

    def put(self, row: Row) -> None:
        """Notes a row's result and marks for the next `flush`. An error is never stored."""
        result = row.result
        if result is None or result.status == "error":
            return
        if result.seconds >= _CHEAP_SECONDS or not self._is_settled(row):
            self.put_marks(row)
        allowed = row.allowed if math.isfinite(row.allowed) else None
        known = knowledge(result, self.options.search)
        self.results[_key(row)] = result.status, known, allowed, row.cost, result.to_json()

    def put_marks(self, row: Row) -> None:
        """Notes how far a row has got, which may be in the middle of an attempt."""
        journal, old = row.journal, row.stored_marks or {}
        if journal is not None and (marks := journal.marks()):
            new = {(_key(row), key): mark for key, mark in marks.items() if old.get(key) != mark}
            self.marks |= new
            row.stored_marks = marks

    def flush(self, *, wait: bool = True) -> None:
        """Writes what was noted, whole or not at all, and waits until it is on the disk.

        Without `wait`, a file that another process holds is left for the next call.
        """
        if not self.results and not self.marks:
            return
        owner = self.problem_id, self.question
        results = [(*owner, key, *values) for key, values in self.results.items()]
        marks = [(self._name, at, f"{key:x}", *mark) for (at, key), mark in self.marks.items()]
        try:
            with self.database.transaction("IMMEDIATE", wait=wait) as file:
                file.executemany(_SAVE_RESULT, results)
                file.executemany(_SAVE_MARK, marks)
        except BlockingIOError:
            if wait:
                raise
        else:
            self.results, self.marks = {}, {}

    def close(self) -> None:
        self.database.close()
        if self.is_tied and fingerprint(self.problem) != self.digest:
            LOG.warning(
                "a function of %s changed values that it refers to, which counts as an edit, so "
                "later calls may not find these rows; for a memo, use functools.cache",
                self.problem.name,
            )


def _key(row: Row) -> str:
    return json.dumps({name: str(value) for name, value in row.parameters.items()})
