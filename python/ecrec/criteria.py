"""Criteria that speak of a solution without finding it: Tunnell's and Sylvester's."""

import math
from dataclasses import dataclass
from typing import Any

from ecrec import _core
from ecrec._core import Task
from ecrec.exact import Number, exact
from ecrec.options import new_task


@dataclass(frozen=True)
class Criterion:
    """What a criterion says of one N.

    Attributes:
        solvable: Whether a solution exists; None if the criterion is silent.
        proved: Whether that is a theorem, and not a conjecture.
        reason: Why, and what it rests on.
        counts: For Tunnell's criterion, the two numbers that it compares.
    """

    name: str
    N: Number
    solvable: bool | None
    proved: bool
    reason: str
    counts: tuple[int, int] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with N as a string."""
        return vars(self) | {"N": str(self.N), "counts": self.counts and list(self.counts)}

    def __str__(self) -> str:
        return self.reason

    def __bool__(self) -> bool:
        raise TypeError("a Criterion is not true or false; use .solvable and .proved")


def _free_part(N: Number, power: int, task: Task) -> dict[int, int]:
    """The factorisation of the least positive integer that is ±N times a `power`-th power."""
    above = dict(_core.factorisation(N.numerator, task))
    below = {p: -exponent for p, exponent in _core.factorisation(N.denominator, task)}
    return {p: exponent % power for p, exponent in (above | below).items() if exponent % power}


def tunnell(N: object, *, timeout: float | None = 60, threads: int | None = None) -> Criterion:
    """Tunnell's criterion for a positive rational N to be a congruent number.

    Let n be the squarefree part of N. Count the integer solutions of x^2 + 2y^2 + 8z^2 = n if n is
    odd, or of x^2 + 4y^2 + 8z^2 = n/2 if it is even, with z even and with z odd. If the counts
    differ, N is not congruent: that is Tunnell's theorem. If they agree, N is congruent under the
    conjecture of Birch and Swinnerton-Dyer.

    When n is 5, 6 or 7 modulo 8, both counts are 0, and N may have any size. Otherwise N is
    factored, and so are about sqrt(n/8) smaller numbers; n may then be up to 10^18.
    `TimeoutError` is raised if that takes longer than `timeout` seconds.
    """
    N, task = exact(N, "N"), new_task(timeout, threads)
    if N <= 0:
        raise ValueError("Tunnell's criterion needs N > 0")
    whole = N.numerator * N.denominator
    whole >>= ((whole & -whole).bit_length() - 1) // 2 * 2
    if whole % 8 in (5, 6, 7):
        # Odd squares are 1 modulo 8, so the squarefree part has the same residue.
        if whole < 2**64 and len(_free_part(whole, 2, task).keys() - {2}) == 1:
            why = (
                "N is congruent: up to squares it is a prime that is 5 or 7 modulo 8, or twice a "
                "prime that is 3 modulo 4 (Heegner, Monsky)."
            )
            return Criterion("Tunnell", N, True, True, why, (0, 0))
        even = odd = 0
    else:
        n = math.prod(_free_part(N, 2, task))
        even, odd = _core.representations(*((n, 2) if n % 2 else (n // 2, 4)), task)
    if even != odd:
        why = f"N is not congruent, by Tunnell's theorem: the counts {even} and {odd} differ."
    else:
        why = (
            f"Tunnell's counts are both {even}, so N is congruent if the conjecture of Birch and "
            "Swinnerton-Dyer holds."
        )
    return Criterion("Tunnell", N, even == odd, even != odd, why, (even, odd))


def sylvester(N: object, *, timeout: float | None = 60) -> Criterion:
    """What Sylvester's theorem and conjecture say of a^3 + b^3 = N in rationals.

    They speak of an N that is, up to sign and cubes, a prime p or its square:

    - p = 2 or 5 modulo 9: there is no solution, except that 2 = 1 + 1. This is proved.
    - p = 4, 7 or 8 modulo 9: a solution is conjectured. It counts as proved here only for p = 4 or
      7 when 3 is not a cube modulo p, which is a theorem of Dasgupta and Voight.
    - p = 1 modulo 9: they are silent; there is a solution for 19, and none for 73.

    N is factored, and `TimeoutError` is raised if that takes longer than `timeout` seconds.
    """
    N = exact(N, "N")
    if N == 0:
        raise ValueError("Sylvester's conjecture needs N != 0")
    return Criterion("Sylvester", N, *_two_cubes(_free_part(N, 3, new_task(timeout))))


def _two_cubes(factors: dict[int, int]) -> tuple[bool | None, bool, str]:
    if factors in ({}, {2: 1}):
        return True, True, "Up to cubes, N is 1 = 1^3 + 0^3 or 2 = 1^3 + 1^3."
    if len(factors) > 1:
        return None, False, "Sylvester's conjecture is only about primes and their squares."
    (p,) = factors
    form = f"Up to cubes, N is a prime that is {p % 9} modulo 9, or the square of one"
    if p % 9 in (2, 5):
        return False, True, f"{form}, so it is no sum of two cubes (Pépin, Lucas, Sylvester)."
    if p % 9 in (4, 7) and pow(3, (p - 1) // 3, p) != 1:
        why = "and 3 is not a cube modulo that prime, so N is a sum of two cubes (Dasgupta, Voight)"
        return True, True, f"{form}, {why}."
    if p % 9 in (4, 7, 8):
        return True, False, f"{form}, so it is a sum of two cubes if Sylvester's conjecture holds."
    return None, False, f"{form}, of which Sylvester's conjecture says nothing."
