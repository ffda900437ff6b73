"""The catalogue: the problems of A. J. MacLeod, Elliptic Curves in Recreational Number Theory.

Every `Problem` at the top level of a module of this package belongs to it.
"""

import importlib
import pkgutil
from functools import cache

from ecrec.names import suggestion
from ecrec.problem import Problem

__all__ = ["get", "names"]


class UnknownProblem(KeyError, ValueError):
    """No problem of the catalogue has that name."""

    def __str__(self) -> str:
        return str(self.args[0])


@cache
def _catalogue() -> dict[str, Problem]:
    modules = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    found = (value for name in modules for value in vars(importlib.import_module(name)).values())
    return {problem.name: problem for problem in found if isinstance(problem, Problem)}


def names() -> list[str]:
    """The names of the problems, in alphabetical order."""
    return sorted(_catalogue())


def get(problem: str | Problem) -> Problem:
    """The problem with that name. A `Problem` stands for itself."""
    if isinstance(problem, Problem):
        return problem
    if not isinstance(problem, str):
        raise TypeError(f"expected a Problem or its name, not a {type(problem).__name__}")
    if problem not in _catalogue():
        hint = suggestion(problem, names()) or "; `ecrec list` shows them all"
        raise UnknownProblem(f"there is no problem named {problem!r}{hint}")
    return _catalogue()[problem]
