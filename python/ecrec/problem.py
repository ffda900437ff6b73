"""What a problem is: its equations, its curve, and the map from points to solutions."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from ecrec import displays
from ecrec.exact import Number, exact
from ecrec.family import Family
from ecrec.formula import FUNCTIONS, RELATIONS, Formula, Source, latex_name, parse, weight
from ecrec.names import COLUMNS, OPTIONS, suggestion
from ecrec.numerals import parameter

if TYPE_CHECKING:
    from ecrec.compiled import Compiled

Names: TypeAlias = str | Iterable[str]
"""Names in a list, or in one string with spaces or commas between them."""
Formulas: TypeAlias = Source | Iterable[Source]
Assignments: TypeAlias = Mapping[str, Source] | Iterable[tuple[str, Source]]
"""Names with their formulas, in order: each formula may use the names before it."""

_RESERVED = {"u", "v", *FUNCTIONS}


class Case:
    """The answer at parameters where the curve does not give it, such as singular ones.

    `when` is a relation between the parameters ("N = 0", "cos^2 > 1"), or a list of relations that
    must all hold. `answer` states the result in words. Each of the `solutions` is a tuple with a
    formula for each unknown, or a mapping like `recover`; it may use a free rational `k`.

    A case claims to be complete: if the problem has a solution there, or a positive one, then one
    of the listed solutions is such. So a case without solutions says that there are none.
    """

    def __init__(
        self, when: Formulas, answer: str, *solutions: Sequence[Source] | Mapping[str, Source]
    ) -> None:
        self.when = tuple(parse(source, tuple(RELATIONS)) for source in as_sources(when))
        self.answer = answer
        self.solutions = tuple(
            _assignments(one) if isinstance(one, Mapping) else tuple(map(parse, one))
            for one in solutions
        )

    def __str__(self) -> str:
        return f"{' and '.join(_stated(test, '=') for test in self.when)}: {self.answer}"

    def __repr__(self) -> str:
        return f"<Case {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(self.when)

    def maps(self, unknowns: Sequence[str]) -> list[dict[str, Formula]]:
        """Each solution, as assignments that end with a value for every unknown."""
        if any(isinstance(one, tuple) and len(one) != len(unknowns) for one in self.solutions):
            raise ValueError(f"a solution of the case {self} must give {', '.join(unknowns)}")
        return [
            one if isinstance(one, dict) else dict(zip(unknowns, one, strict=True))
            for one in self.solutions
        ]


class Problem(displays.Displayed):
    """A puzzle whose solutions come from the rational points of a family of curves.

    Args:
        name: What results and messages call it.
        parameters: The names of the rationals that are given.
        unknowns: The names of the rationals that are sought.
        equations: Formulas that must be 0, or equations with two sides.
        recover: Formulas that lead from a point (u, v) to the unknowns, through further names
            if need be. Every solution must come from a point, up to the problem's symmetries:
            "no_solution" rests on that. Without a curve, they start from a free rational `k`.
        curve: A cubic in u with leading coefficient 1, which is to equal v^2.
        quartic: A quartic in k that takes a square value if there is a solution, where a point
            of the curve is not enough. There is then none if that fails in the reals or p-adics.
        nonzero: Formulas that must not be 0.
        positive: Formulas that must exceed 0 when `positive=True`.
        integral: Whether the unknowns are integers. The equations must then be homogeneous:
            what `recover` gives is scaled to lowest terms.
        weights: The degree of each unknown in that scaling, where it is not 1.
        absolute: Unknowns whose signs are dropped, as far as the equations allow.
        constants: Names for formulas in the parameters, which every other formula may use.
        derived: Further quantities to report, as formulas in the unknowns.
        cases: The answers at special parameters. The first `Case` that applies is used.
        families: Known parametric solutions, each a `Family`.
        title, statement, section: A heading, the puzzle in words, and its place in the survey.

    A formula may be replaced by a Python function. Its arguments name the values that it needs,
    which it gets as `Fraction`s. It returns an exact number; where there is none it returns None
    or raises an `ArithmeticError`.
    """

    def __init__(
        self,
        name: str,
        *,
        parameters: Names,
        unknowns: Names,
        equations: Formulas,
        recover: Assignments,
        curve: Source | None = None,
        quartic: Source | None = None,
        nonzero: Formulas = (),
        positive: Formulas = (),
        integral: bool = False,
        weights: Mapping[str, int] | None = None,
        absolute: Names = (),
        constants: Assignments = (),
        derived: Assignments = (),
        cases: Iterable[Case] = (),
        families: Iterable[Family] = (),
        title: str = "",
        statement: str = "",
        section: str = "",
    ) -> None:
        self.name, self.title, self.statement, self.section = name, title, statement, section
        self.parameters, self.unknowns = as_names(parameters), as_names(unknowns)
        self.integral, self.absolute = bool(integral), as_names(absolute)
        self.cases, self.families = tuple(cases), tuple(families)
        if isinstance(curve, str):
            curve = re.sub(r"^\s*v\s*(\^|\*\*)\s*2\s*=", "", curve)
        try:
            self.weights = {x: _weight(w) for x, w in dict(weights or {}).items()}
            self.equations = tuple(parse(source, ["="]) for source in as_sources(equations))
            self.nonzero = tuple(map(parse, as_sources(nonzero)))
            self.positive = tuple(map(parse, as_sources(positive)))
            self.curve = None if curve is None else parse(curve)
            self.quartic = None if quartic is None else parse(quartic)
            self.constants, self.derived = _assignments(constants), _assignments(derived)
            self.recover = _assignments(recover)
            self._check_names()
            self._check_scopes()
            self._check_scaling()
            self._check_families()
        except (TypeError, ValueError) as error:
            raise type(error)(f"problem {name}: {error}") from None

    def _check_names(self) -> None:
        if not self.unknowns or not self.equations:
            raise ValueError("it needs unknowns and equations")
        names = [*self.parameters, *self.unknowns, *self.constants, *self.derived]
        for name in names:
            if not isinstance(name, str) or not name.isidentifier():
                raise ValueError(f"{name!r} is not a name")
            if name in _RESERVED or names.count(name) > 1:
                raise ValueError(f"the name {name} is already in use")
        for name in (*self.parameters, *self.unknowns):
            if name in COLUMNS or name in OPTIONS:
                raise ValueError(f"the name {name} clashes with a column or an option")
        for name in (*self.absolute, *self.weights):
            if name not in self.unknowns:
                raise ValueError(f"{name} is not an unknown")

    def _check_scopes(self) -> None:
        known = _scope_after(self.constants, self.parameters)
        for formula in (*self.equations, *self.nonzero, *self.positive):
            require_names(formula, [*known, *self.unknowns])
        _scope_after(self.derived, [*known, *self.unknowns])
        if self.curve:
            require_names(self.curve, [*known, "u"])
        if self.quartic:
            require_names(self.quartic, [*known, "k"])
        maps = [(self.recover, ["u", "v"] if self.curve else ["k"])]
        for case in self.cases:
            maps += [(steps, ["k"]) for steps in case.maps(self.unknowns)]
            for test in case.when:
                require_names(test, known)
        for steps, inputs in maps:
            _scope_after(steps, [*known, *inputs])
            if missing := [name for name in self.unknowns if name not in steps]:
                raise ValueError(f"the map gives no value for {', '.join(missing)}")

    def _check_scaling(self) -> None:
        weights = dict.fromkeys(self.unknowns, 1) | self.weights
        if 1 not in weights.values():
            raise ValueError("one of the weights must be 1")
        for formula in (*self.equations, *self.positive) if self.integral else ():
            if formula.tree[0] != "call" and weight(formula.tree, weights) is None:
                raise ValueError(
                    f"integral solutions are found by scaling, but {formula} is not homogeneous "
                    "in the unknowns; add an unknown for the denominator, or give weights"
                )

    def _check_families(self) -> None:
        for family in self.families:
            for name, formula in family.parameters.items():
                if name not in self.parameters:
                    raise ValueError(f"{name} is not a parameter, in the family {family}")
                require_names(formula, ["k"])
            free = ["k"] if family.parameters else []
            for formula in (*family.point, *family.solution):
                require_names(formula, [*free, *self.parameters, *self.constants])
            if family.point and not self.curve:
                raise ValueError(f"there is no curve for the point of the family {family}")
            variables = len(free) + len(self.parameters) - len(family.parameters)
            if (family.solution or variables != 1) and len(family.solution) != len(self.unknowns):
                raise ValueError(f"the family {family} must give {', '.join(self.unknowns)}")

    @cached_property
    def _compiled(self) -> "Compiled":
        from ecrec.compiled import Compiled

        return Compiled(self)

    def bind(self, /, *values: object, **named: object) -> dict[str, Number]:
        """The parameters by name as exact numbers, from values given by position or by name."""
        return {name: parameter(x, name) for name, x in self._by_name(values, named).items()}

    def _by_name(self, values: Sequence[object], named: Mapping[str, object]) -> dict[str, object]:
        if named or len(values) != len(self.parameters):
            self._check_arguments(len(values), named)
            values = [*values, *(named[name] for name in self.parameters[len(values) :])]
        return dict(zip(self.parameters, values, strict=True))

    def _check_arguments(self, count: int, named: Iterable[str]) -> None:
        takes = f"{self.name} takes {', '.join(self.parameters) or 'no parameters'}"
        for name in named:
            if name not in self.parameters:
                hint = suggestion(name, [*self.parameters, *OPTIONS])
                raise TypeError(f"{takes}, and {name} is no parameter or option{hint}")
            if name in self.parameters[:count]:
                raise TypeError(f"{takes}, and {name} is given twice")
        if count > len(self.parameters):
            raise TypeError(f"{takes}, but {count} values are given")
        if missing := [name for name in self.parameters[count:] if name not in named]:
            raise TypeError(f"{takes}, and there is no value for {', '.join(missing)}")

    def fault(
        self,
        parameters: Mapping[str, object],
        solution: Mapping[str, object],
        *,
        positive: bool = False,
    ) -> str | None:
        """The first condition that `solution` breaks, in words, or None if it is a solution."""
        if missing := [name for name in self.unknowns if name not in solution]:
            return f"{missing[0]} is missing"
        unknowns = [exact(solution[name], name) for name in self.unknowns]
        return self._compiled.fault(self.bind(**parameters), unknowns, positive)

    def latex(self) -> str:
        """The equations, the curve and the map, as a LaTeX `aligned` block."""
        lines = [f"{latex_name(name)} = {x.latex()}" for name, x in self.constants.items()]
        lines += [x.latex() if x.relation else f"{x.latex()} = 0" for x in self.equations]
        lines += [f"v^2 = {self.curve.latex()}"] if self.curve else []
        lines += [f"{latex_name(name)} = {x.latex()}" for name, x in self.recover.items()]
        body = " \\\\\n".join(line.replace(" = ", " &= ") for line in lines)
        return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"

    def _latex_(self) -> str:
        return displays.problem(self)

    def to_dict(self) -> dict[str, Any]:
        """The declaration as plain data, with formulas as text."""
        return {
            "name": self.name,
            "title": self.title,
            "statement": self.statement,
            "section": self.section,
            "parameters": list(self.parameters),
            "unknowns": list(self.unknowns),
            "integral": self.integral,
            "weights": dict(self.weights),
            "constants": _texts(self.constants),
            "equations": [_stated(equation, "=") for equation in self.equations],
            "nonzero": list(map(str, self.nonzero)),
            "positive": list(map(str, self.positive)),
            "curve": self.curve and f"v^2 = {self.curve}",
            "quartic": self.quartic and self.quartic.text,
            "recover": _texts(self.recover),
            "absolute": list(self.absolute),
            "derived": _texts(self.derived),
            "cases": list(map(str, self.cases)),
            "families": list(map(str, self.families)),
        }

    def __str__(self) -> str:
        data = self.to_dict()
        lines = [": ".join(filter(None, [data.pop("name"), data.pop("title")]))]
        lines += [*filter(None, [data.pop("statement")]), ""]
        for key, value in filter(lambda item: item[1], data.items()):
            if isinstance(value, dict):
                value = [f"{name} = {text}" for name, text in value.items()]
            if isinstance(value, list):
                short = key in ("parameters", "unknowns", "nonzero", "positive", "absolute")
                value = (", " if short else "\n" + " " * 12).join(value)
            lines.append(f"{key:12}{'yes' if value is True else value}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Problem {self.name}({', '.join(self.parameters)})>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_compiled"}

    def __deepcopy__(self, memo: object) -> "Problem":
        """Shares the formulas, which never change and may be too deep for `copy` to walk."""
        twin = copy.copy(self)
        vars(twin).update({key: copy.copy(value) for key, value in vars(twin).items()})
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self.name, self.equations))


def as_names(names: Names) -> tuple[str, ...]:
    return tuple(names.replace(",", " ").split() if isinstance(names, str) else names)


def _weight(value: object) -> int:
    degree = exact(value, "a weight")
    if not isinstance(degree, int) or not 1 <= degree <= 100:
        raise ValueError("weights must be integers from 1 to 100")
    return degree


def as_sources(sources: Formulas) -> Iterable[Source]:
    return sources if isinstance(sources, Iterable) and not isinstance(sources, str) else [sources]


def _assignments(sources: Assignments) -> dict[str, Formula]:
    return {name: parse(source) for name, source in dict(sources).items()}


def _texts(assignments: Mapping[str, Formula]) -> dict[str, str]:
    return {name: formula.text for name, formula in assignments.items()}


def _stated(formula: Formula, relation: str) -> str:
    return formula.text if formula.relation else f"{formula} {relation} 0"


def require_names(formula: Formula, scope: Sequence[str]) -> None:
    for name in formula.names:
        if name not in scope:
            raise ValueError(f"{name} has no value in {formula}{suggestion(name, scope)}")


def _scope_after(steps: Mapping[str, Formula], scope: Iterable[str]) -> list[str]:
    """The names that have values after `steps`, each of which may use only those before it."""
    scope = list(scope)
    for name, formula in steps.items():
        require_names(formula, scope)
        scope.append(name)
    return scope
