"""What the survey computed: its ranges, and the values in them that it lists as unsolved."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

Row: TypeAlias = tuple[int | Fraction, ...]
"""The parameters of a problem, in their declared order."""

UNSOLVED: dict[str, tuple[int, ...]] = {
    "sum_product": (773, 802, 895, 947, 956, 977),
    "t_congruent": (61, 67, 74, 85, 88, 92, 94),
    "base_altitude": (599, 683, 907, 919, 921, 947, 956),
    "altitude_base": (
        233, 317, 337, 389, 401, 439, 471, 481, 499, 502, 514, 521, 537, 556, 562, 565, 583, 586,
        596, 599, 601, 604, 607, 622, 628, 633, 639, 647, 653, 674, 677, 683, 691, 692, 721, 723,
        739, 749, 757, 772, 773, 778, 786, 791, 796, 803, 815, 817, 827, 829, 838, 839, 842, 845,
        871, 873, 878, 883, 887, 889, 913, 917, 919, 921, 922, 926, 931, 933, 934, 943, 947, 953,
        961, 963, 978, 982, 983, 989,
    ),
    "circumradius_inradius": (619, 683, 773, 883),
    "concordant_n_squared": (
        479, 503, 557, 563, 653, 727, 797, 829, 839, 843, 857, 863, 982, 983, 997, 998,
    ),
    "concordant_n_inverse": (
        282, 283, 302, 317, 347, 393, 394, 427, 457, 478, 488, 514, 518, 537, 548, 557, 562, 563,
        569, 613, 618, 622, 632, 642, 653, 658, 669, 719, 723, 730, 733, 734, 742, 743, 745, 752,
        787, 788, 808, 811, 821, 822, 829, 852, 858, 859, 862, 865, 877, 886, 893, 907, 908, 913,
        920, 922, 932, 933, 937, 962, 977, 982, 992, 994,
    ),
    "quadrics_nxy_pm_1": (
        357, 507, 540, 589, 624, 631, 645, 685, 699, 748, 792, 809, 813, 825, 837, 917, 931, 951,
        981, 993,
    ),
    "quadrics_nxy_n_pm_1": (
        403, 516, 543, 615, 628, 663, 676, 697, 813, 823, 831, 841, 861, 883, 901, 907, 931, 939,
        940,
    ),
    "quadrics_pm_2nxy_n": (398, 422, 614, 642, 662, 674, 733, 734, 787, 842, 857, 917, 947, 978),
    "quadrics_crossed": (
        263, 367, 373, 389, 433, 466, 503, 545, 547, 559, 587, 617, 634, 673, 674, 683, 685, 689,
        691, 717, 769, 773, 778, 779, 781, 802, 815, 823, 839, 859, 869, 872, 878, 883, 907, 921,
        937, 941, 942, 947, 949, 953, 955, 962, 981, 989, 997, 998,
    ),
    "sum_cubed_over_cubes": (
        179, 302, 314, 367, 382, 397, 402, 421, 447, 464, 478, 488, 491, 509, 515, 522, 527, 537,
        542, 549, 556, 562, 566, 569, 577, 587, 592, 604, 659, 667, 670, 682, 683, 691, 719, 727,
        737, 739, 752, 753, 758, 761, 772, 773, 787, 789, 797, 802, 807, 808, 817, 827, 839, 842,
        844, 849, 863, 866, 881, 890, 899, 907, 911, 917, 927, 929, 933, 934, 937, 942, 943, 954,
        957, 977, 982, 984, 985, 986, 997, 998,
    ),
    "product_minus_plus": (563, 587, 758, 811, 823, 863, 869, 911, 919, 934, 983),
}  # fmt: skip
"""For each problem, the values at which the survey predicts rank 1 but has no point."""


@dataclass(frozen=True)
class Range:
    """Parameters over which the survey studies a problem. Singular ones are not left out.

    Attributes:
        complete: Whether the survey says that every value with a solution has been solved, apart
            from those in `UNSOLVED`.
        positive: Whether it seeks true triangles there, which not every solution gives.
    """

    problem: str
    section: str
    description: str
    _rows: Callable[[], Iterable[Row]] = field(repr=False, compare=False)
    complete: bool = True
    positive: bool = False

    def rows(self) -> Iterator[Row]:
        """The parameters, as `ecrec.table` takes them."""
        return iter(self._rows())

    @cached_property
    def count(self) -> int:
        """The number of rows."""
        return sum(1 for _ in self.rows())


def _integers(
    problem: str,
    section: str,
    first: int = 1,
    last: int = 999,
    *,
    complete: bool = True,
    positive: bool = False,
) -> Range:
    description = f"N = {first}..{last}"
    return Range(
        problem, section, description, lambda: zip(range(first, last + 1)), complete, positive
    )


def _tangents() -> Iterator[Row]:
    yield from ((m,) for m in range(1, 100))
    yield from ((Fraction(1, n),) for n in range(2, 100))
    pairs = itertools.product(range(2, 20), repeat=2)
    yield from ((Fraction(m, n),) for m, n in pairs if math.gcd(m, n) == 1)


def _concordant_pairs() -> Iterator[Row]:
    for pair in itertools.combinations(range(1, 100), 2):
        if all(math.gcd(*pair) % (p * p) for p in (2, 3, 5, 7)):
            yield pair


RANGES: tuple[Range, ...] = (
    _integers("sum_product", "3"),
    # The survey credits this range to Randall Rathbun, as "the first one million".
    _integers("congruent", "4.1", 1, 10**6),
    _integers("congruent_60", "4.2"),
    _integers("congruent_120", "4.2"),
    Range("t_congruent", "4.2", "t = m and 1/m to m = 99, and m/n to m, n = 19", _tangents),
    _integers("base_altitude", "4.3"),
    _integers("altitude_base", "4.3"),
    _integers("leech", "4.4", 2),
    _integers("circumradius_inradius", "4.5"),
    _integers("circumradius_inradius", "4.5", complete=False, positive=True),
    _integers("median_altitude", "4.6", 2, 99, complete=False, positive=True),
    Range(
        "concordant",
        "5.1",
        "1 <= M < N <= 99 with gcd(M, N) squarefree",
        _concordant_pairs,
        complete=False,
    ),
    _integers("concordant_1_n", "5.1", -999, 9999),
    _integers("concordant_n_plus_1", "5.1"),
    # These two ranges are not printed; the counts by rank add up to 998.
    _integers("concordant_n_squared", "5.1", 2),
    _integers("concordant_n_inverse", "5.1", 2),
    _integers("quadrics_xy_1_n", "5.4"),
    _integers("quadrics_xy_pm_n", "5.4"),
    _integers("quadrics_pm_xy_n", "5.4"),
    _integers("quadrics_nxy_0_1", "5.5"),
    _integers("quadrics_pm_nxy_1", "5.5"),
    _integers("quadrics_nxy_pm_1", "5.5"),
    _integers("quadrics_nxy_n_pm_1", "5.5"),
    _integers("quadrics_pm_2nxy_n", "5.5"),
    _integers("quadrics_crossed", "5.6"),
    # Its curve is that of `leech` at N - 1, whose generators the survey reuses.
    _integers("quadrics_weighted", "5.6", 3, 1000),
    _integers("two_cubes", "6.1", 1, 19999),
    _integers("two_cubes", "6.1", 20000, 99999, complete=False),
    _integers("knight", "6.2", -999),
    _integers("sum_cubed_over_product", "6.3"),
    _integers("sum_cubed_over_cubes", "6.4"),
    _integers("cubes_over_sum_squares", "6.4", complete=False),
    Range(
        "quartic",
        "8.1",
        "M, N = -999..999",
        lambda: itertools.product(range(-999, 1000), repeat=2),
        complete=False,
    ),
    _integers("quartic_fermat", "8.1", -99999, 99999),
    _integers("quartic_euler", "8.1", -99999, 99999),
    _integers("product_minus_minus", "8.2"),
    _integers("product_minus_plus", "8.2"),
)
"""Every range of computation, in the survey's order. A problem may have two."""
