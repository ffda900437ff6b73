"""Section 5 of the survey: two quadrics that are both squares."""

from collections.abc import Iterator

from ecrec.survey import Column, Figure, Sweep, Table, heights, lower_on, ranks, solvable
from ecrec.survey.scope import RANGES, UNSOLVED

PAIRS = next(scope for scope in RANGES if scope.problem == "concordant")
CONDUCTORS = {
    479: 1754764768, 503: 2032168288, 557: 689993776, 563: 2850185248, 653: 1112074672,
    727: 558126624, 797: 2022505456, 829: 758714064, 839: 9438172768, 843: 9573863328,
    857: 1257376688, 863: 10271854048, 982: 5045343168, 983: 15182332768, 997: 3960131856,
    998: 15888255808,
}  # fmt: skip


def conductors(sweep: Sweep) -> Iterator[Figure]:
    table = sweep.ranks("concordant_n_squared", list(CONDUCTORS))
    for N, conductor in zip(table["N"], table["conductor"], strict=True):
        if conductor is None:
            yield Figure(f"N = {N}", None, str(CONDUCTORS[N]), "unsettled")
        else:
            yield Figure.count(f"N = {N}", conductor, CONDUCTORS[N])


TABLES = [
    ranks(
        "concordant",
        PAIRS.rows(),
        curves=4517,
        counts=(2000, 2208, 309),
        largest="74,97:13.01",
        title=f"Ranks and heights over {PAIRS.description}",
    ),
    # The list of Brooks and Watson, with the three values that the survey adds: 47, 53 and 83.
    solvable(
        "concordant_1_n",
        "1..100",
        """
        1 7 10 11 17 20 22 23 24 27 30 31 34 41 42 45 47 49 50 52 53 57 58 59 60 61 68 71 72 74 76
        77 79 82 83 85 86 90 92 93 94 97 99 100
        """,
    ),
    ranks("concordant_1_n", "1..999", counts=(413, 500, 85), mean="3.2", largest="24.3"),
    ranks("concordant_n_plus_1", "1..999", counts=(472, 487, 40), mean="8.9", largest="85.9"),
    heights("concordant_n_plus_1", "52:5.08", kind="example", title="The height at N = 52"),
    ranks("concordant_n_squared", "1..999", counts=(399, 504, 95), mean="28.6", largest="458.6"),
    heights(
        "concordant_n_squared",
        Column(
            "2-isogenous",
            "u^3 - 2*(N + N^2)*u^2 + (N^2 - N)^2*u",
            """
            479:96.80 503:101.7 557:132.3 563:229.3 653:140.2 727:93.94 797:123.3 829:103.1
            839:125.4 843:107.9 857:150.7 863:107.7 982:104.6 983:221.4 997:198.2 998:98.38
            """,
        ),
    ),
    Table("concordant_n_squared", "conductors", "Conductors at the unsolved values", conductors),
    ranks("concordant_n_inverse", "1..999", counts=(414, 510, 74), mean="182.9", largest="5101.2"),
    heights(
        "concordant_n_inverse",
        Column(
            "2-isogenous",
            "u^3 - 2*(N + N^3)*u^2 + N^2*(1 - N^2)^2*u",
            """
            282:130 283:271 302:176 317:142 347:122 393:127 394:97.5 427:111 457:184 478:262 488:239
            514:222 518:97.8 537:225 548:172 557:352 562:114 563:415 569:102 613:453 618:150 622:218
            632:305 642:140 653:710 658:110 669:93.2 719:95 723:256 730:108 733:434 734:152 742:107
            743:131 745:112 752:109 787:346 788:555 808:495 811:222 821:221 822:151 829:230 852:352
            858:154 859:102 862:318 865:456 877:1290 886:225 893:160 907:276 908:265 913:217 920:205
            922:318 932:269 933:485 937:130 962:99.2 977:638 982:448 992:219 994:115
            """,
        ),
    ),
    ranks("quadrics_xy_1_n", "1..999", counts=(409, 491, 98), mean="4.1", largest="36.3"),
    ranks("quadrics_xy_pm_n", "1..999", counts=(427, 481, 91), mean="9.5", largest="132.5"),
    ranks("quadrics_pm_xy_n", "1..999", counts=(443, 511, 45), mean="15.7", largest="196.6"),
    ranks("quadrics_nxy_0_1", "1..999", counts=(411, 506, 81), mean="9.5", largest="71.6"),
    ranks("quadrics_pm_nxy_1", "1..999", counts=(450, 478, 70), mean="15.0", largest="809:308.9"),
    ranks("quadrics_nxy_pm_1", "1..999", counts=(461, 493, 44), mean="26.1", largest="254.8"),
    heights(
        "quadrics_nxy_pm_1",
        """
        357:128 507:142 540:99.8 589:223 624:92.8 631:197 645:145 685:254 699:96.5 748:93.5 792:149
        809:100 813:262 825:247 837:166 917:107 931:122 951:116 981:96.1 993:174
        """,
    ),
    lower_on(
        "quadrics_nxy_pm_1",
        UNSOLVED["quadrics_nxy_pm_1"],
        "2-isogenous",
        "u^3 - 2*(N^2 + 12)*u^2 + (N^2 - 4)^2*u",
        "589 631 685 813",
    ),
    ranks("quadrics_nxy_n_pm_1", "1..999", counts=(467, 458, 73), mean="36.4", largest="503.4"),
    heights(
        "quadrics_nxy_n_pm_1",
        "403:98.4 516:157 628:104 676:222 841:181 883:98.8 901:148 939:112 940:106",
        Column(
            "2-isogenous",
            "u^3 - 2*(N^2 - 4*N + 12)*u^2 + (N^2 - 4*N - 4)^2*u",
            "543:96.8 615:135 663:179 697:108 813:103 823:97.3 831:252 861:91.2 907:90.2 931:109",
        ),
    ),
    ranks("quadrics_pm_2nxy_n", "1..999", counts=(423, 473, 102), mean="18.8", largest="329.8"),
    heights(
        "quadrics_pm_2nxy_n",
        """
        398:99.6 422:149 614:142 642:141 662:251 674:153 733:147 734:134 787:115 842:119 857:127
        917:125 947:119 978:101
        """,
    ),
    heights(
        "quadrics_crossed",
        """
        634:463 673:236 674:129 683:324 685:92.6 689:149 691:93 717:110 781:224 802:229 815:165
        823:296 949:117 953:125 955:217 962:216 981:109 989:97.2 997:160 998:208
        """,
        Column(
            "4-isogenous",
            "u^3 + 8*(N^2 - 1)*u^2 + 16*(N^2 + 1)^2*u",
            """
            263:106 367:175 373:145 389:166 433:145 466:279 503:102 545:114 547:149 559:99.5 587:105
            617:130 769:112 773:206 778:124 779:135 839:128 859:107 869:131 872:219 878:142 883:484
            907:150 921:161 937:752 941:185 942:187 947:92.2
            """,
        ),
    ),
]
