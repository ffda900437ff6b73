"""The Rust core. Private: its arguments are checked by the Python that calls it."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, final

from typing_extensions import Self

_Number: TypeAlias = int | Fraction
_Named: TypeAlias = Sequence[tuple[str, tuple[Any, ...]]]

__all__ = [
    "VERSION",
    "LimitError",
    "Map",
    "Puzzle",
    "System",
    "Task",
    "decimal",
    "digits",
    "quotient",
]

VERSION: str

class LimitError(ValueError):
    """The input is past a stated limit."""

def decimal(n: int) -> str:
    """`n` in base 10."""

def digits(n: int) -> int:
    """The number of decimal digits of `n`."""

def quotient(top: int | str, bottom: int | str) -> _Number:
    """`top / bottom` in lowest terms."""

@final
class Task:
    """A deadline, a number of threads and a log. Calls raise `TimeoutError` past the deadline.

    A `background` task leaves signals to another thread, which is to cancel it.
    """

    def __new__(
        cls,
        timeout: float | None = None,
        threads: int | None = None,
        log: Callable[[str], object] | None = None,
        background: bool = False,
    ) -> Self: ...
    def within(self, timeout: float | None) -> Task:
        """This task, ending no later than `timeout` seconds from now. Both cancel together."""
    def cancel(self) -> None: ...
    def check(self) -> None: ...
    @property
    def remaining(self) -> float: ...
    @property
    def threads(self) -> int: ...

@final
class Map:
    """Assignments that lead from the `inputs` to the `outputs`."""

    def __new__(cls, inputs: Sequence[str], steps: _Named, outputs: Sequence[str]) -> Self: ...
    def evaluate(self, values: Sequence[_Number], task: Task) -> list[_Number] | None:
        """The outputs, or None if a step has no rational value."""

@final
class System:
    """Equations and conditions in `names`: the known values, then the unknowns."""

    def __new__(
        cls,
        names: Sequence[str],
        equations: _Named,
        nonzero: _Named,
        positive: _Named,
        weights: Sequence[int] | None,
        absolute: Sequence[bool],
    ) -> Self: ...
    def fault(
        self, known: Sequence[_Number], unknowns: Sequence[_Number], positive: bool
    ) -> str | None:
        """The first thing wrong with a solution."""

@final
class Puzzle:
    """A system at given parameters, with a map from a cubic's points or a family's variable."""

    def __new__(
        cls,
        system: System,
        map: Map,
        known: Sequence[_Number],
        cubic: Sequence[_Number] | None,
        positive: bool,
        task: Task,
    ) -> Self: ...
    def at_parameter(self, k: _Number, task: Task) -> list[_Number] | None:
        """The checked solution that a family gives at `k`."""
    def positive_parameters(self, task: Task) -> list[_Number] | None:
        """A k in each interval where a family is positive; None if that cannot be analysed."""
    def obstruction(self, task: Task) -> str | None:
        """An equation whose signs alone rule out a positive solution."""
    def vanishing(self, task: Task) -> str | None:
        """A formula that must not be 0, and is 0 wherever the map is defined."""
    def verify_map(self, task: Task) -> None:
        """Raises `ValueError` if the map, as rational functions, breaks an equation."""
    def roots_follow_cosets(self, task: Task) -> bool:
        """Whether an irrational square root at one point rules out its coset of 2E(Q)."""
