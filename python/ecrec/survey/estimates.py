"""Tables of the heights that BSD predicts at chosen values, if Sha is trivial."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import ecrec
from ecrec.problem import Problem
from ecrec.survey.counts import only_parameter
from ecrec.survey.figure import Figure, numbers, place
from ecrec.survey.table import Sweep, Table


@dataclass(frozen=True)
class Column:
    """Heights on a curve other than the problem's own.

    Attributes:
        name: What the curve is called, such as "2-isogenous".
        curve: A cubic in u, which may use the problem's parameters.
        printed: As for `heights`.
    """

    name: str
    curve: str | None
    printed: str


def heights(
    problem: str | Problem,
    *columns: str | Column,
    kind: str = "unsolved",
    title: str = "Heights at the values listed as unsolved",
) -> Table:
    """The height at each value. A column that is only text is about the problem's own curve.

    The text has a word for each value, with its printed height if any: "773:404 74,97:13.01 802".
    """
    declared = ecrec.problems.get(problem)
    named = [Column("", None, x) if isinstance(x, str) else x for x in columns]

    def compute(sweep: Sweep) -> Iterator[Figure]:
        for column in named:
            words = [word.partition(":") for word in column.printed.split()]
            table = sweep.ranks(declared, [numbers(where) for where, _, _ in words], column.curve)
            for (_, _, printed), (_, row) in zip(words, table.iterrows(), strict=True):
                label = place({name: row[name] for name in declared.parameters})
                label += f", {column.name}" if column.name else ""
                known = row.notna()
                none = not known["rank_lower"] and row["status"] != "open"
                other = known["rank"] and row["rank"] != 1
                height = sweep.height(declared, row.to_dict(), column.curve)
                yield Figure.height(
                    label,
                    height,
                    printed or None,
                    settled=bool(height or none or other),
                    note="singular" if none else f"rank {row['rank']}" if other else "",
                )

    return Table(declared, kind, title, compute)


def lower_on(
    problem: str | Problem,
    values: Sequence[object],
    name: str,
    curve: str,
    printed: str | None = None,
    *,
    kind: str = "isogeny",
) -> Table:
    """Those `values` at which the height is lower on the isogenous `curve`, called `name`."""
    declared = ecrec.problems.get(problem)
    parameter = only_parameter(declared)

    def compute(sweep: Sweep) -> Iterator[Figure]:
        own, other = sweep.ranks(declared, values), sweep.ranks(declared, values, curve)
        ratio = other["silverman_height"] / own["silverman_height"]
        undecided = ratio.isna() & (own["rank"].fillna(1) == 1)
        # The ratio is one of small integers, and each height is within 1%.
        lower = own[parameter][ratio < 0.97]
        yield Figure.values(parameter, lower, printed, unsettled=own[parameter][undecided])

    return Table(declared, kind, f"Where the {name} curve has the lower height", compute)
