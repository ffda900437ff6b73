"""The tables of MacLeod's "Elliptic Curves in Recreational Number Theory" (arXiv:1610.03430).

`run` regenerates them, `tables` lists them, and `source` gives the script that declares one. The
other names are for scripts. Heights in this package are the survey's: half of those elsewhere.

Nothing is imported until it is used, as the solver loads the records from this package.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ecrec.survey.counts import ranks, solvable
    from ecrec.survey.estimates import Column, heights, lower_on
    from ecrec.survey.figure import Figure
    from ecrec.survey.lists import hits, solutions
    from ecrec.survey.regeneration import run
    from ecrec.survey.selection import source, tables
    from ecrec.survey.table import Sweep, Table

__all__ = [
    "Column",
    "Figure",
    "Sweep",
    "Table",
    "heights",
    "hits",
    "lower_on",
    "ranks",
    "run",
    "solutions",
    "solvable",
    "source",
    "tables",
]

_HOMES = {
    "counts": ("ranks", "solvable"),
    "estimates": ("Column", "heights", "lower_on"),
    "figure": ("Figure",),
    "lists": ("hits", "solutions"),
    "regeneration": ("run",),
    "selection": ("source", "tables"),
    "table": ("Sweep", "Table"),
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
