"""The further conditions that a search puts on solutions."""

from collections.abc import Iterable, Mapping, Sequence

from ecrec import _core
from ecrec._core import LimitError, Task
from ecrec.exact import Number
from ecrec.formula import Tree, numbered, parse, weight
from ecrec.problem import Formulas, Problem, as_sources, require_names


class Goal:
    """Formulas that must all be squares, that must have a square among them, and that must be 0."""

    def __init__(
        self, problem: Problem, square: Formulas, any_square: Formulas, zero: Formulas
    ) -> None:
        self.problem = problem
        self.names = [*problem.parameters, *problem.constants, *problem.unknowns]
        self.derived: dict[str, Tree] = {}
        for name, formula in problem.derived.items():
            self.derived[name] = _substituted(formula.tree, self.derived)
        squares, choices = self._trees(square), self._trees(any_square)
        zeros = self._trees(zero, "=")
        if len(squares) + len(choices) + len(zeros) > _core.Sieve.MAX_TESTS:
            raise LimitError(f"a search may have {_core.Sieve.MAX_TESTS} conditions")
        self._roots = self._map(("sqrt", tree) for tree in squares)
        self._any_root = [self._map([("sqrt", tree)]) for tree in choices]
        self._zeros = self._map(zeros)
        self.tests = [
            self._map(filter(self._keeps_square_class, squares)),
            self._map(choices if all(map(self._keeps_square_class, choices)) else []),
            self._map(tree for tree in zeros if self._degree(tree) is not None),
        ]
        """The conditions that can be judged before a solution is put in lowest terms."""

    def is_met(self, known: Sequence[Number], unknowns: Sequence[Number], task: Task) -> bool:
        """Whether a solution meets the conditions, in exact arithmetic."""
        values = [*known, *unknowns]
        zeros = self._zeros.evaluate(values, task)
        if zeros is None or any(zeros) or self._roots.evaluate(values, task) is None:
            return False
        return not self._any_root or any(root.evaluate(values, task) for root in self._any_root)

    def _trees(self, sources: Formulas, *relations: str) -> list[Tree]:
        formulas = [parse(source, relations) for source in as_sources(sources)]
        for formula in formulas:
            require_names(formula, [*self.names, *self.derived])
        return [_substituted(formula.tree, self.derived) for formula in formulas]

    def _map(self, trees: Iterable[Tree]) -> _core.Map:
        return _core.Map(self.names, *numbered(trees))

    def _degree(self, tree: Tree) -> Number | None:
        """The power of the scale that a formula takes on when a solution is put in lowest terms."""
        weights = self.problem._compiled.weights
        return weight(tree, weights) if weights else 0

    def _keeps_square_class(self, tree: Tree) -> bool:
        degree = self._degree(tree)
        return degree is not None and degree % 2 == 0


def _substituted(tree: Tree, meanings: Mapping[str, Tree]) -> Tree:
    if tree[0] == "name":
        return meanings.get(tree[1], tree)
    return tuple(_substituted(part, meanings) if type(part) is tuple else part for part in tree)
