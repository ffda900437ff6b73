"""Large generators: the survey's unsolved values, a ladder of fruit curves, and whole tables.

Everything is found by search, on all cores. Times are wall seconds unless they say CPU.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ecrec
from peers import reference_table, timed

TABLES = [
    "knight",
    "leech",
    "base_altitude",
    "circumradius_inradius",
    "sum_product",
    "two_cubes",
    "cyclic_ratios",
    "congruent",
    "congruent_60",
    "congruent_120",
]


def solve_each(title: str, cases: list[tuple[str, str]], timeout: float) -> None:
    start = time.process_time()
    results = [ecrec.solve(*case, timeout=timeout, records=False) for case in cases]
    seconds = [result.seconds for result in results if result.status == "solved"]
    left = [" ".join(case) for case, r in zip(cases, results, strict=True) if r.status != "solved"]
    print(
        f"{title}: {len(seconds)} of {len(cases)} solved within {timeout:g} s; "
        f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s, "
        f"{time.process_time() - start:.0f} CPU s in all; left: {', '.join(left) or 'none'}",
        flush=True,
    )


def unsolved(title: str, wanted: Callable[[int, float], bool], timeout: float) -> None:
    rows = reference_table("unsolved.csv")
    rows = [row for row in rows if wanted(int(row["torsion"]), float(row["least_height"]))]
    solve_each(title, [(row["problem"], row["parameter"]) for row in rows], timeout)


def table(name: str, last: int = 999) -> None:
    seconds, frame = timed(
        lambda: ecrec.table(name, range(1, last + 1), records=False), clock=time.perf_counter
    )
    left = frame.loc[~frame["status"].isin(["solved", "no_solution"]), frame.columns[0]].tolist()
    print(f"table {name} 1..{last}: {seconds:.1f} s; left open: {left or 'none'}", flush=True)


def single(title: str, job: Callable[[], bool]) -> None:
    seconds, found = timed(job, clock=time.perf_counter)
    print(f"{title}: {seconds:.3f} s{'' if found else ', not found'}", flush=True)


def singles() -> None:
    def solves(name: str, value: int, **options: Any) -> bool:
        return ecrec.solve(name, value, records=False, **options).status == "solved"

    def generates(ainvs: list[int]) -> bool:
        group = ecrec.Curve(ainvs).mordell_weil(method="descent")
        return len(group.generators) == group.rank

    for value in (157, 173):
        single(f"congruent {value}", partial(solves, "congruent", value))
    single("fruit 4, positive", partial(solves, "fruit", 4, positive=True))
    single("sum_product 733, every generator", partial(generates, [733, 0, 733, 0, 0]))
    single("y^2 = x^3 + 7823 by descent", partial(generates, [0, 7823]))
    single("y^2 = x^3 + 877x by descent", partial(generates, [877, 0]))
    for value in (562, 842):
        job = partial(solves, "altitude_base", value, method="heegner")
        single(f"altitude_base {value} by a Heegner point", job)


def main() -> None:
    singles()
    for name in TABLES:
        table(name)
    table("congruent", 9999)
    unsolved("even torsion, height to 400", lambda t, h: t % 2 == 0 and h <= 400, 30)
    unsolved("even torsion, height 400 to 800", lambda t, h: t % 2 == 0 and 400 < h <= 800, 120)
    unsolved("torsion of order 3", lambda t, _: t == 3, 60)
    rungs = [("fruit", row["N"]) for row in reference_table("fruit_generators.csv")]
    solve_each("fruit, height to 1427", rungs, 90)
