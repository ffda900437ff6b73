"""The catalogue: the problems of A. J. MacLeod, Elliptic Curves in Recreational Number Theory.

Every `Problem` at the top level of a module of this package belongs to it.
"""

import importlib
import pkgutil
from collections.abc import Iterator
from functools import cache

from ecrec.names import suggestion
from ecrec.problem import Problem

__all__ = ["get", "names"]

_MOST_USED = ("representations", "triangles")


class UnknownProblem(KeyError, ValueError):
    """No problem of the catalogue has that name."""

    def __str__(self) -> str:
        return str(self.args[0])


def _declared() -> Iterator[Problem]:
    """Every problem. Parsing them all is slow next to solving one, so modules load as needed."""
    modules = [module.name for module in pkgutil.iter_modules(__path__)]
    for name in sorted(modules, key=lambda name: name not in _MOST_USED):
        values = vars(importlib.import_module(f"{__name__}.{name}")).values()
        yield from (value for value in values if isinstance(value, Problem))


@cache
def _named(name: str) -> Problem:
    for problem in _declared():
        if problem.name == name:
            return problem
    hint = suggestion(name, names()) or "; `ecrec list` shows them all"
    raise UnknownProblem(f"there is no problem named {name!r}{hint}")


def names() -> list[str]:
    """The names of the problems, in alphabetical order."""
    return sorted({problem.name for problem in _declared()})


def get(problem: str | Problem) -> Problem:
    """The problem with that name. A `Problem` stands for itself."""
    if isinstance(problem, Problem):
        return problem
    if not isinstance(problem, str):
        raise TypeError(f"expected a Problem or its name, not a {type(problem).__name__}")
    return _named(problem)
