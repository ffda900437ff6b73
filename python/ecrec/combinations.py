"""The solutions that given generators lead to, by height."""

import math
from collections.abc import Iterator, Sequence

from ecrec import _core
from ecrec.curve import Curve
from ecrec.exact import Number, digits
from ecrec.instance import Instance
from ecrec.point import Point
from ecrec.result import Result

# A solution's size is measured at a point this many times as high as the curve's coefficients are
# large, where the bounded part of the size is under a percent of the rest.
_GAUGE_FACTOR = 200


class Combinations:
    """The points k1 P1 + ... + kr Pr + T of infinite order that lie in a region, by height."""

    def __init__(
        self,
        instance: Instance,
        curve: Curve,
        puzzle: _core.Puzzle,
        region: _core.Region | None,
        report: "_core._Report",
    ) -> None:
        self.instance, self.curve, self.puzzle, self.region = instance, curve, puzzle, region
        self.report = report
        self.generators = report["generators"]
        self.torsion = curve._core.torsion(instance.task)[0]
        self.listing = _core.Enumeration(
            curve._core, self.generators, report["height_matrix"], region, instance.task
        )
        self.barren: set[tuple[int, ...]] = set()
        """The cosets of 2E(Q) on which a square root in the map is irrational."""

    def results(self, patience: float = math.inf) -> Iterator[Result]:
        """The results. They end at one that is too large, after `patience` misses for each coset
        of 2E(Q), or when no coset is left that can give a solution.
        """
        instance, misses = self.instance, 0
        while len(self.barren) < self.listing.cosets and (
            found := self.listing.next(instance.task)
        ):
            multiples, torsion, height = found
            coset = (*(k % 2 for k in multiples), torsion)
            if coset in self.barren:
                continue
            if (size := self._forecast(multiples, torsion, height)) > instance.options.max_digits:
                yield self._too_large(multiples, torsion, height, size)
                return
            point = self._point(multiples, torsion)
            values, irrational = self.puzzle.at_point(point, instance.task)
            if values:
                yield self._solved(values, point, multiples, torsion, height)
            elif irrational and self.puzzle.roots_follow_cosets(instance.task):
                self.barren.add(coset)
            elif (misses := misses + 1) > patience * self.listing.cosets:
                return

    def _point(self, multiples: Sequence[int], torsion: int) -> _core.Point:
        points = [*self.generators, self.torsion[torsion]]
        return self.curve._core.combine(points, [*multiples, 1], self.instance.task)

    def _forecast(self, multiples: Sequence[int], torsion: int, height: float) -> int:
        """About the digits of that point's solution; 0 if it is as cheap to compute it.

        The size of a map of degree d is d/2 times the height, plus a bounded amount. Both are
        measured at a lower point of the same coset.
        """
        size = sum(a.numerator.bit_length() + a.denominator.bit_length() for a in self.curve.ainvs)
        gauge_height = _GAUGE_FACTOR * max(size * math.log(2), 20)
        if height < 4 * gauge_height:
            return 0
        gauge = [k % 2 for k in multiples]
        gauge[0] += 2 * math.ceil(math.sqrt(gauge_height / self.report["heights"][0]) / 2)
        if abs(gauge[0]) >= max(map(abs, multiples)):
            return 0
        instance, point = self.instance, self._point(gauge, torsion)
        puzzle = instance.puzzle(instance.compiled.recover, instance.cubic, any_sign=True)
        values, _ = puzzle.at_point(point, instance.task)
        if not values:
            return 0
        measured, scale = max(map(digits, values)), 2 * math.log(10)
        gauge_height = Point(self.curve, point).height()
        degree = scale * measured / gauge_height
        degree = round(degree) if abs(degree - round(degree)) < 0.25 else degree
        forecast = round(measured + degree * (height - gauge_height) / scale)
        # Within the error of the forecast, only the solution itself can tell.
        return 0 if forecast <= instance.options.max_digits + degree * size else forecast

    def _fields(self, multiples: Sequence[int], torsion: int, height: float) -> dict[str, object]:
        return {
            "height": height,
            "multiple": tuple(multiples),
            "generators": tuple(Point(self.curve, point) for point in self.generators),
            "torsion_point": Point(self.curve, self.torsion[torsion]),
            "method": self.report["method"],
        }

    def _origin(self, multiples: Sequence[int], torsion: int) -> str:
        names = [f"P{i + 1}" for i in range(len(multiples))] if multiples[1:] else ["P"]
        factors = {1: "", -1: "-"}
        terms = [
            factors.get(k, str(k)) + name for k, name in zip(multiples, names, strict=True) if k
        ]
        point = " + ".join(terms + ["T"] * (torsion > 0)).replace("+ -", "- ")
        if point in names:
            return f"a generator gives a {self.instance.sought}"
        where = "the generator P" if names == ["P"] else f"the generators {', '.join(names)}"
        where += " and a torsion point T" * (torsion > 0)
        return f"the point {point}, for {where}, gives a {self.instance.sought}"

    def _solved(
        self,
        values: list[Number],
        point: _core.Point,
        multiples: Sequence[int],
        torsion: int,
        height: float,
    ) -> Result:
        fields = self._fields(multiples, torsion, height)
        origin = self._origin(multiples, torsion)
        return self.instance.solved(values, origin, point=Point(self.curve, point), **fields)

    def _too_large(
        self, multiples: Sequence[int], torsion: int, height: float, size: int
    ) -> Result:
        instance = self.instance
        if instance.options.positive and self.region is None:
            return instance.result("open", "no point gives a positive solution within max_digits")
        excess = f"it would have about {size:,} digits, which is over max_digits"
        fields = self._fields(multiples, torsion, height)
        return instance.result(
            "too_large", self._origin(multiples, torsion), excess, _digits=size, **fields
        )
