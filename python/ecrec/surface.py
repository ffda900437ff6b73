"""A problem whose parameters are functions of k: one elliptic curve over the field Q(k)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ecrec._core import Task
from ecrec.exact import Number
from ecrec.formula import Formula, Steps, Tree, parsed_steps, steps_of
from ecrec.problem import Problem
from ecrec.univariate import Function, in_k

Section: TypeAlias = tuple[Function, Function]
"""A point (u, v) over Q(k). None stands for the identity."""

_CHORD = parsed_steps(slope="(v2 - v1)/(u2 - u1)")
_TANGENT = parsed_steps(slope="(3*u1^2 + 2*a*u1 + b)/(2*v1)")
_SUM = parsed_steps(u="slope^2 - a - u1 - u2", v="slope*(u1 - u) - v1")


def negated(section: Section) -> Section:
    u, v = section
    return u, Function(tuple(-c for c in v.top), v.bottom)


def _named(names: Iterable[str], functions: Iterable[Function]) -> Steps:
    return [(name, x.tree) for name, x in zip(names, functions, strict=True)]


def _variables(names: Iterable[str]) -> list[Tree]:
    return [("name", name) for name in names]


@dataclass(frozen=True)
class Surface:
    """`problem`, with a function of k for each parameter. den() is the denominator in Z[k]."""

    problem: Problem
    parameters: tuple[Function, ...]

    @classmethod
    def of(cls, problem: Problem, given: Mapping[str, Tree], task: Task) -> "Surface":
        """The parameters that are not `given`, as formulas in k, are k itself."""
        trees = (given.get(name, ("name", "k")) for name in problem.parameters)
        functions = in_k([], trees, task)
        if functions is None:
            raise ValueError(f"a parameter of {problem.name} is not a rational function of k")
        return cls(problem, tuple(functions))

    def evaluate(self, first: Steps, trees: Iterable[Tree], task: Task) -> list[Function] | None:
        """Formulas in k, the parameters, the constants and the names that `first` assigns."""
        parameters = _named(self.problem.parameters, self.parameters)
        return in_k([*parameters, *steps_of(self.problem.constants), *first], trees, task)

    def variables(self, values: Sequence[Number], task: Task) -> list[Number]:
        """The rational k at which the parameters have these values."""
        pairs = list(zip(self.parameters, values, strict=True))
        roots = next(filter(None, (f.preimages(value, task) for f, value in pairs)), [])
        return [k for k in roots if all(f.at(k) == value for f, value in pairs)]

    def _cubic(self) -> Tree:
        if self.problem.curve is None:
            raise ValueError(f"{self.problem.name} has no curve")
        return self.problem.curve.tree

    def lift(self, u: Function, task: Task) -> Section | None:
        """A point with this u, if the cubic is a square there."""
        found = self.evaluate([("u", u.tree)], [("name", "u"), ("sqrt", self._cubic())], task)
        return None if found is None else (found[0], found[1])

    def section(self, point: Sequence[Formula], task: Task) -> Section:
        """The point with these coordinates, which must be on the curve."""
        found = self.evaluate([], [x.tree for x in point], task)
        lifted = self.lift(found[0], task) if found else None
        if not found or not lifted or tuple(found) not in (lifted, negated(lifted)):
            text = ", ".join(map(str, point))
            raise ValueError(f"({text}) is not on the curve of {self.problem.name}")
        return found[0], found[1]

    def add(self, first: Section | None, second: Section | None, task: Task) -> Section | None:
        """The sum of two points."""
        if first is None or second is None:
            return first or second
        if first == negated(second):
            return None
        cubic = self.problem._compiled.coefficients
        a, b = self.evaluate(cubic, _variables("ab"), task) or []
        given = _named(["a", "b", "u1", "v1", "u2", "v2"], [a, b, *first, *second])
        slope = _TANGENT if first == second else _CHORD
        u, v = in_k([*given, *slope, *_SUM], _variables("uv"), task) or []
        return u, v

    def multiply(self, section: Section, n: int, task: Task) -> Section | None:
        """n times a point, by doubling and adding."""
        total = None
        for bit in f"{abs(n):b}":
            total = self.add(total, total, task)
            if bit == "1":
                total = self.add(total, section if n > 0 else negated(section), task)
        return total

    def recover(self, section: Section, task: Task) -> list[Function] | None:
        """The solution that a point gives; None if there is none, or it is trivial."""
        steps = [*_named("uv", section), *steps_of(self.problem.recover)]
        values = self.evaluate(steps, _variables(self.problem.unknowns), task)
        return values and self.solution(values, task)

    def solution(self, values: list[Function], task: Task) -> list[Function] | None:
        """`values` in lowest terms, checked as identities in k; None if they are trivial."""
        problem = self.problem
        scaled = self._lowest_terms(values, task) if problem.integral else values
        if scaled is None:
            return None
        unknowns = _named(problem.unknowns, scaled)
        nonzero = self.evaluate(unknowns, [x.tree for x in problem.nonzero], task)
        if nonzero is None or any(x.is_zero() for x in nonzero):
            return None
        errors = self.evaluate(unknowns, [x.tree for x in problem.equations], task)
        if errors is None:
            return None
        for equation, error in zip(problem.equations, errors, strict=True):
            if not error.is_zero():
                raise ValueError(f"a family of {problem.name} breaks {equation}")
        return scaled

    def _lowest_terms(self, values: list[Function], task: Task) -> list[Function] | None:
        """Divides by one unknown of weight 1, and then clears each denominator in turn."""
        weights = [self.problem.weights.get(name, 1) for name in self.problem.unknowns]
        weighted = list(zip(weights, values, strict=True))
        pivot = next((x for weight, x in weighted if weight == 1 and not x.is_zero()), None)
        if pivot is None:
            return None
        scale = ("name", "scale")
        scaled = [("product", x.tree, ("power", scale, weight)) for weight, x in weighted]
        scaling: Steps = [("scale", ("inverse", pivot.tree))]
        for _, x in sorted(zip(weights, scaled, strict=True), key=lambda pair: pair[0]):
            scaling.append(("scale", ("product", scale, ("den", x))))
        return in_k(scaling, scaled, task)
