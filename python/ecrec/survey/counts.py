"""Tables that sum up a range: its ranks and heights, or the values that have a solution."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import ecrec
from ecrec.problem import Problem
from ecrec.survey.figure import Figure, numbers, spaced
from ecrec.survey.table import HEIGHT_ERROR, Sweep, Table

if TYPE_CHECKING:
    import pandas as pd


def ranks(
    problem: str | Problem,
    values: Any = "1..999",
    *,
    counts: Sequence[int | None] = (None, None, None),
    curves: int | None = None,
    mean: str | None = None,
    least: str | None = None,
    largest: str | None = None,
    kind: str = "ranks",
    title: str | None = None,
) -> Table:
    """The counts by rank, and the heights that BSD predicts in rank 1 if Sha is trivial.

    Singular parameters are left out. The keywords from `counts` to `largest` are printed figures.

    Args:
        values: As for `ecrec.table`.
        counts: The curves of rank 0, of rank 1, and of rank 2 or more.
        curves: The curves in all.
        least, largest: A height, or a place and a height, such as "977:549.3" or "74,97:13.01".
    """
    if len(counts) != 3:
        raise ValueError("counts must be three numbers: for rank 0, rank 1, and rank 2 or more")
    declared, values = ecrec.problems.get(problem), _reusable(values)

    def compute(sweep: Sweep) -> Iterator[Figure]:
        table = sweep.ranks(declared, values)
        # A row that was decided with no bound on a rank has no elliptic curve.
        table = table[table["rank_lower"].notna() | (table["status"] == "open")]
        rank = table["rank"].mask(table["rank_lower"].fillna(0) >= 2, 2).clip(upper=2).fillna(-1)
        unsettled = int((rank == -1).sum())
        unread = int(table["rank_lower"].isna().sum())
        yield Figure.count("curves", len(table) - unread, curves, unsettled=unread)
        for r, label in enumerate(("rank 0", "rank 1", "rank 2 or more")):
            rows = table[rank == r]
            assumed = int((~rows["rank_proved"] & (rows["rank_lower"] < 2)).sum())
            note = f"{assumed} under BSD or GRH" if assumed else ""
            yield Figure.count(label, len(rows), counts[r], unsettled=unsettled, note=note)
        if unsettled:
            yield Figure("rank not settled", unsettled, verdict="unsettled")
        known = table[rank == 1].dropna(subset="silverman_height")
        missing = unsettled + int((rank == 1).sum()) - len(known)
        note = f"without {missing} rows that are not settled" if missing else ""
        average = known["silverman_height"].mean()
        yield Figure.height("mean height", average, mean, settled=not missing, note=note)
        yield from _extreme("least", sweep, declared, known, least, note)
        yield from _extreme("largest", sweep, declared, known, largest, note)

    return Table(declared, kind, title or f"Ranks and heights{_over(values)}", compute)


def _extreme(
    which: Literal["least", "largest"],
    sweep: Sweep,
    problem: Problem,
    rows: "pd.DataFrame",
    printed: str | None,
    gaps: str,
) -> Iterator[Figure]:
    """That height among `rows`, and its place. `gaps` tells of the rows that are missing."""
    pick = min if which == "least" else max
    rough = rows["silverman_height"]
    # The rough heights are within 1%, so only these rows can hold the extreme.
    rivals = rows[(rough / pick(rough, default=1) - 1).abs() < 0.021].to_dict("records")
    found = {
        tuple(x[name] for name in problem.parameters): sweep.height(problem, x) for x in rivals
    }
    heights = {key: height for key, height in found.items() if height is not None}
    note = gaps or ("time ran out" if len(heights) < len(found) else "")
    ours = pick(heights.values(), default=None)
    where, _, text = str(printed or "").rpartition(":")
    yield Figure.height(f"{which} height", ours, text or None, settled=not note, note=note)
    if ours is not None:
        # Isomorphic curves tie.
        places = [key for key, x in heights.items() if abs(x / ours - 1) < 3 * HEIGHT_ERROR]
        yield _place(f"{which} height at", places, where, not note)


def _place(label: str, places: list[tuple[Any, ...]], printed: str, settled: bool) -> Figure:
    listed = numbers(printed)
    ours = listed if listed in places else min(places)
    if not settled:
        return Figure(label, ours, spaced(listed) or None, "unsettled")
    if not listed:
        return Figure(label, ours)
    return Figure(label, ours, spaced(listed), "agrees" if ours == listed else "differs")


def solvable(
    problem: str | Problem,
    values: Any,
    printed: str | None = None,
    *,
    positive: bool = False,
    kind: str = "solvable",
) -> Table:
    """Those `values` of a problem's one parameter that have a solution, or a positive one."""
    declared, values = ecrec.problems.get(problem), _reusable(values)
    name = only_parameter(declared)

    def compute(sweep: Sweep) -> Iterator[Figure]:
        table = sweep.table(declared, values, positive=positive)
        found = table[name][table["status"].isin(["solved", "too_large"])]
        undecided = table[name][table["status"] == "open"]
        yield Figure.values(name, found, printed, unsettled=undecided)
        if assumed := int(((table["status"] == "no_solution") & ~table["proved"]).sum()):
            yield Figure.count("ruled out only under BSD or GRH", assumed)

    title = f"The values with a {'positive ' * positive}solution{_over(values)}"
    return Table(declared, kind, title, compute)


def only_parameter(problem: Problem) -> str:
    if len(problem.parameters) != 1:
        raise ValueError(f"a list of values needs a problem with one parameter, not {problem.name}")
    return problem.parameters[0]


def _reusable(values: Any) -> Any:
    """An iterator would be empty when its table is computed a second time."""
    return list(values) if isinstance(values, Iterator) else values


def _over(values: Any) -> str:
    if isinstance(values, range) and values.step == 1:
        values = f"{values.start}..{values.stop - 1}"
    return f" over {values}" if isinstance(values, str) else ""
