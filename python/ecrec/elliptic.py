"""From the Mordell-Weil group of a problem's curve to its answer."""

import math
from collections.abc import Iterator
from contextlib import suppress

from ecrec import _core, parametric, rational
from ecrec._core import LimitError, Task
from ecrec.combinations import Combinations
from ecrec.curve import Curve
from ecrec.group import is_complete, progress
from ecrec.instance import Instance
from ecrec.point import Point
from ecrec.result import Result
from ecrec.survey import records

_PATIENCE = 4
"""Points tried in each coset of 2E(Q) before looking for another generator."""
_GRACE = 0.3
"""Seconds past the deadline in which points in hand may still be turned into a solution."""
_SHARE = 0.75
"""The share of the time left that goes to the group once a solution is within reach."""
_SATURATION = 2.0
"""Seconds for saturation and the proof of the rank, when the answer needs no such proof."""
_OFFER = 0.5
"""Seconds for the group to take in a family's point. Its minimal model may need factoring."""

_EGG_ONLY = "only points on the egg give positive solutions"
NOT_LEAST = " The group was not completed, so a smaller one may exist."


class EllipticSearch:
    """The steps that answer one instance with an elliptic curve."""

    def __init__(self, instance: Instance, curve: Curve, on_curve: "_core._OnCurve") -> None:
        self.instance, self.curve, self.task = instance, curve, instance.task
        _, self.puzzle, self.torsion_solutions, self.collapses = on_curve
        self.group = _core.GroupSearch(curve._core, instance.options.method)
        self.region: _core.Region | None = None
        """Where positive solutions lie; None for anywhere."""
        self.ranked: _core._Report | None = None
        """The report after `bound_rank`, which is the last step."""
        self.source = "family"
        """The method of generators that were not searched for."""

    @staticmethod
    def of(instance: Instance) -> "EllipticSearch | None":
        """The search on the instance's curve, if it has an elliptic one."""
        curve, on_curve = instance.curve, instance.on_curve
        return EllipticSearch(instance, curve, on_curve) if curve and on_curve else None

    def decide(self) -> Result:
        """The answer, but for what `describe` adds. It is open if the time runs out."""
        instance, member = self.instance, None
        if instance.case:
            return rational.decide(instance)
        try:
            if result := instance.obstructed(self.puzzle):
                return result
            torsion = self._from_torsion()
            if torsion is None:
                return rational.decide(instance)
            if torsion:
                return torsion[0]
            if result := instance.locally_insoluble() or self._without_generators():
                return result
            if not instance.options.search:
                return self._from_rank()
            member = self._from_families()
            self._from_records()
            if instance.options.positive:
                return self._least()
            return self._from_generators() or member or self._first()
        except (TimeoutError, LimitError) as error:
            if member and instance.options.positive:
                member.reason += NOT_LEAST
            return member or self._open(str(error))

    def every_solution(self) -> Iterator[Result]:
        """The solutions by height. A last result that is not solved says why they end."""
        instance = self.instance
        torsion = None if instance.case else self._from_torsion()
        if torsion is None:
            yield from rational.every_solution(instance)
            return
        yield from torsion
        if (
            instance.obstructed(self.puzzle)
            or instance.locally_insoluble()
            or self._without_generators()
        ):
            return
        self.find_generators(instance.task)
        combinations = self._combinations()
        if not is_complete(combinations.report) or not combinations.report["odd_index"]:
            yield self._open("the generators were not all found")
        elif not self._trivial():
            yield from combinations.results()

    def find_generators(self, task: Task) -> None:
        """Finds and saturates every generator, as far as the methods go."""
        self._from_families()
        self._from_records()
        while self._find_missing(task):
            pass
        self._saturate(task)

    def bound_rank(self, seconds: float | None) -> "_core._Report":
        """The report after up to that long on the rank and the expected heights."""
        if self.ranked is None:
            with suppress(TimeoutError, LimitError):
                self.group.bound_rank(self.task.within(seconds))
            self.ranked = self.group.report()
        return self.ranked

    def describe(self, result: Result) -> Result:
        """`result`, with what is known of the curve."""
        report = self.ranked or self.group.report()
        result.rank, result.rank_bounds = report["rank"], report["rank_bounds"]
        if result.method == "family" and result.point and result.point.order() == math.inf:
            result.rank_bounds = max(report["rank_bounds"][0], 1), report["rank_bounds"][1]
        result.rank_proved = result.rank is not None and report["assumes"] is None
        result.conductor, result.torsion = report["conductor"], report["torsion"]
        result.bsd_height, result.least_height = report["bsd_height"], report["least_height"]
        return result

    def _from_torsion(self) -> list[Result] | None:
        """The results that torsion points give; None if the map is of no use here."""
        found = self.torsion_solutions
        if found is None:
            raise TimeoutError("time ran out")
        if not found:
            return None if self.collapses else []
        origin = f"a torsion point gives a {self.instance.sought}"
        return [
            self.instance.solved(
                values, origin, point=Point(self.curve, point), height=0.0, method="torsion"
            )
            for point, values in found
        ]

    def _without_generators(self) -> Result | None:
        """The answer, if the real curve shows that no point of infinite order is positive."""
        instance, task = self.instance, self.instance.task
        self.region = (
            self.puzzle.region(self.curve._core, task) if instance.options.positive else None
        )
        if self.region is None or self.region.off_egg:
            return None
        if not self.region.on_egg:
            return instance.result(
                "no_solution", "no real point of the curve gives a positive solution"
            )
        with suppress(TimeoutError):
            if self.curve._core.descent_excludes_egg(task.within(task.remaining / 3)):
                return instance.result(
                    "no_solution",
                    _EGG_ONLY,
                    "descent by 2-isogeny proves that it has no rational point",
                )
        return None

    def _from_rank(self) -> Result:
        report = self.bound_rank(None)
        return self._none(report) if report["rank"] == 0 else self._open("no search was made")

    def _from_families(self) -> Result | None:
        """Hands the group the points of the declared families, and returns a solution of theirs."""
        instance, result = self.instance, None
        if instance.options.method != "auto":
            return None
        for coordinates, values in parametric.members(instance):
            point, solution = None, parametric.checked(instance, values) if values else None
            if coordinates:
                try:
                    point = self.curve.point(*coordinates)
                except ValueError as error:
                    name = instance.problem.name
                    raise ValueError(f"a family of {name} has a wrong point: {error}") from None
                solution = solution or self.puzzle.at_point(point._core, instance.task)[0]
                with suppress(TimeoutError, LimitError):
                    self.group.offer(point._core, instance.task.within(_OFFER))
            if solution and not result:
                origin = "a parametric family has these parameters"
                result = instance.solved(solution, origin, point=point, method="family")
        return result

    def _from_records(self) -> None:
        """Hands the group the points that are on record."""
        instance, options = self.instance, self.instance.options
        if options.records and options.method == "auto":
            name, task = instance.problem.name, instance.task
            for point in records.points(name, instance.parameters, self.curve, task):
                if self.group.offer(point, task):
                    self.source = "record"

    def _from_generators(self, patience: float = _PATIENCE) -> Result | None:
        """A solution from the generators so far."""
        if not self.group.report()["generators"]:
            return None
        return next(self._combinations().results(patience), None)

    def _first(self) -> Result:
        """The first solution that the generators give as they are found."""
        try:
            while self.group.find_point(self.instance.task):
                if result := self._from_generators() or self._trivial():
                    return result
        except TimeoutError:
            return self._in_hand()
        return self._from_group()

    def _least(self) -> Result:
        """The positive solution of least height, or the least in the span of the points found."""
        task = self.instance.task
        try:
            while self._find_missing(task):
                if task is self.instance.task and self._combinations().listing.cosets:
                    task = task.within(_SHARE * task.remaining)
        except TimeoutError:
            result = self._in_hand()
        else:
            self._saturate(task)
            result = self._from_group()
        report = self.group.report()
        if result.status in ("solved", "too_large"):
            least = is_complete(report) and report["saturated"]
            caveat = f" under {report['assumes']}" if report["assumes"] else ""
            result.reason += (
                f" No positive solution has a lower height{caveat}." if least else NOT_LEAST
            )
        return result

    def _find_missing(self, task: Task) -> bool:
        """Finds a generator if one is missing, and spends no time on proving that none is."""
        return not is_complete(self.group.report()) and self.group.find_point(task)

    def _saturate(self, task: Task) -> None:
        if self.group.report()["generators"]:
            with suppress(TimeoutError, LimitError):
                self.group.complete(task.within(_SATURATION))

    def _in_hand(self) -> Result:
        """A solution from the generators so far, now that their search has timed out."""
        if self.instance.task.remaining < _GRACE:
            self.instance.task = Task(_GRACE)
        if result := self._from_generators(math.inf):
            return result
        raise TimeoutError("time ran out")

    def _from_group(self) -> Result:
        """The answer when no more generators are to be found."""
        report = self.group.report()
        if report["generators"]:
            combinations = self._combinations()
            patience = math.inf if is_complete(report) else _PATIENCE
            if result := self._trivial() or next(combinations.results(patience), None):
                return result
        if is_complete(report) and (report["assumes"] or not report["odd_index"]):
            with suppress(TimeoutError, LimitError):
                self.group.complete(self.instance.task)
            if self.group.report()["generators"] != report["generators"]:
                return self._from_group()
            report = self.group.report()
        if is_complete(report) and (report["odd_index"] or report["rank"] == 0):
            return self._none(report)
        return self._open("the methods allowed can go no further in the time")

    def _combinations(self) -> Combinations:
        report = self.group.report()
        report["method"] = report["method"] or self.source
        return Combinations(self.instance, self.curve, self.puzzle, self.region, report)

    def _trivial(self) -> Result | None:
        formula = self.puzzle.vanishing(self.instance.task)
        if formula is None:
            return None
        return self.instance.result("no_solution", f"every point of the curve makes {formula} zero")

    def _none(self, report: "_core._Report") -> Result:
        """No solution, as the whole group is known and gives none."""
        if report["rank"] == 0:
            why = f"no torsion point gives a {self.instance.sought}"
        elif self.region is not None:
            why = f"{_EGG_ONLY}, and generators of odd index show that it has no rational point"
        else:
            why = "generators of odd index show that no coset of 2E(Q) gives a solution"
        return self.instance.result(
            "no_solution", *progress(report), why, proved=report["assumes"] is None
        )

    def _open(self, why: str) -> Result:
        report = self.ranked or self.group.report()
        barren = [f"no point tried gave a {self.instance.sought}"] * bool(report["generators"])
        return self.instance.result("open", why, *progress(report), *barren)
