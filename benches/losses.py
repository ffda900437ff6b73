"""Jobs at which PARI is close, or ahead."""

import math
import random
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import ecrec
from peers import agree, child_seconds, gp, program, report, timed

_RANDOM = random.Random(0)
SMALL = [[1, 0, 1, _RANDOM.randint(-999, 999), _RANDOM.randint(-9999, 9999)] for _ in range(5000)]
RANK_ONE = [0, 0, 1, -1, 0]
PRIMES = 10**27 + 103, 3 * 10**28 + 1
RANK_EIGHT = [1, -1, 0, -106384, 13075804]


def start_up() -> None:
    def run(*command: str) -> float:
        job = partial(subprocess.run, command, input=b"", capture_output=True, check=True)
        return timed(job, 10, child_seconds)[0]

    report("start-up", run(sys.executable, "-m", "ecrec", "list"), "gp", run(program("gp"), "-qf"))


def compare(job: str, ours: Callable[[], int], peer: str, theirs: str, setup: str = "") -> None:
    (seconds, value), (peer_seconds, answer) = timed(ours), gp(theirs, setup)
    agree(job, value, answer)
    report(job, seconds, peer, peer_seconds)


def small_curves() -> None:
    setup = f"curves = {SMALL};"
    compare(
        f"conductors of {len(SMALL)} small curves",
        lambda: sum(ecrec.Curve(c).conductor for c in SMALL),
        "ellglobalred", "vecsum([ellglobalred(ellinit(c))[1] | c <- curves])", setup,
    )  # fmt: skip
    compare(
        "their torsion",
        lambda: sum(len(ecrec.Curve(c).torsion_points()) for c in SMALL),
        "elltors", "vecsum([elltors(ellinit(c))[1] | c <- curves])", setup,
    )  # fmt: skip
    compare(
        "their isogeny classes",
        lambda: sum(len(ecrec.Curve(c).isogeny_class()) for c in SMALL),
        "ellisomat", "vecsum([#ellisomat(ellinit(c), 0, 1)[1] | c <- curves])", setup,
    )  # fmt: skip


def small_points() -> None:
    generator = ecrec.Curve(RANK_ONE).point(0, 0)
    points = [k * generator for k in range(1, 11)] * 2000
    setup = f"E = ellinit({RANK_ONE}); P = [ellmul(E, [0, 0], k % 10 + 1) | k <- [0..19999]];"
    compare(
        f"{len(points)} doublings of small points",
        lambda: sum((point + point).x > 0 for point in points),
        "elladd", "#[1 | Q <- P, elladd(E, Q, Q)[1] > 0]", setup,
    )  # fmt: skip
    compare(
        "their heights",
        lambda: round(sum(point.height() for point in points)),
        "ellheight", "round(vecsum([ellheight(E, Q) | Q <- P]))",
        f"default(realprecision, 19); {setup}",
    )  # fmt: skip


def hard_curves() -> None:
    curve = [0, 0, 0, math.prod(PRIMES), 0]
    compare(
        "a conductor with a hard factor of 56 digits",
        lambda: ecrec.Curve(curve).conductor, "ellglobalred", f"ellglobalred(ellinit({curve}))[1]",
    )  # fmt: skip
    compare(
        "generators in rank 8",
        lambda: len(ecrec.Curve(RANK_EIGHT).mordell_weil(threads=1).generators),
        "ellrank + ellsaturation", "#ellsaturation(E, ellrank(E)[4], 100)",
        f"E = ellinit({RANK_EIGHT});",
    )  # fmt: skip


def main() -> None:
    start_up()
    small_curves()
    small_points()
    hard_curves()
