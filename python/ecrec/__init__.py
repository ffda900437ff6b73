"""Number puzzles solved through elliptic curves."""

from ecrec import problems
from ecrec._core import VERSION as __version__
from ecrec._core import LimitError
from ecrec.family import Family
from ecrec.problem import Case, Problem

__all__ = ["Case", "Family", "LimitError", "Problem", "__version__", "problems"]
