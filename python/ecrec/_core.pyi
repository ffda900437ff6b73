"""The Rust core. Private: its arguments are checked by the Python that calls it."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

_Number: TypeAlias = int | Fraction
_Named: TypeAlias = Sequence[tuple[str, tuple[Any, ...]]]

__all__ = [
    "VERSION",
    "ArcSearch",
    "Curve",
    "Declaration",
    "Enumeration",
    "GroupSearch",
    "Isogeny",
    "Journal",
    "LimitError",
    "Map",
    "Point",
    "Puzzle",
    "Region",
    "Sieve",
    "System",
    "Task",
    "decimal",
    "digits",
    "factorisation",
    "quartic_obstruction",
    "quartic_points",
    "quotient",
    "rational_functions",
    "rational_roots",
    "representations",
    "section_candidates",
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
    def within(self, timeout: float | None, threads: int | None = None) -> Task:
        """This task, ending no later than `timeout` seconds from now. Both cancel together."""
    def keeping(self, journal: Journal) -> Task:
        """This task, keeping its progress in `journal` and going on from what that holds."""
    def helped_by(
        self, crew: Callable[[str, int, int, int, float], tuple[int, int] | None]
    ) -> Task:
        """This task, sharing its long lattice searches.

        `crew` gets the text of an `ArcSearch`, a depth, a range of jobs and the predicted seconds
        of each. It soon returns a range of jobs to do here, before which none has a candidate; or
        None if it cannot help.
        """
    def watched_by(self, watch: Callable[[], object]) -> Task:
        """This task, calling `watch` about fifty times a second during a long call."""
    def widen(self, threads: int) -> None:
        """Gives more threads to this task, though it may be running."""
    def cancel(self) -> None: ...
    def check(self) -> None: ...
    @property
    def remaining(self) -> float: ...
    @property
    def threads(self) -> int: ...

@final
class Journal:
    """For the key of each long sum or search: the position that it has reached, and its state."""

    def __new__(cls, marks: dict[int, tuple[int, str]]) -> Self: ...
    def marks(self) -> dict[int, tuple[int, str]]: ...
    def outlook(self) -> tuple[str, float, float | None]:
        """The step in hand, and the predicted CPU seconds that are done and that are left."""

@final
class ArcSearch:
    """A lattice search that another process has handed out."""

    def __new__(cls, text: str, task: Task) -> Self: ...
    def sift(self, depth: int, start: int, end: int, task: Task) -> list[int]:
        """The jobs in that range that have a candidate."""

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
    def collapses(self, task: Task) -> bool:
        """Whether the map is nowhere defined, or gives only one solution."""
    def at_point(self, point: Point, task: Task) -> tuple[list[_Number] | None, bool]:
        """The checked solution that a point gives, and whether a square root was irrational."""
    def region(self, curve: Curve, task: Task) -> Region | None:
        """Where solutions are positive; None if the conditions cannot be analysed."""

_OnCurve: TypeAlias = tuple[Curve, Puzzle, list[tuple[Point, list[_Number]]] | None, bool]

@final
class Declaration:
    """A problem's maps. A case is its tests, with the signs that each may have."""

    def __new__(
        cls,
        system: System,
        recover: Map,
        cubic: Map | None,
        cases: Sequence[tuple[Map, Sequence[Sequence[int]]]],
    ) -> Self: ...
    def at(
        self, known: Sequence[_Number], positive: bool, task: Task
    ) -> tuple[int | None, tuple[_Number, _Number, _Number] | None, _OnCurve | None]:
        """The index of the first case that applies, the cubic, and more if that is elliptic.

        That is the curve, the puzzle on it, the solutions from torsion (None if a case applies or
        the time ran out), and whether there are none and the map collapses.
        """

@final
class Region:
    """Arcs of the real curve."""

    @property
    def on_egg(self) -> bool: ...
    @property
    def off_egg(self) -> bool: ...

@final
class Enumeration:
    """The combinations of independent points and torsion that lie in a region, by height."""

    def __new__(
        cls,
        curve: Curve,
        generators: Sequence[Point],
        gram: Sequence[Sequence[float]],
        region: Region | None,
        task: Task,
    ) -> Self: ...
    @property
    def cosets(self) -> float:
        """How many classes (multiples modulo 2, torsion point) meet the region."""
    def next(self, task: Task) -> tuple[list[int], int, float] | None:
        """The multiples, the index of the torsion point and the height; None without cosets."""

@final
class Sieve:
    """The points with |k| <= `bound` whose solution may pass tests, going by small primes.

    The steps of the three `tests` must all be squares, have a square among them, and all be 0.
    """

    MAX_TESTS: int

    def __new__(
        cls,
        puzzle: Puzzle,
        tests: Sequence[Map],
        curve: Curve,
        generators: Sequence[Point],
        bound: int,
        task: Task,
    ) -> Self: ...
    def next(self, task: Task) -> tuple[list[int], int] | None:
        """The multiples and the index of the torsion point; None at the end."""

