"""Section 7 of the survey: equal sums of like powers. It has examples, but no tables."""

from ecrec.survey import solutions

TABLES = [
    solutions("equal_fourth_power_sums", {5: "2338 3351 3494 1623"}),
    solutions("multigrade", {(3, 2): "35/6 23/3 17/2"}),
]
