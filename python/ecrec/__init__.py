"""Number puzzles solved through elliptic curves."""

from ecrec import problems, searches
from ecrec._core import VERSION as __version__
from ecrec._core import LimitError
from ecrec.criteria import Criterion, sylvester, tunnell
from ecrec.curve import Curve, quartic_points
from ecrec.family import Family
from ecrec.family_search import families
from ecrec.group import MordellWeil
from ecrec.parametric import ParametricSolution
from ecrec.point import Point
from ecrec.problem import Case, Problem
from ecrec.result import Result
from ecrec.searching import search
from ecrec.solver import solutions, solve
from ecrec.tables import table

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
    "__version__",
    "families",
    "problems",
    "quartic_points",
    "search",
    "searches",
    "solutions",
    "solve",
    "sylvester",
    "table",
    "tunnell",
]
