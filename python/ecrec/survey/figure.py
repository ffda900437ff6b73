"""One of our figures beside the printed one, and when the two agree."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, Literal, TypeAlias

from ecrec.exact import Number, exact

Verdict: TypeAlias = Literal["agrees", "near", "differs", "unsettled", "unprinted"]
Value: TypeAlias = int | float | str | tuple[Number, ...] | None

NEAR = 0.01
"""Heights that are not equal to the printed digits are near if their ratio is this close to 1."""


@dataclass(frozen=True)
class Figure:
    """A line of a regenerated table.

    Attributes:
        ours: A count, a height, a text or a tuple of exact numbers; None if there is none.
        printed: What the survey prints; None if it is silent.
        verdict: "unsettled" if rows left open could change the comparison, and "unprinted" if
            there is nothing to compare with.
    """

    label: str
    ours: Value
    printed: str | None = None
    verdict: Verdict = "unprinted"
    note: str = ""

    @staticmethod
    def count(
        label: str, ours: int, printed: int | None = None, *, unsettled: int = 0, note: str = ""
    ) -> "Figure":
        """An integer, to which each of `unsettled` rows might add 1."""
        verdict: Verdict = "unprinted" if printed is None else "agrees"
        if printed is not None and not ours <= printed <= ours + unsettled:
            verdict = "differs"
        elif unsettled:
            verdict = "unsettled"
        return Figure(label, int(ours), None if printed is None else str(printed), verdict, note)

    @staticmethod
    def height(
        label: str,
        ours: float | None,
        printed: str | None = None,
        *,
        settled: bool = True,
        note: str = "",
    ) -> "Figure":
        """A real number, which agrees if it is within one unit of the last printed digit.

        `printed` is text, as "103.0" says more than "103".
        """
        ours = None if ours is None or math.isnan(ours) else float(ours)
        printed = None if printed is None else str(printed)
        verdict: Verdict = "unprinted"
        if printed is not None:
            unit = last_place(printed)
            gap = math.inf if ours is None else abs(ours - float(printed))
            near = gap < NEAR * float(printed)
            verdict = "agrees" if gap < unit else "near" if near else "differs"
        return Figure(label, ours, printed, verdict if settled else "unsettled", note)

    @staticmethod
    def values(
        label: str,
        ours: Iterable[object],
        printed: str | None = None,
        *,
        unsettled: Iterable[object] = (),
    ) -> "Figure":
        """A set of numbers, which each of `unsettled` might join. `printed` is like "1 7 10"."""
        found, undecided = set(map(exact, ours)), set(map(exact, unsettled))
        listed = found if printed is None else set(numbers(printed))
        groups = {"only ours": found - listed, "only printed": listed - found - undecided}
        verdict: Verdict = "unprinted" if printed is None else "agrees"
        if any(groups.values()):
            verdict = "differs"
        elif undecided:
            verdict = "unsettled"
        groups["not settled"] = undecided
        note = "; ".join(f"{key}: {spaced(sorted(x))}" for key, x in groups.items() if x)
        text = None if printed is None else spaced(sorted(listed))
        return Figure(label, tuple(sorted(found)), text, verdict, note)

    @property
    def text(self) -> str:
        """Our figure in print. A height has one more decimal than the survey's."""
        if isinstance(self.ours, float):
            decimals = len((self.printed or "0.0").partition(".")[2]) + 1
            return f"{self.ours:.{decimals}f}"
        if isinstance(self.ours, tuple):
            return spaced(self.ours) or "none"
        return "none" if self.ours is None else str(self.ours)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with the numbers of a tuple as strings."""
        ours = list(map(str, self.ours)) if isinstance(self.ours, tuple) else self.ours
        return vars(self) | {"ours": ours}


def last_place(printed: str) -> float:
    """The unit of the last significant digit. From 1000 on, the survey rounds to a final 0."""
    try:
        number = Decimal(printed)
    except InvalidOperation:
        number = Decimal("NaN")
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int):
        raise ValueError(f"a printed height must be a decimal number, not {printed!r}")
    return 10.0 if exponent == 0 and number >= 1000 and printed.endswith("0") else 10.0**exponent


def numbers(text: str) -> tuple[Number, ...]:
    """The exact numbers in `text`, between spaces or commas."""
    return tuple(map(exact, text.replace(",", " ").split()))


def spaced(values: Iterable[Number]) -> str:
    return " ".join(map(str, values))


def place(parameters: Mapping[str, object]) -> str:
    """Such as "M = 74, N = 97"."""
    return ", ".join(f"{name} = {value}" for name, value in parameters.items())
