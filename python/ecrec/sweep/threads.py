"""The rows of a table on the threads of this machine, whose work in Rust holds no GIL."""

import threading

from ecrec._core import Journal, Task
from ecrec.exact import Number
from ecrec.options import Options
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.solver import answer
from ecrec.sweep.agenda import Agenda


def attempted(
    problem: Problem,
    parameters: dict[str, Number],
    options: Options,
    task: Task,
    journal: Journal | None,
) -> tuple[Result, float | None]:
    """The result of a row, whatever goes wrong, and the predicted cost of finishing it."""
    try:
        result = answer(problem, parameters, options, task.keeping(journal) if journal else task)
    except Exception as error:
        return failed(problem, error), None
    return result, journal.outlook()[2] if journal else None


def failed(problem: Problem, error: Exception) -> Result:
    return Result(problem.name, status="error", reason=str(error) or repr(error))


class Threads:
    """Each thread takes a row at a time. When the rows run out, the last ones get every core."""

    def __init__(self, problem: Problem, options: Options, agenda: Agenda) -> None:
        self.problem, self.options, self.agenda = problem, options, agenda
        self.task = agenda.budget
        self.tasks: dict[int, Task] = {}
        self.is_wide = False
        count = min(self.task.threads, len(agenda))
        self.threads = [threading.Thread(target=self._work, daemon=True) for _ in range(count)]

    def start(self) -> None:
        for thread in self.threads:
            thread.start()

    def advance(self, seconds: float) -> bool:
        """Lets about so long pass, or less. False once all the work is over."""
        busy = [thread for thread in self.threads if thread.is_alive()]
        if busy:
            busy[0].join(seconds)
        if len(busy) < self.task.threads:
            self._widen()
        return bool(busy)

    def stop(self) -> None:
        self.task.cancel()

    def _work(self) -> None:
        while attempt := self.agenda.take(self.task.threads):
            row, task = attempt.row, self.task.within(attempt.seconds, 1)
            self.tasks[threading.get_ident()] = task
            if self.is_wide or len(self.threads) == 1:
                task.widen(self.task.threads)
            outcome = attempted(self.problem, row.parameters, self.options, task, row.journal)
            # A result that was cancelled may lack what its time would have given.
            if not self.agenda.stopped:
                self.agenda.finish(attempt, *outcome)
        self._widen()

    def _widen(self) -> None:
        self.is_wide = True
        for task in list(self.tasks.values()):
            task.widen(self.task.threads)
