"""The cost model against the clock, on one thread.

`steps` holds the predicted cost of the steps that a search took against its CPU time. `forecast`
holds the time to finish, as an open result would state it, against the time that was still needed.
"""

import statistics
import time
from collections.abc import Iterable
from contextlib import suppress

import ecrec
from ecrec import _core
from ecrec.survey import records
from peers import timed

FAMILIES = ["two_cubes", "congruent", "sum_product", "base_altitude", "knight", "leech"]
VALUES = range(10, 1000, 3)
PAUSE = 0.25
"""The forecast is read after so many seconds."""
LONGEST = 10.0


def summary(title: str, ratios: list[float]) -> None:
    share = sum(1 / 3 <= ratio <= 3 for ratio in ratios) / len(ratios)
    print(
        f"{title}: {len(ratios)} rows, {share:.0%} within a factor of 3; "
        f"median real over predicted {statistics.median(ratios):.2f}",
        flush=True,
    )


def search_on(name: str, *values: object) -> _core.GroupSearch | None:
    curve = ecrec.solve(name, *values, timeout=0.01).curve
    return curve and _core.GroupSearch(ecrec.Curve(curve.ainvs)._core, "auto")


def step_ratios(questions: Iterable[tuple[object, ...]]) -> list[float]:
    ratios = []
    for search in filter(None, (search_on(*question) for question in questions)):
        start = time.process_time()
        with suppress(TimeoutError):
            search.find_point(_core.Task(LONGEST, 1, background=True))
            ratios.append((time.process_time() - start) / search.report()["seconds_of_steps"])
    return ratios


def forecast_ratio(search: _core.GroupSearch) -> float | None:
    with suppress(TimeoutError):
        search.find_point(_core.Task(PAUSE, 1))
        return None
    predicted = search.report()["seconds_to_finish"]
    real, _ = timed(lambda: search.find_point(_core.Task(None, 1)))
    return predicted and (PAUSE + real) / (PAUSE + predicted)


def main() -> None:
    for name in FAMILIES:
        summary(f"steps, {name}", step_ratios((name, value) for value in VALUES))
    known = [record for record in records.load() if record.cpu_seconds < LONGEST / 2]
    questions = [(record.problem, *record.parameters.values()) for record in known]
    summary("steps, records", step_ratios(questions))
    searches = filter(None, (search_on(*question) for question in questions))
    summary("forecast, records", list(filter(None, map(forecast_ratio, searches))))
