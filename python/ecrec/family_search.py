"""`families`: the known parametric solutions of a problem, and the search for more."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from ecrec import _core, problems
from ecrec._core import LimitError, Task
from ecrec.exact import Number, exact
from ecrec.formula import steps_of
from ecrec.names import suggestion
from ecrec.options import count, new_task
from ecrec.parametric import ParametricSolution, declared, from_section
from ecrec.problem import Problem
from ecrec.surface import Section, Surface
from ecrec.univariate import Function

_Polynomial: TypeAlias = tuple[int, ...]

MAX_SUBSTITUTIONS = 2 * 10**6
_USUAL_SUBSTITUTIONS = 5000
"""Gives the bound 8 for one quadratic, which covers every family that the survey's search found."""
_GENERIC = 1009
"""Families are compared at this k, far from the small values at which they may meet."""


def families(
    problem: str | Problem,
    /,
    *,
    search: bool | None = None,
    degree: int = 2,
    bound: int | None = None,
    u_degree: int = 2,
    u_bound: int = 1000,
    multiples: int = 1,
    timeout: float | None = 60,
    **fixed: object,
) -> list[ParametricSolution]:
    """Parametric solutions of `problem`: those that it declares, and then those that are found.

    Args:
        search: Whether to look for integer polynomials in k, one for each parameter and one for u,
            that make the cubic a square. By default it is done if no family is declared and at
            most two parameters vary. Of those that differ by a change of k, by sign or by torsion,
            the simplest is given.
        degree, bound: The greatest degree and coefficient for the parameters. The default bound
            gives a few thousand choices: it is 8 for one parameter of degree 2.
        u_degree, u_bound: The same for u.
        multiples: Above 1, adds the distinct families nP with |n| <= multiples for each point P,
            and P + Q and P - Q for points with the same parameters.
        timeout: Wall seconds, after which `TimeoutError` is raised; None for no limit.
        fixed: Values for the parameters that are not to vary.
    """
    problem, task = problems.get(problem), new_task(timeout)
    if error := problem._compiled.map_error:
        raise ValueError(error)
    values = _fixed_values(problem, fixed)
    degree, multiples = count(degree, "degree", 1, 6), count(multiples, "multiples", 1, 16)
    bound = None if bound is None else count(bound, "bound", 1, MAX_SUBSTITUTIONS)
    u_range = count(u_degree, "u_degree", 0, 6), count(u_bound, "u_bound", 0, 10**6)
    found = declared(problem, values, task)
    varying = len(problem.parameters) - len(values)
    if problem.curve and (not found and varying <= 2 if search is None else search):
        substitutions = _substitutions(varying, degree, bound)
        for surface, candidates in _candidates(problem, values, substitutions, *u_range, task):
            found += _new_families(surface, candidates, found, task)
    return found if multiples == 1 else _distinct([*found, *_combined(found, multiples, task)])


def _fixed_values(problem: Problem, fixed: Mapping[str, object]) -> dict[str, Number]:
    for name in fixed:
        if name not in problem.parameters:
            options = [*problem.parameters, *(families.__kwdefaults__ or ())]
            raise TypeError(f"{name} is no parameter or option{suggestion(name, options)}")
    if len(fixed) == len(problem.parameters):
        raise ValueError(f"a family of {problem.name} needs a parameter that varies")
    return {name: exact(value, name) for name, value in fixed.items()}


def _substitutions(varying: int, degree: int, bound: int | None) -> list[tuple[_Polynomial, ...]]:
    """A polynomial for each varying parameter, up to the changes k -> ±k + c, simplest first."""
    size = varying * (degree + 1)
    bound = bound or max(int((_USUAL_SUBSTITUTIONS ** (1 / size) - 1) / 2), 1)
    if (2 * bound + 1) ** size > MAX_SUBSTITUTIONS:
        raise LimitError(
            f"the search would try more than {MAX_SUBSTITUTIONS:,} polynomials; "
            "lower the degree or the bound, or fix a parameter"
        )
    polynomials = map(_trimmed, itertools.product(range(bound, -bound - 1, -1), repeat=degree + 1))
    choices = filter(_is_normal, itertools.product(polynomials, repeat=varying))
    return sorted(choices, key=_complexity)


def _trimmed(f: Sequence[int]) -> _Polynomial:
    return tuple(f[: max((i + 1 for i, c in enumerate(f) if c), default=0)])


def _is_normal(polynomials: Sequence[_Polynomial]) -> bool:
    """Whether the first that is not constant is centred, and faces the usual way."""
    f = next((f for f in polynomials if len(f) > 1), None)
    if f is None:
        return False
    degree = len(f) - 1
    return 2 * abs(f[-2]) <= degree * abs(f[-1]) and f[-1 if degree % 2 else -2] >= 0


def _complexity(polynomials: Sequence[Sequence[int]]) -> tuple[int, int]:
    return max(map(len, polynomials)), sum(abs(c) for f in polynomials for c in f)


