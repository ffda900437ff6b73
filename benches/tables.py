"""Complete tables beside one pass of PARI's `ellrank` at effort 1 over each isogeny class.

PARI leaves a class as soon as one of its curves has as many points as the least upper bound. It
maps no point back and writes no solution, and ecrec does both.
"""

import ecrec
from peers import gp, report, timed

NAMES = ["knight", "base_altitude", "sum_product"]
VALUES = range(1, 1000)
PASS = """decided(c) = {
  my(class = ellisomat(ellinit(c), 0, 1)[1], upper = oo, found = 0);
  for(i = 1, #class,
    my(R = ellrank(ellinit(ellminimalmodel(ellinit(class[i]))[1..5]), 1));
    upper = min(upper, R[2]); found = max(found, #R[4]);
    if(found == upper, return(1)));
  0
};"""


def compare(name: str) -> None:
    ours, frame = timed(lambda: ecrec.table(name, VALUES, records=False, threads=1))
    left = (~frame["status"].isin(["solved", "no_solution"])).sum()
    curves = (ecrec.solve(name, value, timeout=0.01).curve for value in VALUES)
    listed = ", ".join(str(list(curve.ainvs)) for curve in curves if curve)
    theirs, undecided = gp("#[c | c <- curves, !decided(c)]", f"{PASS}\ncurves = [{listed}];")
    note = f"{left} rows open against {undecided}"
    report(f"{name} 1..999", ours, "ellrank, effort 1", theirs, note)


def main() -> None:
    for name in NAMES:
        compare(name)
