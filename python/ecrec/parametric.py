"""Parametric solutions, and the members of a problem's families at given parameters."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ecrec import _core
from ecrec._core import Task
from ecrec.exact import Number, exact
from ecrec.family import Family
from ecrec.formula import Formula, Source, Tree, numbered, parse
from ecrec.instance import Instance
from ecrec.options import Options
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.surface import Section, Surface
from ecrec.univariate import Function


@dataclass(frozen=True)
class ParametricSolution:
    """Infinitely many solutions, as formulas in the `variables`.

    With one variable k, its point lies on a curve over Q(k), and the formulas are checked as
    identities. Then `-f`, `2 * f`, `f + g` and `f + (u, v)` give further families, where g has the
    same parameters and (u, v) is a pair of formulas. Formulas may reach the degree 256.

    Attributes:
        parameters: A formula for each parameter.
        point: (u, v), or None. On a curve that is declared with den(), it holds where the
            parameters are integers.
        solution: A formula for each unknown, in lowest terms if the problem is integral. It is
            None only for a sum or multiple whose solution is trivial.
    """

    problem: Problem
    variables: tuple[str, ...]
    parameters: dict[str, str]
    point: tuple[str, str] | None
    solution: dict[str, str] | None
    _surface: Surface | None = field(default=None, repr=False, compare=False)
    _section: Section | None = field(default=None, repr=False, compare=False)

    def __hash__(self) -> int:
        return hash((self.problem, str(self)))

    def at(self, *values: object) -> Result:
        """The member at these values of the variables. A `ValueError` says if it is trivial."""
        if len(values) != len(self.variables):
            raise TypeError(f"the family takes {', '.join(self.variables)}")
        given = [exact(x, name) for name, x in zip(self.variables, values, strict=True)]
        where = ", ".join(f"{name} = {x}" for name, x in zip(self.variables, given, strict=True))
        texts = [*self.parameters.values(), *(self.solution or {}).values()]
        numbers = _values(self.variables, given, [parse(text).tree for text in texts], Task())
        if numbers and self.solution:
            parameters = dict(zip(self.parameters, numbers, strict=False))
            instance = Instance(self.problem, parameters, _ANY_SOLUTION, Task())
            try:
                solution = checked(instance, numbers[len(parameters) :])
            except ValueError:
                if all(x.denominator == 1 for x in parameters.values()):
                    raise
                why = "as the equations use den(), the family needs other denominators"
                raise ValueError(f"there is no member at {where}: {why}") from None
            if solution:
                return instance.solved(solution, f"the family has {where}", method="family")
        raise ValueError(f"the family is trivial or undefined at {where}")

    def _on_curve(self) -> tuple[Surface, Section]:
        if self._surface is None or self._section is None:
            raise ValueError("only a family with a point and one variable can be added to")
        return self._surface, self._section

    def __add__(self, other: "ParametricSolution | tuple[Source, Source]") -> "ParametricSolution":
        surface, section = self._on_curve()
        if isinstance(other, ParametricSolution):
            if other._surface != surface:
                raise ValueError("families can be added only if their parameters are the same")
            second = other._on_curve()[1]
        elif isinstance(other, tuple) and len(other) == 2:
            second = surface.section([parse(x) for x in other], Task())
        else:
            return NotImplemented
        return from_section(surface, surface.add(section, second, Task()), Task())

    def __mul__(self, n: int) -> "ParametricSolution":
        if not isinstance(n, int):
            return NotImplemented
        surface, section = self._on_curve()
        return from_section(surface, surface.multiply(section, n, Task()), Task())

    __rmul__ = __mul__

    def __neg__(self) -> "ParametricSolution":
        return -1 * self

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON."""
        return {
            "problem": self.problem.name,
            "variables": list(self.variables),
            "parameters": dict(self.parameters),
            "point": self.point and list(self.point),
            "solution": self.solution and dict(self.solution),
        }

    def __str__(self) -> str:
        point = dict(zip("uv", self.point or (), strict=False))
        lines = [", ".join(f"{name} = {text}" for name, text in self.parameters.items())]
        lines += [f"  {name} = {text}" for name, text in (point | (self.solution or {})).items()]
        return "\n".join(lines)


_ANY_SOLUTION = Options(positive=False, timeout=None, method="auto", threads=1, max_digits=10**9)


def from_section(surface: Surface, section: Section | None, task: Task) -> ParametricSolution:
    """The family of a point over Q(k)."""
    if section is None:
        raise ValueError("the result is the identity, which gives no family")
    return _in_k(surface, section, surface.recover(section, task))