def _candidates(
    problem: Problem,
    fixed: Mapping[str, Number],
    substitutions: list[tuple[_Polynomial, ...]],
    u_degree: int,
    u_bound: int,
    task: Task,
) -> Iterator[tuple[Surface, list[Function]]]:
    """Each substitution with the u that pass the tests modulo primes, if there are any."""
    varying = [name for name in problem.parameters if name not in fixed]
    steps = [
        *((name, ("number", value)) for name, value in fixed.items()),
        *steps_of(problem.constants),
        *problem._compiled.coefficients,
    ]
    cubic = _core.Map(varying, steps, ["a", "b", "c"])
    passed = _core.section_candidates(cubic, substitutions, u_degree, u_bound, task)
    constants = {name: Function((x.numerator,), (x.denominator,)) for name, x in fixed.items()}
    for polynomials, us in zip(substitutions, passed, strict=True):
        if us:
            given = constants | dict(zip(varying, map(Function, polynomials), strict=True))
            surface = Surface(problem, tuple(given[name] for name in problem.parameters))
            simplest = sorted(map(_trimmed, us), key=lambda u: _complexity([u]))
            yield surface, list(map(Function, simplest))


def _new_families(
    surface: Surface, candidates: list[Function], known: list[ParametricSolution], task: Task
) -> list[ParametricSolution]:
    """The families above these u that are not `known`. One member of each is examined first, as
    most are trivial, and that is far cheaper than working in Q(k).
    """
    compiled = surface.problem._compiled
    parameters = [f.at(_GENERIC) or 0 for f in surface.parameters]
    values = compiled.known(dict(zip(surface.problem.parameters, parameters, strict=True)), task)
    cubic, elliptic = compiled.cubic(values, task)
    if cubic is None or not elliptic:
        return []
    curve = _core.Curve((0, cubic[0], 0, cubic[1], cubic[2]))
    puzzle = _core.Puzzle(compiled.system, compiled.recover, values, cubic, False, task)
    found: list[ParametricSolution] = []
    others = None
    for u in candidates:
        task.check()
        point = curve.point(u.at(_GENERIC) or 0, None)
        if point is None or (curve.order(point) and not puzzle.at_point(point, task)[0]):
            continue
        others = others or list(_points_at([*known, *found], parameters, curve, task))
        if any(_are_related(curve, point, other, task) for other in others):
            continue
        if section := surface.lift(u, task):
            found += itertools.islice(_multiples(surface, section, [1, -1, 2, -2], task), 1)
            others = None
    return found


def _points_at(
    known: Iterable[ParametricSolution], parameters: list[Number], curve: _core.Curve, task: Task
) -> Iterator[_core.Point]:
    """The points that the known families have on the curve with these parameters."""
    for family in known:
        if family._surface and family._section:
            for k in family._surface.variables(parameters, task):
                u, v = (x.at(k) for x in family._section)
                if u is not None and (point := curve.point(u, v)):
                    yield point


def _are_related(curve: _core.Curve, first: _core.Point, second: _core.Point, task: Task) -> bool:
    """Whether one point is the other or twice the other, up to sign and torsion."""
    relations = ((1, 1), (1, -1), (2, 1), (2, -1), (1, 2), (1, -2))
    return any(curve.order(curve.combine([first, second], n, task)) for n in relations)


def _nontrivial(
    surface: Surface, sections: Iterable[Section | None], task: Task
) -> Iterator[ParametricSolution]:
    found = (from_section(surface, section, task) for section in sections if section)
    return (family for family in found if family.solution)


def _multiples(
    surface: Surface, section: Section, factors: Iterable[int], task: Task
) -> Iterator[ParametricSolution]:
    return _nontrivial(surface, (surface.multiply(section, n, task) for n in factors), task)


def _combined(
    found: list[ParametricSolution], multiples: int, task: Task
) -> Iterator[ParametricSolution]:
    """The multiples of each point, and the sum and difference of each pair on one curve."""
    points = [(f._surface, f._section) for f in found if f._surface and f._section]
    factors = [sign * n for n in range(1, multiples + 1) for sign in (1, -1)]
    for surface, section in points:
        yield from _multiples(surface, section, factors, task)
    for (surface, first), (other, second) in itertools.combinations(points, 2):
        if surface == other:
            both = (surface.multiply(second, n, task) for n in (1, -1))
            yield from _nontrivial(surface, (surface.add(first, x, task) for x in both), task)


def _distinct(found: list[ParametricSolution]) -> list[ParametricSolution]:
    """One of each set of families that differ only in the order and signs of their solutions."""
    distinct: dict[object, ParametricSolution] = {}
    for family in found:
        member = family.at(*(_GENERIC * (i + 1) ** 2 + i for i in range(len(family.variables))))
        numbers = sorted(max(x, -x) for x in (member.solution or {}).values())
        distinct.setdefault((*member.parameters.values(), *numbers), family)
    return list(distinct.values())
