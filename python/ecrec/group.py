"""The Mordell-Weil group of a curve, as far as it is known."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ecrec import displays
from ecrec.point import Point

if TYPE_CHECKING:
    from ecrec._core import _Report
    from ecrec.curve import Curve

_AGES = 1e11
"""The core predicts no more seconds than this."""


@dataclass(frozen=True)
class MordellWeil(displays.Displayed):
    """What `Curve.mordell_weil` found in its time.

    Attributes:
        rank: The common value of the bounds, or else the rank under `assumes`, or else None.
        rank_bounds: Unconditional. The upper one is None if none was reached.
        assumes: "GRH" or "BSD" if the rank rests on that conjecture.
        generators: Independent points of infinite order, LLL-reduced.
        heights, regulator: Those of the generators. The regulator of none is 1.
        saturated: Whether every point with a multiple in their span is proved to be in it.
        proved: Whether they are proved to generate the whole group modulo torsion.
        sha: The order of Sha that BSD predicts, if the group and the L-value are known.
        bsd_height, least_height: In rank 1, the height that BSD predicts if Sha is trivial, on
            this curve and the least in its isogeny class.
    """

    curve: "Curve"
    rank: int | None
    rank_bounds: tuple[int, int | None]
    assumes: str | None
    generators: list[Point]
    heights: list[float]
    regulator: float
    saturated: bool
    proved: bool
    sha: int | None
    bsd_height: float | None
    least_height: float | None
    method: str | None
    seconds: float
    reason: str

    @property
    def rank_proved(self) -> bool:
        return self.rank is not None and self.assumes is None

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with exact numbers as strings."""
        data = {key: value for key, value in vars(self).items() if key != "curve"}
        generators = [[str(point.x), str(point.y)] for point in self.generators]
        bounds = list(self.rank_bounds)
        return data | {
            "rank_bounds": bounds,
            "rank_proved": self.rank_proved,
            "generators": generators,
        }

    def _latex_(self) -> str:
        return displays.group(self)


def from_report(curve: "Curve", report: "_Report", seconds: float) -> MordellWeil:
    return MordellWeil(
        curve=curve,
        rank=report["rank"],
        rank_bounds=report["rank_bounds"],
        assumes=report["assumes"],
        generators=[Point(curve, point) for point in report["generators"]],
        heights=report["heights"],
        regulator=report["regulator"],
        saturated=report["saturated"],
        proved=is_complete(report) and report["assumes"] is None and report["saturated"],
        sha=report["sha"],
        bsd_height=report["bsd_height"],
        least_height=report["least_height"],
        method=report["method"],
        seconds=seconds,
        reason=sentence(*progress(report)),
    )


def is_complete(report: "_Report") -> bool:
    """Whether the generators are as many as the rank, whatever that rests on."""
    return report["rank"] == len(report["generators"])


def progress(report: "_Report") -> list[str]:
    """Clauses that say what is known of the rank, and of the search for a missing generator."""
    lower, upper = report["rank_bounds"]
    bounded = f"the rank is at least {lower}" + ("" if upper is None else f" and at most {upper}")
    clauses = [report["reason"] or bounded]
    if is_complete(report):
        return clauses
    if height := report["bsd_height"]:
        least = report["least_height"] or height
        clauses.append(
            f"BSD predicts a generator of height {height:.1f}, "
            f"and {least:.1f} on the best isogenous curve"
        )
    if searched := report["searched_height"]:
        clauses.append(f"the search has reached height about {searched:.0f}")
    if cost := report["seconds_to_finish"]:
        time = f"{float(f'{cost:.2g}'):g} CPU seconds" if cost < _AGES else "thousands of CPU years"
        clauses.append(f"finishing is predicted to take {time}, or less if Sha is large")
    return clauses


def sentence(*clauses: str) -> str:
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}."
