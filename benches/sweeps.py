"""The time and memory for each row of a sweep through a store, at 1,000 rows and at 10,000.

Every row is a model of one curve of rank 0, so that only the overhead can grow.
"""

import json
import subprocess
import sys
import tempfile

SWEEP = """
import json, sys, time, ecrec
from peers import peak_megabytes
rows, store = int(sys.argv[1]), sys.argv[2] or None
problem = ecrec.problems.get("concordant")
values = [(k * k, 2 * k * k) for k in range(1, rows + 1)]
ecrec.table(problem, [(3, 5)] * 20, store=store, threads=1)
before, times = peak_megabytes(), []
for _ in range(2):
    start = time.process_time()
    assert set(ecrec.table(problem, values, store=store, threads=1)["status"]) == {"no_solution"}
    times.append((time.process_time() - start) / rows)
    grown = peak_megabytes() - before if len(times) == 1 else grown
print(json.dumps([*times, grown / rows]))
"""


def sweep(rows: int, store: str) -> list[float]:
    command = [sys.executable, "-c", SWEEP, str(rows), store]
    done = subprocess.run(command, cwd=sys.path[0], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def main() -> None:
    for rows in (1000, 10_000):
        with tempfile.TemporaryDirectory() as folder:
            plain, _, _ = sweep(rows, "")
            stored, again, memory = sweep(rows, f"{folder}/work.db")
        print(
            f"{rows} rows, for each: {1e3 * plain:.3f} ms with no store, {1e3 * stored:.3f} ms "
            f"with one, {1e3 * again:.3f} ms to read it back; {1024 * memory:.1f} kB",
            flush=True,
        )
