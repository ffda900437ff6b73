"""The names that ecrec keeps for itself, and help with mistyped ones."""

from collections.abc import Container, Iterable

OPTIONS = (
    *("positive", "timeout", "method", "records", "threads", "max_digits", "store", "client"),
    *("budget", "search", "progress"),
)
"""The keywords of `solve`, `solutions` and `table`."""

LEADING_COLUMNS = {
    "status": "str",
    "proved": "bool",
    "rank": "Int64",
    "rank_proved": "bool",
    "rank_lower": "Int64",
    "rank_upper": "Int64",
    "conductor": "object",
    "torsion": "Int64",
    "height": "float64",
    "bsd_height": "float64",
    "least_height": "float64",
    "silverman_height": "float64",
}
"""The columns of a table that come before the unknowns, with their types."""

TRAILING_COLUMNS = {"point": "object", "method": "object", "seconds": "float64", "reason": "str"}
"""The columns of a table that come after the unknowns, with their types."""

COLUMNS = LEADING_COLUMNS | TRAILING_COLUMNS

SEARCH_COLUMNS = ("height", "multiple", "point", "rank", "complete")
"""The columns of a search that come after the unknowns and the derived quantities."""

NOTES = "ecrec"
"""What a file calls the notes that say which problem its table is of."""


def unused(name: str, taken: Container[object]) -> str:
    """`name`, with a number after it if it is taken."""
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name}_{number}"
    return free


def suggestion(name: str, choices: Iterable[str]) -> str:
    """An ending for a message that names the nearest of `choices`; empty if none is near."""
    import difflib

    folded = {choice.lower(): choice for choice in choices}
    typed = name.lower()
    near = difflib.get_close_matches(typed, folded, n=1)
    near = near or [choice for choice in folded if len(typed) > 2 and typed in choice]
    return f"; did you mean {folded[near[0]]}?" if near else ""