def _in_k(
    surface: Surface, section: Section | None, solution: list[Function] | None
) -> ParametricSolution:
    problem = surface.problem
    return ParametricSolution(
        problem,
        ("k",),
        dict(zip(problem.parameters, map(str, surface.parameters), strict=True)),
        section and (str(section[0]), str(section[1])),
        dict(zip(problem.unknowns, map(str, solution), strict=True)) if solution else None,
        surface,
        section,
    )


def declared(problem: Problem, fixed: Mapping[str, Number], task: Task) -> list[ParametricSolution]:
    """The declared families in which the `fixed` parameters are free, with those put in."""
    found = []
    for family in problem.families:
        if fixed.keys() & family.parameters.keys():
            continue
        free = [name for name in problem.parameters if name not in {*fixed, *family.parameters}]
        variables = ["k"] * bool(family.parameters) + free
        if len(variables) == 1:
            found.append(_declared_in_k(problem, family, fixed, task))
        elif variables:
            given = {**family.parameters, **{name: parse(x) for name, x in fixed.items()}}
            solution = dict(zip(problem.unknowns, family.solution, strict=True))
            found.append(_written_out(problem, variables, given, family.point, solution))
    if problem.curve is None:
        variables = [*(name for name in problem.parameters if name not in fixed), "k"]
        given = {name: parse(x) for name, x in fixed.items()}
        found.append(_written_out(problem, variables, given, (), problem.recover))
    return [family for family in found if family.solution]


def _declared_in_k(
    problem: Problem, family: Family, fixed: Mapping[str, Number], task: Task
) -> ParametricSolution:
    given: dict[str, Tree] = {name: x.tree for name, x in family.parameters.items()}
    surface = Surface.of(problem, given | {name: ("number", x) for name, x in fixed.items()}, task)
    point = [x.tree for x in family.point]
    if fixed and surface.evaluate([], point, task) is None:
        return _in_k(surface, None, None)
    section = surface.section(family.point, task) if point else None
    if section and not family.solution:
        return from_section(surface, section, task)
    values = surface.evaluate([], [x.tree for x in family.solution], task)
    return _in_k(surface, section, values and surface.solution(values, task))


def _written_out(
    problem: Problem,
    variables: Sequence[str],
    parameters: Mapping[str, Formula],
    point: Sequence[Formula],
    solution: Mapping[str, Formula],
) -> ParametricSolution:
    """A family as it is declared, with every name but the variables replaced by its formula."""
    texts = {name: name for name in variables}

    def replacement(name: re.Match[str]) -> str:
        text = texts.get(name[0], name[0])
        return text if text.isalnum() or text == name[0] else f"({text})"

    def expanded(formula: Formula) -> str:
        return re.sub(r"[^\W\d]\w*", replacement, formula.text)

    for name, formula in {**parameters, **problem.constants}.items():
        texts[name] = expanded(formula)
    coordinates = (expanded(point[0]), expanded(point[1])) if point else None
    given = {name: texts[name] for name in problem.parameters}
    for name, formula in solution.items():
        texts[name] = expanded(formula)
    unknowns = {name: texts[name] for name in problem.unknowns}
    return ParametricSolution(problem, tuple(variables), given, coordinates, unknowns)


def _values(
    names: Sequence[str], given: Sequence[Number], trees: Sequence[Tree], task: Task
) -> list[Number] | None:
    return _core.Map(names, *numbered(trees)).evaluate(given, task)


def checked(instance: Instance, values: Sequence[Number]) -> list[Number] | None:
    """The solution that `values` stand for, in lowest terms, if they are one."""
    assignments = zip(instance.problem.unknowns, (("number", x) for x in values), strict=True)
    puzzle = instance.puzzle(instance.compiled.family({}, list(assignments)))
    return puzzle.at_parameter(0, instance.task)


@lru_cache(maxsize=256)
def _surfaces(problem: Problem) -> list[Surface]:
    """For each family, the parameters that it gives; the free ones are set to 0."""
    zeros: dict[str, Tree] = dict.fromkeys(problem.parameters, ("number", 0))
    return [
        Surface.of(problem, zeros | {name: x.tree for name, x in family.parameters.items()}, Task())
        for family in problem.families
    ]


def members(instance: Instance) -> Iterator[tuple[list[Number], list[Number]]]:
    """The point and the solution, unchecked and empty if not declared, of each member of a family
    that has these parameters.
    """
    problem, task = instance.problem, instance.task
    for family, surface in zip(problem.families, _surfaces(problem), strict=True):
        values = [x if name in family.parameters else 0 for name, x in instance.parameters.items()]
        trees = [x.tree for x in (*family.point, *family.solution)]
        for k in surface.variables(values, task) if family.parameters else [0]:
            if found := _values(["k", *instance.compiled.names], [k, *instance.known], trees, task):
                yield found[: len(family.point)], found[len(family.point) :]
