"""Number puzzles solved through elliptic curves."""

import importlib
from types import ModuleType

from ecrec import problems, searches
from ecrec._core import VERSION as __version__
from ecrec._core import LimitError
from ecrec.criteria import Criterion, sylvester, tunnell
from ecrec.curve import Curve
from ecrec.export import write
from ecrec.family import Family
from ecrec.family_search import families
from ecrec.formats import read
from ecrec.group import MordellWeil
from ecrec.parametric import ParametricSolution
from ecrec.point import Point
from ecrec.problem import Case, Problem
from ecrec.quartic import quartic_points
from ecrec.result import Result
from ecrec.searching import search
from ecrec.solver import solutions, solve
from ecrec.tables import table
from ecrec.verification import Verification, verify

__all__ = [
    "Case",
    "Criterion",
    "Curve",
    "Family",
    "LimitError",
    "MordellWeil",
    "ParametricSolution",
    "Point",
    "Problem",
    "Result",
    "Verification",
    "__version__",
    "families",
    "problems",
    "quartic_points",
    "read",
    "search",
    "searches",
    "solutions",
    "solve",
    "sylvester",
    "table",
    "tunnell",
    "verify",
    "write",
]

_LOADED_LATE = ("plot", "survey")


def __getattr__(name: str) -> ModuleType:
    if name in _LOADED_LATE:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
