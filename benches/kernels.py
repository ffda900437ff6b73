"""The a_p, a table of ranks and the quartic sieve, beside PARI and ratpoints."""

import subprocess

import ecrec
from peers import agree, child_seconds, gp, program, report, timed

NO_TORSION = [0, 0, 1, -7, 6]
PRIME_BOUND = 3_000_000

# 2-coverings of curves of the survey, and a quartic that is positive everywhere.
QUARTICS = [
    [-455, 478, 1593, -816, -1396],
    [56, 258, -1061, -3128, 8231],
    [3, -14, 159, 26, 535],
]
SIEVE_BOUND = 200_000


def traces() -> None:
    def checksum() -> int:
        primes, values = ecrec.Curve(NO_TORSION).ap(PRIME_BOUND)
        return int((values.astype("int64") * (primes.astype("int64") % 1000)).sum())

    ours, value = timed(checksum, repeats=10)
    theirs, answer = gp(
        f"my(s); forprime(p = 2, {PRIME_BOUND}, s += ellap(E, p) * (p % 1000)); s",
        f"E = ellinit({NO_TORSION});",
    )
    agree("a_p", value, answer)
    report("a_p for p < 3e6, no torsion", ours, "ellap", theirs)


def ranks() -> None:
    values = [n for n in range(1, 1000) if n not in (1, 9)]
    ours, frame = timed(lambda: ecrec.table("knight", values, search=False), repeats=10)
    theirs, answer = gp(
        f"[ellanalyticrank(ellinit([0, n^2 - 6*n - 3, 0, 16*n, 0]))[1] | n <- {values}]",
        "default(realprecision, 19);",
    )
    agree("ranks", [int(rank) for rank in frame["rank"]], answer)
    report('table("knight", 1..999, search=False)', ours, "ellanalyticrank", theirs)


def counts(bound: int) -> list[int]:
    return [len({x for x, _ in ecrec.quartic_points(g, bound, threads=1)}) for g in QUARTICS]


def ratpoints(bound: int) -> None:
    def count(g: list[int]) -> int:
        command = [program("ratpoints"), " ".join(map(str, g[::-1])), str(bound), "-q", "-y", "-i"]
        return subprocess.run(command, capture_output=True, check=True).stdout.count(b"(")

    ours, found = timed(lambda: counts(bound), repeats=3)
    theirs, answer = timed(lambda: [count(g) for g in QUARTICS], clock=child_seconds)
    agree("sieve", found, answer)
    report(f"3 quartics to height {bound:.0e}", ours, "ratpoints", theirs)


def sieve() -> None:
    ours, found = timed(lambda: counts(SIEVE_BOUND), repeats=10)
    theirs, answer = gp(
        f"[#Set([P[1] | P <- hyperellratpoints(Pol(g), {SIEVE_BOUND})]) | g <- {QUARTICS}]"
    )
    agree("sieve", found, answer)
    report(f"3 quartics to height {SIEVE_BOUND:.0e}", ours, "hyperellratpoints", theirs)


def main() -> None:
    traces()
    ranks()
    sieve()
    ratpoints(SIEVE_BOUND)
    ratpoints(5 * SIEVE_BOUND)
