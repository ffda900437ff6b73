"""What goes on beside one long search: its store, its progress bar and its cluster."""

import time
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ecrec._core import Journal, Task
from ecrec.progress import Bar, Forecast, is_shown

if TYPE_CHECKING:
    from ecrec.row import Row
    from ecrec.store import Store

CHECKPOINT_SECONDS = 2.0
"""How often a search that is running saves how far it has got."""


class Watch(ExitStack):
    """Attends to a task while the calling thread waits for it. On exit the bar is taken down, the
    shards are taken back and the progress is saved, also after Ctrl-C.
    """

    def __init__(
        self,
        title: str,
        progress: bool | None = None,
        client: object = None,
        stored: "tuple[Store, Row] | None" = None,
    ) -> None:
        super().__init__()
        self.client, self.stored = client, stored
        self.bar = Bar(title, None, at_once=bool(progress)) if is_shown(progress) else None
        self.journal = (stored and stored[1].journal) or Journal({})
        self.forecast, self.saved = Forecast(self.journal), time.monotonic()

    def attend(self, task: Task) -> Task:
        """`task`, with what it needs to be saved, shown and shared."""
        if self.stored:
            self.stored[1].journal = self.journal
            self.callback(self._save, True)
        if self.bar:
            self.callback(self.bar.close)
        if self.client is not None:
            from ecrec.cluster import Crew, connected

            crew = Crew(self.enter_context(connected(self.client)))
            self.callback(crew.dismiss)
            task = task.helped_by(crew)
        if self.stored or self.bar:
            task = task.keeping(self.journal).watched_by(self._look)
        return task

    def _look(self) -> None:
        if self.bar and self.bar.is_due():
            self.bar.show(*self.forecast.now())
        if time.monotonic() - self.saved >= CHECKPOINT_SECONDS:
            self._save(False)

    def _save(self, wait: bool) -> None:
        if self.stored:
            store, row = self.stored
            store.put_marks(row)
            store.flush(wait=wait)
        self.saved = time.monotonic()
