"""Results as the columns of a DataFrame."""

from typing import TYPE_CHECKING, Any

from ecrec.names import COLUMNS, LEADING_COLUMNS, TRAILING_COLUMNS
from ecrec.problem import Problem
from ecrec.result import Result

if TYPE_CHECKING:
    import pandas as pd


def with_results(
    frame: "pd.DataFrame", problem: Problem, results: list[Result], *, positive: bool
) -> "pd.DataFrame":
    """`frame`, with the columns that a table adds."""
    import pandas as pd

    def cells(name: str) -> list[Any]:
        if name in problem.unknowns:
            return [result.solution and result.solution[name] for result in results]
        if name in ("rank_lower", "rank_upper"):
            return [r.rank_bounds and r.rank_bounds[name == "rank_upper"] for r in results]
        return [getattr(result, name) for result in results]

    names = [*LEADING_COLUMNS, *problem.unknowns, *TRAILING_COLUMNS]
    added = {name: pd.Series(cells(name), dtype=COLUMNS.get(name, "object")) for name in names}
    joined = pd.concat([frame.reset_index(drop=True), pd.DataFrame(added)], axis=1)
    table = joined.set_axis(frame.index)
    table.attrs.update(problem=problem.name, positive=positive)
    return table
