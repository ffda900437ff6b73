"""Computing the chosen tables."""

import os
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecrec.survey.figure import Figure
from ecrec.survey.selection import tables
from ecrec.survey.table import Sweep, Table
from ecrec.user_code import running

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["table", "section", "label", "ours", "printed", "verdict", "note"]


def run(
    *names: str | int, script: str | os.PathLike[str] | None = None, **options: Any
) -> "pd.DataFrame":
    """Regenerates the tables that `names` and `script` select, as for `tables`.

    The `options` are `timeout`, `threads`, `method`, `records`, `store`, `client` and `progress`,
    as for `ecrec.table`. The result has a row for each `Figure`, after its `table` and `section`.
    """
    import pandas as pd

    rows = [
        {"table": table.name, "section": table.section, **vars(figure)}
        for table, figures in regenerate(tables(*names, script=script), Sweep(**options), script)
        for figure in figures
    ]
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object)


def regenerate(
    chosen: Iterable[Table], sweep: Sweep, script: str | os.PathLike[str] | None
) -> Iterator[tuple[Table, list[Figure]]]:
    """Each table with its figures, as soon as they are computed."""
    for table in chosen:
        with nullcontext() if script is None else running(Path(script)):
            figures = list(table.compute(sweep))
            if not all(isinstance(figure, Figure) for figure in figures):
                raise TypeError(f"{table.name} must yield a Figure for each line")
        yield table, figures
