"""Section 9 of the survey: cuboids, tilings of the square, and magic squares of squares."""

from ecrec.survey import hits

TABLES = [
    hits(
        "euler_brick",
        "euler_bricks",
        "L B H",
        ["44 117 240", "240 252 275", "140 483 693", "85 132 720", "150 231 792"],
    ),
    hits(
        "face_cuboid",
        "face_cuboids",
        "L B H",
        ["104 153 672", "117 520 756", "448 495 840", "264 495 952", "264 448 975"],
    ),
    hits(
        "tiling_delta",
        "delta_tilings",
        "X Y",
        ["7/24 28/45", "87/416 451/780", "3737/4416 2387/2484", "1652/3285 22895/24528"],
    ),
    hits(
        "tiling_nu",
        "nu_tilings",
        "X Y",
        ["7/24 7/12", "12/35 79/420", "33/56 73/168", "71/2520 391/420"],
    ),
    hits(
        "tiling_kappa",
        "kappa_tilings",
        "X Y",
        ["7/13 45/52", "11/39 16/65", "85/148 42/185", "76/175 297/700"],
    ),
    # Bremner's square with seven square entries has a = 425^2, a + b = 373^2 and a + c = 565^2.
    hits("magic_square", "magic_squares", "a b c", ["180625 -41496 138600"]),
]
