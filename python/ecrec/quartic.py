"""The sieve for points on y^2 = quartic."""

from collections.abc import Iterable

from ecrec import _core, interop
from ecrec.exact import Number
from ecrec.options import count, new_task

MAX_QUARTIC_BOUND = 10**10


def quartic_points(
    coefficients: Iterable[object],
    bound: int,
    *,
    timeout: float | None = None,
    threads: int | None = None,
) -> list[tuple[Number, Number]]:
    """The points (x, y) on y^2 = a x^4 + b x^3 + c x^2 + d x + e, for [a, b, c, d, e].

    The numerator and denominator of x are at most `bound` in size. The points come by the height
    of x, each (x, y) with y > 0 followed by (x, -y).
    """
    quartic = interop.rationals(coefficients, (5,), "[a, b, c, d, e]")
    height = count(bound, "bound", 0, MAX_QUARTIC_BOUND)
    return _core.quartic_points(quartic, height, new_task(timeout, threads))
