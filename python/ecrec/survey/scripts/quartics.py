"""Section 8 of the survey: a single quartic that is a square."""

import itertools
import random

from ecrec.survey import Column, heights, ranks

# The survey takes M and N from -999 to 999: four million curves. Here is a corner, and a sample.
LIMIT = 20
DRAW = random.Random(0)

TABLES = [
    ranks(
        "quartic",
        itertools.product(range(-LIMIT, LIMIT + 1), repeat=2),
        counts=(None, None, 13),
        title=f"Ranks and heights over |M|, |N| <= {LIMIT}; the printed count is for all to 999",
    ),
    ranks(
        "quartic",
        [(DRAW.randint(-999, 999), DRAW.randint(-999, 999)) for _ in range(2000)],
        kind="sample",
        title="Ranks and heights at random |M|, |N| <= 999",
    ),
    heights(
        "quartic",
        "-985,-193:1180 695,227:202",
        Column("2-isogenous", "u^3 + M*u^2 + N*u", "-985,-193:590 695,227:101"),
        kind="extremes",
        title="Heights at the pairs given as largest: of all, and of the positive ones",
    ),
    ranks("product_minus_minus", "1..999", counts=(405, 505, 88), mean="9.3", largest="937:107"),
    ranks("product_minus_plus", "1..999", counts=(401, 502, 96), mean="17.1", largest="152"),
    heights(
        "product_minus_plus",
        """
        563:128.2 587:124.7 758:84.81 811:102.7 823:127.0 863:97.96 869:72.99 911:97.46 919:119.6
        934:92.23 983:152.2
        """,
    ),
]
