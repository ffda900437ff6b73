"""Mordell-Weil groups beside PARI's `ellrank` with `ellsaturation`, and beside `mwrank`.

The peers stop after a fixed effort, so ecrec gets a short timeout for each curve, and the time
that it spends on the curves that it leaves open counts. Its saturation is proved at every prime;
PARI is asked for the primes below 100 only.
"""

import re
import subprocess
from collections.abc import Callable

import ecrec
from peers import child_seconds, gp, program, reference_table, report, timed

TIMEOUT = 0.02
MWRANK_TIMEOUT = 2.0
MWRANK_SAMPLE = 20

FAMILIES: dict[str, Callable[[int], list[int]]] = {
    "congruent": lambda n: [0, 0, 0, -(n**2), 0],
    "knight": lambda n: [0, n**2 - 6 * n - 3, 0, 16 * n, 0],
    "base_altitude": lambda n: [0, n**2 + 2, 0, 1, 0],
    "leech": lambda n: [0, n**2 + 1, 0, n**2, 0],
    "sum_product": lambda n: [n, 0, n, 0, 0],
    "two_cubes": lambda n: [0, 0, 0, 0, -432 * n**2],
}
PARAMETERS = range(10, 1000, 3)

Curves = list[list[int]]


def ours(curves: Curves) -> tuple[float, int]:
    def count() -> int:
        groups = (ecrec.Curve(c).mordell_weil(timeout=TIMEOUT, threads=1) for c in curves)
        return sum(len(group.generators) for group in groups)

    return timed(count)


def ellrank(curves: Curves) -> tuple[float, int]:
    setup = "count(c) = my(E = ellinit(c), P = ellrank(E)[4]); if(#P, #ellsaturation(E, P, 100));"
    seconds, answer = gp("vecsum([count(c) | c <- curves])", f"{setup}\ncurves = {curves};")
    return seconds, int(answer)


def mwrank(curves: Curves) -> tuple[float, int]:
    """One process for each curve, as some never end; the cost of starting it is taken off."""

    def run(text: str) -> str:
        command = [program("mwrank"), "-q", "-v", "0", "-o"]
        try:
            done = subprocess.run(
                command, input=text, capture_output=True, text=True, timeout=MWRANK_TIMEOUT
            )
        except subprocess.TimeoutExpired:
            return ""
        return done.stdout

    idle, _ = timed(lambda: run(""), repeats=5, clock=child_seconds)
    seconds, outputs = timed(lambda: [run(f"{c}\n") for c in curves], clock=child_seconds)
    # The last line is [[rank, or its bounds],[[x,y],...]].
    lists = re.findall(r"^\[\[[\d,]+\],\[(.*)\]\]", "".join(outputs), re.MULTILINE)
    return seconds - idle * len(curves), sum(points.count("[") for points in lists)


def compare(name: str, curves: Curves) -> None:
    for peer, method, sample in [
        ("ellrank + ellsaturation", ellrank, curves),
        ("mwrank", mwrank, curves[::MWRANK_SAMPLE]),
    ]:
        (seconds, found), (theirs, known) = ours(sample), method(sample)
        note = f"{found} generators against {known}"
        report(f"{name}, {len(sample)} curves", seconds, peer, theirs, note)


def main() -> None:
    for name, curve in FAMILIES.items():
        compare(name, [curve(n) for n in PARAMETERS])
    rows = reference_table("cremona.csv")
    compare("Cremona", [[int(row[a]) for a in ("a1", "a2", "a3", "a4", "a6")] for row in rows])
