"""What an answer is."""

import json
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ecrec import displays, interop
from ecrec.curve import Curve
from ecrec.exact import Number, digits
from ecrec.point import Point

Status: TypeAlias = Literal["solved", "no_solution", "open", "too_large", "error"]


@dataclass(repr=False)
class Result(displays.Displayed):
    """The answer to one question. `r["a"]` is short for `r.solution["a"]`.

    Attributes:
        status: "solved" if `solution` passed the problem's conditions in exact arithmetic;
            "no_solution"; "open" if the time ran out first; "too_large" if a solution exists but
            would pass `max_digits`. A row of a table may also be an "error".
        proved: Whether the status is proved, without BSD or GRH. `reason` says why.
        derived: The further quantities that the problem declares; None where undefined.
        rank: The common value of `rank_bounds`, which are unconditional. Or else the rank under
            GRH or BSD, and `rank_proved` is false. Or else None.
        torsion: The order of the curve's torsion.
        point: The point of `curve` that gives the solution, of canonical height `height`.
        multiple: The k with point = k[0] * generators[0] + ... + torsion_point.
        bsd_height: In rank 1, the height that BSD predicts for a generator if Sha is trivial.
        least_height: The least such height in the isogeny class.
        method: How the solution was found.
    """

    problem: str = ""
    parameters: dict[str, Number] = field(default_factory=dict)
    status: Status = "open"
    proved: bool = False
    reason: str = ""
    solution: dict[str, Number] | None = None
    derived: dict[str, Number | None] = field(default_factory=dict)
    curve: Curve | None = None
    rank: int | None = None
    rank_proved: bool = False
    rank_bounds: tuple[int, int | None] | None = None
    conductor: int | None = None
    torsion: int | None = None
    point: Point | None = None
    height: float | None = None
    generators: tuple[Point, ...] = ()
    multiple: tuple[int, ...] | None = None
    torsion_point: Point | None = None
    bsd_height: float | None = None
    least_height: float | None = None
    method: str | None = None
    seconds: float = field(default=0.0, compare=False)
    _digits: int | None = None

    @property
    def silverman_height(self) -> float | None:
        """Half of `bsd_height`: the figure that the survey prints."""
        return None if self.bsd_height is None else self.bsd_height / 2

    @property
    def digits(self) -> int | None:
        """Of the longest numerator or denominator in the solution; if too large, a forecast."""
        return max(map(digits, self.solution.values())) if self.solution else self._digits

    def __getitem__(self, unknown: str) -> Number:
        return (self.solution or {})[unknown]

    def __contains__(self, unknown: object) -> bool:
        return unknown in (self.solution or {})

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with exact numbers as strings."""
        data = {key: value for key, value in vars(self).items() if key != "_digits"}
        return data | {
            "parameters": _texts(self.parameters),
            "solution": self.solution and _texts(self.solution),
            "derived": _texts(self.derived),
            "curve": self.curve and [str(a) for a in self.curve.ainvs],
            "rank_bounds": self.rank_bounds and list(self.rank_bounds),
            "conductor": self.conductor and str(self.conductor),
            "point": point_data(self.point),
            "generators": [point_data(point) for point in self.generators],
            "multiple": self.multiple and list(self.multiple),
            "torsion_point": point_data(self.torsion_point),
            "silverman_height": self.silverman_height,
            "digits": self.digits,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def to_sage(self) -> dict[str, Any] | None:
        """The solution in Sage's integers and rationals, which do not mix with `Fraction`s."""
        return self.solution and {name: interop.sage_number(x) for name, x in self.solution.items()}

    def _latex_(self) -> str:
        return displays.result(self)

    def __repr__(self) -> str:
        keys = ("problem", "parameters", "status", "proved", "solution", "rank", "reason")
        return f"Result({', '.join(f'{key}={getattr(self, key)!r}' for key in keys)})"

    def __str__(self) -> str:
        given = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        lines = [f"{self.problem}({given}): {self.status}{self._doubt()}"]
        values = (self.solution or {}) | self.derived
        lines += [f"  {name} = {value}" for name, value in values.items() if value is not None]
        return "\n".join([*lines, self.reason, self._facts()])

    def _doubt(self) -> str:
        return " (not proved)" * (self.status == "no_solution" and not self.proved)

    def _facts(self) -> str:
        facts = {
            "rank": self.rank
            if self.rank_proved or self.rank is None
            else f"{self.rank} (not proved)",
            "height": None if self.height is None else f"{self.height:.6g}",
            "digits": self.digits,
            "method": self.method,
            "seconds": f"{self.seconds:.3f}",
        }
        return ", ".join(f"{name} {fact}" for name, fact in facts.items() if fact is not None)


def point_data(point: Point | None) -> list[str] | None:
    """[x, y] as strings; the identity is []."""
    if point is None:
        return None
    return [str(point.x), str(point.y)] if point else []


def _texts(values: dict[str, Any]) -> dict[str, str | None]:
    return {name: None if value is None else str(value) for name, value in values.items()}
