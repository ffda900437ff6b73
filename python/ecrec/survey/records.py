"""Points that ecrec found at some cost, and so need not find again.

`records.jsonl` has a line for each. A record is only ever a hint: its point is checked on its
curve, carried by an isogeny to the curve in hand, and must then give a solution like any other.
"""

import functools
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ecrec import _core
from ecrec.curve import Curve
from ecrec.exact import Number

PATH = Path(__file__).with_name("records.jsonl")


class Record(NamedTuple):
    """A generator, on the minimal model in its isogeny class where it is lowest.

    Exact numbers are text. `cpu_seconds` is what `command` took to find it, by `method`.
    """

    problem: str
    parameters: dict[str, str]
    height: float
    method: str
    cpu_seconds: float
    command: str
    curve: list[str]
    point: list[str]


def load(path: Path = PATH) -> list[Record]:
    """Every record of a file; by default, those that come with ecrec."""
    with path.open(encoding="utf-8") as file:
        return [Record(**json.loads(line)) for line in file if line.strip()]


def add(new: Iterable[Record], path: Path = PATH) -> None:
    """Appends records to a file in one write, so that several processes may."""
    with path.open("ab", buffering=0) as file:
        file.write("".join(json.dumps(record._asdict()) + "\n" for record in new).encode())


@functools.cache
def _of_problem(name: str) -> dict[tuple[str, ...], list[Record]]:
    start = json.dumps({"problem": name})[:-1]
    found: dict[tuple[str, ...], list[Record]] = {}
    with PATH.open(encoding="utf-8") as file:
        for record in (Record(**json.loads(line)) for line in file if line.startswith(start)):
            found.setdefault(tuple(record.parameters.values()), []).append(record)
    return found


def points(
    name: str, parameters: Mapping[str, Number], curve: Curve, task: _core.Task
) -> Iterator[_core.Point]:
    """The points of `curve` that the records of a problem at these parameters give."""
    known = _of_problem(name)
    for record in known.get(tuple(map(str, parameters.values())), ()) if known else ():
        point = Curve(record.curve).point(*record.point)
        change = curve._core.minimal_change(task)
        if tuple(curve._core.changed(change)) == point.curve.ainvs:
            yield curve._core.moved(point._core, change, True)
        for isogeny in curve._core.isogeny_class(task):
            if tuple(isogeny.ainvs) == point.curve.ainvs:
                yield isogeny.image(point._core, True)
