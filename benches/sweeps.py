"""The time and memory for each row of a sweep through a store, at 1,000 rows and at 10,000.

Every row is a model of one curve of rank 0, so that only the overhead can grow.
"""

import tempfile
import tracemalloc
from functools import partial

import ecrec
from peers import agree, timed

SIZES = 1000, 10_000
ROUNDS = 5
"""Each round has 10,000 rows at each size, and the quickest round counts."""


def sweep(rows: int, store: str | None) -> None:
    values = [(k * k, 2 * k * k) for k in range(10**4, 2 * 10**4, 10**4 // rows)]
    table = ecrec.table("concordant", values, store=store, threads=1)
    agree("sweep", set(table["status"]), {"no_solution"})


def milliseconds(rows: int) -> list[float]:
    """For each row: with no store, with a new one, and from a full one."""
    with tempfile.TemporaryDirectory() as folder:
        stores = [f"{folder}/{k}.db" for k in range(10**4 // rows)]
        return [
            sum(timed(partial(sweep, rows, path))[0] for path in paths) / 10
            for paths in ([None] * len(stores), stores, stores)
        ]


def kilobytes(rows: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        tracemalloc.start()
        sweep(rows, f"{folder}/work.db")
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    return peak / rows / 1000


def main() -> None:
    rounds = [{rows: milliseconds(rows) for rows in SIZES} for _ in range(ROUNDS)]
    for rows in SIZES:
        plain, stored, again = map(min, zip(*(times[rows] for times in rounds), strict=True))
        print(
            f"{rows} rows, for each: {plain:.3f} ms with no store, {stored:.3f} ms with one, "
            f"{again:.3f} ms to read it back; {kilobytes(rows):.2f} kB of Python's memory",
            flush=True,
        )
