"""The solutions at one value of the parameters that come from a box of points and meet a goal."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ecrec import _core, rational
from ecrec._core import LimitError
from ecrec.elliptic import EllipticSearch
from ecrec.exact import Number
from ecrec.goal import Goal
from ecrec.group import is_complete, progress, sentence
from ecrec.instance import Instance
from ecrec.point import Point
from ecrec.symmetry import Repeats

_GROUP_SHARE = 0.75
"""The most of a row's time that goes to its generators."""
_MAX_POINTS = 10**18


class Hit(NamedTuple):
    """A solution that meets the goal. Without an elliptic curve it has no point."""

    values: Sequence[Number]
    height: float | None = None
    multiple: tuple[int, ...] | None = None
    point: Point | None = None


@dataclass
class Findings:
    hits: list[Hit] = field(default_factory=list)
    rank: int | None = None
    generators: Sequence[Point] = ()
    points: int = 0
    """The size of the box, if it was searched to its end."""
    gaps: list[str] = field(default_factory=list)
    """Clauses that say what may have been missed."""

    @property
    def reason(self) -> str:
        return sentence(*dict.fromkeys(self.gaps))


def search_box(instance: Instance, goal: Goal, bound: int) -> Findings:
    """What k1 P1 + ... + kr Pr + T gives for |k| <= bound. Running out of time leaves a gap."""
    findings = Findings()
    try:
        search = None if instance.case else EllipticSearch.of(instance)
        if search and not search.puzzle.collapses(instance.task):
            _from_curve(search, goal, bound, findings)
        else:
            _from_families(instance, goal, bound, findings)
    except (TimeoutError, LimitError) as error:
        findings.gaps.append(f"the points were not all tried: {error}")
    findings.hits.sort(key=lambda hit: round(hit.height or 0, 6))
    if len(findings.hits) > 1:
        instance.task = _core.Task()
        repeats = Repeats(instance)
        findings.hits = [x for x in findings.hits if repeats.is_new(x.values, findings.generators)]
    return findings


def _from_families(instance: Instance, goal: Goal, bound: int, findings: Findings) -> None:
    """Tries as many solutions as a box of rank 2 has points."""
    count = (2 * bound + 1) ** 2
    for result in itertools.islice(rational.every_solution(instance), count):
        if result.solution:
            findings.points += 1
            values = list(result.solution.values())
            if goal.is_met(instance.known, values, instance.task):
                findings.hits.append(Hit(values))
        elif result.status != "no_solution":
            findings.gaps.append(result.reason.rstrip("."))
    if findings.points:
        findings.gaps.append(
            f"no elliptic curve gives the solutions, and {findings.points} of them were tried"
        )


def _from_curve(search: EllipticSearch, goal: Goal, bound: int, findings: Findings) -> None:
    instance, curve, task = search.instance, search.curve._core, search.instance.task
    generators = _generators(search, findings)
    torsion, gram = curve.torsion(task)[0], curve.height_matrix(generators)
    points = len(torsion) * (2 * bound + 1) ** len(generators)
    if points > _MAX_POINTS:
        raise LimitError(f"a box may have {_MAX_POINTS:.0e} points")
    sieve = _core.Sieve(search.puzzle, goal.tests, curve, generators, bound, task)
    for multiples, index in _candidates(sieve, task):
        height = _height(gram, multiples)
        if height > instance.options.max_digits * math.log(10):
            findings.gaps.append("a point that passed the filter is longer than max_digits")
            continue
        point = curve.combine([*generators, torsion[index]], [*multiples, 1], task)
        values, _ = search.puzzle.at_point(point, task)
        if values and goal.is_met(instance.known, values, task):
            findings.hits.append(Hit(values, height, tuple(multiples), Point(search.curve, point)))
    findings.points = points


def _generators(search: EllipticSearch, findings: Findings) -> list[_core.Point]:
    """As many generators as the time allows."""
    task = search.instance.task
    with suppress(TimeoutError, LimitError):
        search.find_generators(task.within(_GROUP_SHARE * task.remaining))
    report = search.group.report()
    findings.rank, found = report["rank"], len(report["generators"])
    if not is_complete(report):
        findings.gaps += [
            f"the group is incomplete, with {found} of its generators",
            *progress(report),
        ]
    elif found and not report["saturated"]:
        findings.gaps.append("the generators are not proved to be saturated")
    findings.generators = [Point(search.curve, point) for point in report["generators"]]
    return report["generators"]


def _candidates(sieve: _core.Sieve, task: _core.Task) -> Iterator[tuple[list[int], int]]:
    while candidate := sieve.next(task):
        task.check()
        yield candidate


def _height(gram: list[list[float]], multiples: list[int]) -> float:
    indexed = list(enumerate(multiples))
    return math.fsum(j * k * gram[a][b] for a, j in indexed for b, k in indexed)