@final
class Point:
    """A rational point. The constructor gives the identity."""

    def __new__(cls) -> Self: ...
    def __eq__(self, value: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def coordinates(self) -> tuple[_Number, _Number] | None: ...

@final
class Curve:
    """A Weierstrass model. Points that are passed to it must be on it."""

    def __new__(cls, ainvs: Sequence[_Number]) -> Self: ...
    def invariants(self) -> list[_Number]:
        """b2, b4, b6, b8, c4, c6, the discriminant and j."""
    def changed(self, urst: Sequence[_Number]) -> list[_Number]:
        """The coefficients after a change of model."""
    def moved(self, point: Point, urst: Sequence[_Number], back: bool) -> Point: ...
    def minimal_change(self, task: Task) -> list[_Number]: ...
    def local_data(
        self, task: Task
    ) -> tuple[int, list[tuple[int, str, int, int, int, int, int]], int]:
        """The conductor, the reduction at each bad prime, and the root number."""
    def torsion(self, task: Task) -> tuple[list[Point], list[int]]:
        """The points, the identity first, and the orders of the cyclic factors."""
    def periods(self) -> tuple[float, float, int]:
        """The least real period, Im tau, and the number of real components."""
    def isogeny_class(self, task: Task) -> list[Isogeny]:
        """The isogenies to the other curves of the class."""
    def traces(self, bound: int, task: Task) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
    def analytic_rank(self, task: Task) -> int: ...
    def l_value(self, error: float | None, task: Task) -> tuple[float, float, int]:
        """The leading coefficient at s = 1, a bound on its error, and its order."""
    def heegner_point(self, task: Task) -> Point: ...
    def descent_excludes_egg(self, task: Task) -> bool: ...
    def point(self, x: _Number, y: _Number | None) -> Point | None:
        """The point, if it is on the curve. Without `y`, the upper one above `x`."""
    def combine(self, points: Sequence[Point], multiples: Sequence[int], task: Task) -> Point: ...
    def order(self, point: Point) -> int | None: ...
    def on_egg(self, point: Point) -> bool: ...
    def position(self, point: Point) -> float:
        """The real part of the elliptic logarithm, as a fraction of the real period."""
    def height_matrix(self, points: Sequence[Point]) -> list[list[float]]: ...
    def regulator(self, points: Sequence[Point]) -> float: ...
    def divide(self, point: Point, n: int, task: Task) -> list[Point]: ...
    def saturate(self, points: Sequence[Point], task: Task) -> list[Point]: ...

@final
class Isogeny:
    @property
    def degree(self) -> int: ...
    @property
    def ainvs(self) -> list[int]:
        """Those of the codomain."""
    def image(self, point: Point, back: bool) -> Point:
        """The image under the isogeny, or `back` under its dual."""

@type_check_only
class _Report(TypedDict):
    rank_bounds: tuple[int, int | None]
    rank: int | None
    assumes: Literal["GRH", "BSD"] | None
    reason: str | None
    generators: list[Point]
    heights: list[float]
    height_matrix: list[list[float]]
    regulator: float
    saturated: bool
    odd_index: bool
    method: str | None
    conductor: int | None
    torsion: int | None
    bsd_height: float | None
    least_height: float | None
    sha: int | None
    searched_height: float | None
    seconds_to_finish: float | None
    seconds_of_steps: float

@final
class GroupSearch:
    """The search for a Mordell-Weil group. A step that times out keeps what it has learnt."""

    def __new__(cls, curve: Curve, method: str) -> Self: ...
    def bound_rank(self, task: Task) -> None:
        """Finds the rank and the expected heights, without looking for points."""
    def find_point(self, task: Task) -> bool:
        """Finds another independent point; false if none is missing or none can be found."""
    def offer(self, point: Point, task: Task) -> bool:
        """Takes in a known point; true if it is independent of those so far."""
    def complete(self, task: Task) -> None:
        """Finds and saturates all generators."""
    def analyse(self, task: Task) -> None:
        """Adds what the L-value tells, if it fits in the time."""
    def report(self) -> _Report: ...

def quartic_points(
    coefficients: Sequence[_Number], bound: int, task: Task
) -> list[tuple[_Number, _Number]]: ...
def quartic_obstruction(g: Sequence[int], task: Task) -> int | None:
    """A prime, or 0 for the reals, at which y^2 = g[0] x^4 + ... + g[4] has no point."""

def rational_functions(map: Map, task: Task) -> list[list[list[int]]] | None:
    """Each output of a map of one variable: numerator and denominator, constant term first."""

def rational_roots(f: Sequence[_Number], task: Task) -> list[_Number]:
    """Those of f[0] + f[1] x + ..., increasing; none if it is constant."""

def section_candidates(
    cubic: Map,
    substitutions: Sequence[Sequence[Sequence[int]]],
    degree: int,
    bound: int,
    task: Task,
) -> list[list[list[int]]]:
    """For each choice of polynomials as the inputs of a map to (a, b, c), the polynomials u that
    may make u^3 + a u^2 + b u + c a square.
    """

def factorisation(n: int, task: Task) -> list[tuple[int, int]]:
    """The primes of a non-zero `n`, with their exponents."""

def representations(m: int, a: int, task: Task) -> list[int]:
    """How many triples with x^2 + a y^2 + 8 z^2 = m have z even, and how many odd."""
