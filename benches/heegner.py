"""Generators of rank 1 by `heegner_point`, beside PARI's `ellheegner`.

Both get the curve of the isogeny class on which the generator is lowest. The time of ecrec
includes the proof that its point is a generator.
"""

from statistics import geometric_mean

import ecrec
from peers import agree, gp, report, timed

# One run can be shorter than a tick of the CPU clock, so the mean of these many is taken.
RUNS = 20

CURVES = {
    "Cremona 39312bs1": [0, 0, 0, -15223491, -278845974846],
    "Cremona 387945h1": [0, 0, 1, -252834243, -2554734372167],
    "altitude_base 58": [1, -1, 1, -236041, -43903720],
    "congruent 157": [-(157**2), 0],
    "two_cubes 382": [0, -432 * 382**2],
    "concordant_n_plus_1 862": [0, 2 * 862 + 1, 0, 862 * 863, 0],
    "congruent 997": [-(997**2), 0],
    "congruent_60 227": [0, 2 * 227, 0, -3 * 227**2, 0],
}


def generator(ainvs: tuple[object, ...]) -> ecrec.Point:
    """From the coefficients, so that no run uses what an earlier one has kept."""
    return ecrec.Curve(ainvs).heegner_point(threads=1)


def compare(name: str, curve: ecrec.Curve) -> float:
    best = min(curve.isogeny_class(), key=lambda member: generator(member.ainvs).height())
    ours, point = timed(lambda: generator(best.ainvs), RUNS)
    job = 'strprintf("%.6f", ellheight(E, ellheegner(E)))'
    theirs, height = gp(job, f"E = ellinit({list(best.ainvs)});")
    agree(name, f"{point.height():.6f}", height)
    note = f"conductor {curve.conductor:.1e}, height {point.height():.1f}"
    report(name, ours, "ellheegner", theirs, note)
    return theirs / ours


def main() -> None:
    ratios = [compare(name, ecrec.Curve(ainvs)) for name, ainvs in CURVES.items()]
    print(f"geometric mean: {geometric_mean(ratios):.0f}x")
