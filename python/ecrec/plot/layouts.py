"""Where the places of a real curve go on the page: to scale, or stretched until all is visible."""

import itertools
import math
from collections.abc import Iterable
from decimal import Decimal, getcontext, localcontext

from ecrec.plot.canvas import GREY, Axes, rounded
from ecrec.plot.locus import Locus, Place, precision, tangent

_STEPS = 40


class Linear:
    """True coordinates. The branch is drawn as far as the place `reach`."""

    def __init__(self, locus: Locus, reach: float) -> None:
        self.locus, self.reach = locus, reach

    @staticmethod
    def around(locus: Locus, wanted: Iterable[float]) -> "Linear":
        """The view with as many of the `wanted` places of the branch as leave its shape clear."""
        with localcontext(locus.context):
            # Past the last root, and past the waist if the branch has one.
            end = locus.roots[-1] + locus.span * Decimal("0.5" if locus.roots[1:] else "2")
        low, high = 0.0, 1.0
        while high - low > 1e-6:
            middle = (low + high) / 2
            low, high = (middle, high) if locus.x(False, tangent(middle)) < end else (low, middle)
        reaches = {t + (1 - t) / 25 for t in map(abs, wanted)}
        wider = (Linear(locus, t) for t in sorted(reaches, reverse=True) if high < t < 1)
        return next((view for view in wider if view.is_clear()), Linear(locus, high))

    def _exactly(self, on_egg: bool, t: float) -> tuple[Decimal, Decimal, Decimal]:
        with localcontext(precision()):
            return self.locus.coordinates(Place(on_egg, t))

    def _extent(self) -> tuple[list[Decimal], list[Decimal]]:
        ends = [self._exactly(False, t * self.reach) for t in (-1, 0, 1)]
        ends.append(self._exactly(self.locus.components[0], 0))
        return [x for x, _, _ in ends], [y for _, y, _ in ends]

    def fits_floats(self) -> bool:
        return all(
            1e-100 < (size := max(map(abs, values))) < 1e100
            and max(values) - min(values) > size / 10**9
            for values in self._extent()
        )

    def is_clear(self) -> bool:
        """Whether the egg and the gap, or else the waist, take up enough of the page."""
        if not self.fits_floats():
            return False
        width, height = (max(values) - min(values) for values in self._extent())
        if self.locus.roots[1:]:
            e1, e2, e3 = self.locus.roots
            girth = 2 * max(self._exactly(True, i / _STEPS)[2] for i in range(_STEPS))
            return e2 - e1 > width / 12 and e3 - e2 > width / 100 and girth > height / 10
        waist = 2 * self._exactly(False, 0.5)[2]
        return self.locus.span > width / 12 and waist > height / 50

    def __call__(self, place: Place) -> tuple[float, float]:
        x, y, _ = self._exactly(*place)
        return float(x), float(y)

    def label(self, ax: Axes, x: str, y: str) -> None:
        ax.set(xlabel=f"${x}$", ylabel=f"${y}$")
        ax.grid(color=GREY, alpha=0.2)


class Stretched:
    """An egg and a branch of fixed shapes, along which places are about evenly spaced."""

    reach = 1.0

    def __init__(self, locus: Locus) -> None:
        self.locus = locus

    def __call__(self, place: Place) -> tuple[float, float]:
        t = place.t
        if place.on_egg:
            return -math.cos(math.pi * t) / 2, math.sin(math.pi * t) * 0.55
        return 0.85 + 1.1 * t * t, t

    def label(self, ax: Axes, x: str, y: str) -> None:
        places = [Place(True, t) for t in (0, 0.5, 1) if self.locus.roots[1:]]
        places += [Place(False, t) for t in (0, 0.55, 0.8)]
        values = [self.locus.x(on_egg, tangent(t)) for on_egg, t in places]
        if self.locus.roots[1:]:
            values[2] = self.locus.roots[1]
        with localcontext(self.locus.context):
            labels = list(_tick_labels(values, self.locus.span))
        ticks = [self(place)[0] for place in (*places, Place(False, 1))]
        ax.set_xticks(ticks, [*labels, "∞"], fontsize="small")
        ax.set(xlabel=f"${x}$ (not to scale)", ylabel=f"${y}$ (not to scale)", yticks=[])
        ax.grid(axis="x", color=GREY, alpha=0.2)


def _tick_labels(values: list[Decimal], span: Decimal) -> Iterable[str]:
    """The values. Where several would look alike, the first is named and the rest start from it."""
    noise = span.scaleb(-3 * getcontext().prec // 4)
    names = iter("abc")
    for text, run in itertools.groupby(values, lambda x: rounded(x if abs(x) > noise else x - x)):
        first, *rest = run
        name = next(names) if rest else ""
        yield f"${name}$ ≈ {text}" if rest else text
        yield from (f"${name}$ + {rounded(value - first, 2)}" for value in rest)
