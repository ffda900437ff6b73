"""Section 3 of the survey: three rationals whose sum and product are both N."""

from ecrec.survey import Column, heights, ranks, solutions, solvable

TABLES = [
    solvable("sum_product", "1..19", "6 7 9 13 14 15 16 19"),
    solutions(
        "sum_product",
        {
            6: "1 2 3",
            7: "4/3 9/2 7/6",
            9: "1/2 4 9/2",
            13: "36/77 121/42 637/66",
            14: "1/3 9 14/3",
            15: "1/2 12 5/2",
            16: "-2/3 18 -4/3",
            19: "121/234 324/143 3211/198",
        },
    ),
    ranks("sum_product", "1..999", counts=(374, 514, 111), least="6:0.194", largest="977:549.3"),
    heights(
        "sum_product",
        "773:404 802:193 895:131 947:548 956:150 977:549",
        Column(
            "3-isogenous",
            "u^3 - 27*N^2*(u - 4*(N^2 - 27))^2",
            "773:135 802:579 895:393 947:183 956:451 977:183",
        ),
    ),
]
