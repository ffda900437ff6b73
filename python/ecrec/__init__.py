"""Number puzzles solved through elliptic curves."""

from ecrec import problems
from ecrec._core import VERSION as __version__
from ecrec._core import LimitError
from ecrec.curve import Curve, quartic_points
from ecrec.family import Family
from ecrec.group import MordellWeil
from ecrec.point import Point
from ecrec.problem import Case, Problem
from ecrec.result import Result
from ecrec.solver import solutions, solve
from ecrec.tables import table

__all__ = [
    "Case",
    "Curve",
    "Family",
    "LimitError",
    "MordellWeil",
    "Point",
    "Problem",
    "Result",
    "__version__",
    "problems",
    "quartic_points",
    "solutions",
    "solve",
    "table",
]
