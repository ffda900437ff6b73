"""Which solutions repeat an earlier one up to the symmetries of the equations."""

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from ecrec import _core
from ecrec.exact import Number
from ecrec.formula import numbered
from ecrec.instance import Instance
from ecrec.point import Point

_Rearrangement: TypeAlias = tuple[tuple[int, int], ...]
"""For each unknown, the index and the sign of the one that takes its place."""

_MAX_REARRANGEMENTS = 1000
"""How many are tried between two solutions. Only zeros and equal numbers allow more than one."""
_GENERAL_MULTIPLE = 8
"""This multiple of a generator stands for a general point. It is even, for maps with roots."""


def up_to_symmetry(numbers: Iterable[Number]) -> tuple[tuple[int, int], ...]:
    """The same for solutions that differ only in the order and signs of their numbers."""
    return tuple(sorted((abs(x.numerator), x.denominator) for x in numbers))


class Repeats:
    """The solutions so far of one instance.

    A symmetry reorders the unknowns and changes their signs. It turns each equation into a linear
    combination of the equations, or the solution at a general point of the curve into a solution.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, problem = instance, instance.problem
        self.equations = _core.Map(
            [*instance.compiled.names, *problem.unknowns],
            *numbered(equation.tree for equation in problem.equations),
        )
        self.seen: dict[tuple[tuple[int, int], ...], list[Sequence[Number]]] = {}
        self.verdicts: dict[_Rearrangement, bool] = {}

    def is_new(self, values: Sequence[Number], generators: Sequence[Point]) -> bool:
        """Whether no symmetry takes an earlier solution to this one, which is then kept."""
        similar = self.seen.setdefault(up_to_symmetry(values), [])
        for earlier in similar:
            for move in itertools.islice(_rearrangements(earlier, values), _MAX_REARRANGEMENTS):
                if move not in self.verdicts:
                    self.verdicts[move] = self._keeps_equations(move) or any(
                        self._keeps_solution(move, _GENERAL_MULTIPLE * p) for p in generators[:1]
                    )
                if self.verdicts[move]:
                    return False
        similar.append(values)
        return True

    def _keeps_solution(self, move: _Rearrangement, point: Point) -> bool:
        instance = self.instance
        puzzle = instance.puzzle(instance.compiled.recover, instance.cubic, any_sign=True)
        values, _ = puzzle.at_point(point._core, instance.task)
        system = instance.compiled.system
        return bool(values and system.fault(instance.known, _moved(values, move), False) is None)

    def _keeps_equations(self, move: _Rearrangement) -> bool:
        """Decided at random points; true if the equations have no rational value there."""
        known, task = self.instance.known, self.instance.task
        generator, count = random.Random(0), len(self.instance.problem.equations)
        plain, both = [], []
        for _ in range(count + 2):
            point = [generator.randrange(1, 2**32) for _ in move]
            moved = _moved(point, move)
            before, after = (self.equations.evaluate([*known, *x], task) for x in (point, moved))
            if before is not None and after is not None:
                plain.append(before)
                both.append(before + after)
        return _rank(both) == _rank(plain)


def _moved(values: Sequence[Number], move: _Rearrangement) -> list[Number]:
    return [sign * values[index] for index, sign in move]


def _rearrangements(
    source: Sequence[Number], target: Sequence[Number], start: _Rearrangement = ()
) -> Iterator[_Rearrangement]:
    """Those that take `source` to `target` and begin with `start`."""
    if len(start) == len(target):
        yield start
        return
    used = {index for index, _ in start}
    for index, sign in itertools.product(range(len(source)), (1, -1)):
        if index not in used and sign * source[index] == target[len(used)]:
            yield from _rearrangements(source, target, (*start, (index, sign)))


def _rank(rows: Sequence[Sequence[Number]]) -> int:
    rank = 0
    while rows := [row for row in rows if any(row)]:
        pivot, *rest = rows
        j = next(j for j, x in enumerate(pivot) if x)
        rows = [
            [x - Fraction(row[j], pivot[j]) * y for x, y in zip(row, pivot, strict=True)]
            for row in rest
        ]
        rank += 1
    return rank
