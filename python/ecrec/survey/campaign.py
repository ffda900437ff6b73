"""The campaign: every value that the survey lists as unsolved, then each of its ranges.

    python -m ecrec.survey.campaign unsolved --store campaign.db
    python -m ecrec.survey.campaign ranges --store campaign.db

Either can be stopped and started again, and adds what it finds to the records file.
"""

import random
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

import ecrec
from ecrec.options import METHODS
from ecrec.survey import records
from ecrec.survey.scope import RANGES, UNSOLVED, Range, Row

MOST_ROWS = 10_000
"""A longer range is sampled."""
ROW_SECONDS = 10
RECORD_SECONDS = 3
"""A point of a range that takes longer goes on record."""

_STORE = click.option("--store", type=click.Path(path_type=Path), required=True)
_RECORDS = click.option("--out", type=click.Path(path_type=Path), default=records.PATH)
_THREADS = click.option("--threads", type=click.IntRange(min=1), default=1, show_default=True)


def sample(scope: Range) -> list[Row]:
    """The rows of a range, or a fixed random choice of them."""
    rows = list(scope.rows())
    return sorted(random.Random(0).sample(rows, MOST_ROWS)) if len(rows) > MOST_ROWS else rows


def found(name: str, row: Row, **options: Any) -> tuple[ecrec.Result, list[records.Record]]:
    """The result of a search with these options of `solve`, and the records of its generators."""
    start, cpu = time.perf_counter(), time.process_time()
    result = ecrec.solve(name, *row, records=False, **options)
    # Of earlier runs the store has only the wall time.
    earlier = max(result.seconds - (time.perf_counter() - start), 0) * options["threads"]
    seconds, method = time.process_time() - cpu + earlier, options.get("method", "auto")
    return result, [_record(result, point, seconds, method) for point in result.generators]


def _record(
    result: ecrec.Result, generator: ecrec.Point, seconds: float, method: str
) -> records.Record:
    point = min(_isogenous(generator), key=ecrec.Point.height)
    parameters = {name: str(value) for name, value in result.parameters.items()}
    given = " ".join(f"{name}={value}" for name, value in parameters.items())
    choice = "--no-records" if method == "auto" else f"--method {method}"
    return records.Record(
        result.problem,
        parameters,
        round(point.height(), 4),
        str(result.method),
        float(f"{seconds:.3g}"),
        f"ecrec solve {result.problem} {given} {choice} --timeout inf",
        [str(a) for a in point.curve.ainvs],
        [str(point.x), str(point.y)],
    )


def _isogenous(point: ecrec.Point) -> Iterator[ecrec.Point]:
    """On each minimal model of the class, the least point of which the image is a multiple."""
    minimal = point.curve.minimal_model()
    for member in minimal.isogeny_class():
        yield from member.saturate([member.forward(minimal.forward(point))])


def _recorded(path: Path) -> set[tuple[str, ...]]:
    known = records.load(path) if path.exists() else []
    return {(record.problem, *record.parameters.values()) for record in known}


def _add(name: str, row: Row, out: Path, **options: Any) -> None:
    if (name, *map(str, row)) not in _recorded(out):
        result, points = found(name, row, **options)
        records.add(points, out)
        how = f"{points[0].method}, {points[0].cpu_seconds:g} CPU s" if points else result.reason
        click.echo(f"{name} {' '.join(map(str, row))}: {result.status}; {how}")


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("only", nargs=-1, metavar="[PROBLEM[:VALUE]]...")
@click.option("--timeout", type=float, help="Seconds for each value.  [default: no limit]")
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True)
@_STORE
@_RECORDS
@_THREADS
def unsolved(only: Sequence[str], out: Path, **options: Any) -> None:
    """Search for each listed value that has no record."""
    for name, values in UNSOLVED.items():
        for value in values:
            if not only or name in only or f"{name}:{value}" in only:
                _add(name, (value,), out, **options)


@main.command()
@click.argument("only", nargs=-1, metavar="[PROBLEM]...")
@_STORE
@_RECORDS
@_THREADS
def ranges(only: Sequence[str], store: Path, out: Path, threads: int) -> None:
    """Sweep each range, and print its line of the table in docs/records.md."""
    for scope in (scope for scope in RANGES if not only or scope.problem in only):
        name, rows = scope.problem, sample(scope)
        frame = ecrec.table(
            name, rows, positive=scope.positive, timeout=ROW_SECONDS, threads=threads, store=store
        )
        outcomes = list(zip(rows, frame["status"], frame["seconds"], frame["method"], strict=True))
        left = [",".join(map(str, row)) for row, status, *_ in outcomes if status == "open"]
        counts = frame["status"].value_counts()
        cells = [
            f"`{name}`" + ", positive" * scope.positive,
            scope.description,
            "yes" if scope.complete else "no",
            f"{len(rows)}" + " (sample)" * (len(rows) < scope.count),
            str(counts.get("solved", 0) + counts.get("too_large", 0)),
            str(counts.get("no_solution", 0)),
            str(len(left)),
        ]
        click.echo(f"| {' | '.join(cells)} |")
        if left or "error" in counts:
            click.echo(f"open: {' '.join(left)}; errors: {counts.get('error', 0)}", err=True)
        for row, status, seconds, method in outcomes:
            if status == "solved" and seconds > RECORD_SECONDS and method != "record":
                _add(name, row, out, timeout=None, threads=threads)


if __name__ == "__main__":
    main()
