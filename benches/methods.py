"""CPU time against height for each method, drawn in docs/methods.png.

Each dot is one curve of rank 1, on one thread, and its time includes the rank and the set-up.
Values that are on record are drawn from their records, and not searched for again.
"""

import collections
from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

import ecrec
from ecrec.survey import records
from peers import ROOT, timed

FAMILIES = ["altitude_base", "sum_product", "sum_cubed_over_cubes", "two_cubes", "congruent"]
VALUES = range(5, 1000, 6)
FORCED_VALUES = range(5, 300, 6)
TIMEOUT = 0.5
METHODS = [
    "search", "2-descent", "3-descent", "4-descent", "4φ-descent", "6-descent", "8-descent",
    "12-descent", "Heegner point", "Silverman's method",
]  # fmt: skip
PICTURE = ROOT / "docs" / "methods.png"

Dot = tuple[str, float, float]


def measured(method: str, values: range) -> Iterator[Dot]:
    solve = partial(ecrec.solve, method=method, timeout=TIMEOUT, threads=1)
    for name in FAMILIES:
        for value in values:
            seconds, result = timed(partial(solve, name, value))
            if result.status == "solved" and result.rank == 1 and result.generators:
                (generator,) = result.generators
                if result.method in METHODS:
                    yield result.method, lowest(generator), seconds


def lowest(generator: ecrec.Point) -> float:
    images = (c.saturate([c.forward(generator)])[0] for c in generator.curve.isogeny_class())
    return min(image.height() for image in images)


def draw(dots: dict[str, list[tuple[float, float]]]) -> None:
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(2, 5, sharex=True, sharey=True).flat
    every = [dot for group in dots.values() for dot in group]
    for method, panel in zip(METHODS, panels, strict=True):
        panel.scatter(*zip(*every, strict=True), s=4, color="#dddddd", linewidths=0)
        if dots[method]:
            panel.scatter(*zip(*dots[method], strict=True), s=9, color="#0072b2", linewidths=0)
        panel.set(xscale="log", yscale="log", title=method, xlim=(1, 6000))
    figure.supxlabel("least canonical height of a generator in the isogeny class")
    figure.supylabel("CPU seconds")
    figure.savefig(PICTURE, dpi=90)


def main() -> None:
    found = [(record.method, record.height, record.cpu_seconds) for record in records.load()]
    found += measured("auto", VALUES)
    for method in ("search", "heegner", "silverman"):
        found += measured(method, FORCED_VALUES)
    dots = collections.defaultdict(list)
    for method, height, seconds in found:
        dots[method].append((height, seconds))
    for method in filter(dots.get, METHODS):
        height, seconds = max(dots[method])
        print(f"{method}: {len(dots[method])} curves, to height {height:.0f} in {seconds:.3g} s")
    draw(dots)
