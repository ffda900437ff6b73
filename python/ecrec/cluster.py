"""A Dask cluster, and the shards of one lattice search on it."""

import collections
import functools
import math
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ecrec._core import VERSION, ArcSearch, Task

_CONNECT_SECONDS = 10
_COUNT_SECONDS = 1.0
"""How long a count of the workers is trusted."""
_SHARD_SECONDS = 0.1, 3.0
"""The least and the most predicted time of a shard."""


class Cluster:
    """A client of `dask.distributed`."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.counted = -math.inf, 0

    def slots(self) -> int:
        """The number of threads on its workers now."""
        if time.monotonic() - self.counted[0] > _COUNT_SECONDS:
            self.check()
            self.counted = time.monotonic(), sum(self.client.nthreads().values())
        return self.counted[1]

    def check(self) -> None:
        if self.client.status != "running":
            raise ConnectionError("the connection to the Dask scheduler is closed")

    def submit(self, function: Any, *arguments: Any) -> Any:
        self.check()
        return self.client.submit(function, *arguments, pure=False)

    def wait(self, futures: list[Any], seconds: float) -> None:
        """Returns when one of the futures is done, or after so long."""
        from distributed import wait

        # Whatever went wrong with a future is raised by `outcome`.
        with suppress(Exception):
            wait(futures, seconds, return_when="FIRST_COMPLETED")  # type: ignore[no-untyped-call]

    def outcome(self, future: Any) -> Any:
        """The value of a future that is done; None if workers kept dying while they ran it."""
        from distributed import KilledWorker

        if future.cancelled():
            self.check()
            raise ConnectionError("the Dask scheduler was lost, or cancelled the work")
        try:
            return future.result()
        except KilledWorker:
            return None
        except Exception as error:
            raise RuntimeError(f"a Dask worker failed: {error!r}") from error

    def cancel(self, futures: Iterable[Any]) -> None:
        with suppress(OSError):
            if (futures := list(futures)) and self.client.status == "running":
                self.client.cancel(futures)


@contextmanager
def connected(client: Any) -> Iterator[Cluster]:
    """The cluster of a `Client`, of a cluster object, or at a scheduler's address."""
    try:
        import distributed
    except ImportError:
        raise ImportError("client= needs Dask: pip install 'dask[distributed]'") from None
    if isinstance(client, distributed.Client):
        if client.asynchronous:
            raise ValueError("client must not be asynchronous")
        yield Cluster(client)
        return
    if not isinstance(client, str) and not hasattr(client, "scheduler_address"):
        raise TypeError(
            "client must be a distributed.Client, a cluster or a scheduler's address, "
            f"not a {type(client).__name__}"
        )
    try:
        own = distributed.Client(client, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except OSError as error:
        raise ConnectionError(f"no Dask scheduler answers at {client}") from error
    with own:
        yield Cluster(own)


def require_version(version: str) -> None:
    """On a worker: another version might number the jobs, or answer, in another way."""
    if version != VERSION:
        raise RuntimeError(f"it has ecrec {VERSION}, and the client {version}")


class Crew:
    """Hands out the jobs of a lattice search, and takes their outcomes back in order.

    Workers only name the jobs that have a candidate. Those are done again here, so the point is
    the one that a single machine would find.
    """

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.search: tuple[str, int] | None = None
        self.packed: Any = None
        self.shards: collections.deque[tuple[int, Any]] = collections.deque()
        """The end of each range of jobs that is out, and its future."""

    def __call__(
        self, text: str, depth: int, start: int, end: int, job_seconds: float
    ) -> tuple[int, int] | None:
        """See `Task.helped_by`."""
        slots = self.cluster.slots()
        if not slots:
            return None
        if self.search != (text, depth):
            self.dismiss()
            # A task and not scattered data, which would be lost with the worker that holds it.
            self.packed = self.cluster.submit(bytes, zlib.compress(text.encode(), 1))
            self.search = text, depth
        while self.shards and self.shards[0][0] <= start:
            self.shards.popleft()
        least, most = _SHARD_SECONDS
        seconds = min(max((end - start) * job_seconds / (4 * slots), least), most)
        self._hand_out(depth, start, end, math.ceil(seconds / job_seconds), 2 * slots)
        last, future = self.shards[0]
        if not future.done():
            self.cluster.wait([future], 0.05)
            return start, start
        suspects = self.cluster.outcome(future)
        if suspects is None:
            return start, last
        return next(((job, job + 1) for job in suspects if job >= start), (last, last))

    def _hand_out(self, depth: int, start: int, end: int, length: int, count: int) -> None:
        first = self.shards[-1][0] if self.shards else start
        for _ in range(count - sum(not future.done() for _, future in self.shards)):
            if first < end:
                last = min(first + length, end)
                future = self.cluster.submit(sift, VERSION, self.packed, depth, first, last)
                self.shards.append((last, future))
                first = last

    def dismiss(self) -> None:
        """Takes back the shards that are out."""
        self.cluster.cancel(future for _, future in self.shards)
        self.shards.clear()
        self.search = self.packed = None


def sift(version: str, packed: bytes, depth: int, start: int, end: int) -> list[int]:
    """On a worker: the jobs of a shard that have a candidate."""
    require_version(version)
    return _unpacked(packed).sift(depth, start, end, Task(threads=1, background=True))


@functools.lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> ArcSearch:
    return ArcSearch(zlib.decompress(packed).decode(), Task(threads=1, background=True))
