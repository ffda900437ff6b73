"""The gain from a second core, and the memory of a long L-series."""

import subprocess
import sys
import time
from functools import partial

import ecrec
from peers import timed

# The conductor is 1.0e14.
LONG_SERIES = """
import resource, time, ecrec
curve = ecrec.Curve([0, 0, 1, -11700, 5])
curve.l_value()
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(curve.conductor, time.process_time(), peak)
"""


def second_core(name: str, values: range, search: bool) -> None:
    job = partial(ecrec.table, name, values, search=search, records=False)
    one, two = (timed(partial(job, threads=n), 5, time.perf_counter)[0] for n in (1, 2))
    print(
        f"table {name} {values[0]}..{values[-1]}, search={search}: {one:.3f} s on one thread, "
        f"{two:.3f} s on two, a gain of {one / two:.2f}x",
        flush=True,
    )


def memory() -> None:
    command = [sys.executable, "-c", LONG_SERIES]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    conductor, seconds, peak = map(float, done.stdout.split())
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"L-value at conductor {conductor:.1e}: {seconds:.1f} CPU s, peak {megabytes:.0f} MB")


def main() -> None:
    second_core("knight", range(1, 1000), search=False)
    second_core("altitude_base", range(1, 1000), search=False)
    second_core("knight", range(1, 1000), search=True)
    memory()
