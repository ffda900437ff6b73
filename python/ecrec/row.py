"""One question on its way to an answer, which may take several attempts and several runs."""

from dataclasses import dataclass
from typing import TypeAlias

from ecrec._core import Journal
from ecrec.elliptic import NOT_LEAST
from ecrec.exact import Number
from ecrec.result import Result

Marks: TypeAlias = dict[int, tuple[int, str]]
"""What a `Journal` holds."""


@dataclass(slots=True, eq=False)
class Row:
    """Some parameters, with the best result so far."""

    parameters: dict[str, Number]
    result: Result | None = None
    allowed: float = 0.0
    """The longest timeout under which `result` is the best to be had."""
    cost: float | None = None
    """The predicted CPU seconds that an open search still needs."""
    journal: Journal | None = None
    stored_marks: Marks | None = None
    reach: int = 0
    """How far the marks had got when `result` was made."""
    spent: float = 0.0
    """The wall seconds of its attempts in this run."""

    def take(self, result: Result, allowed: float, cost: float | None, search: bool) -> Result:
        """The result of an attempt, or of an earlier one that got further, with all their time."""
        self.spent += result.seconds
        seconds = result.seconds + (self.result.seconds if self.result else 0)
        reached = reach(self.journal.marks()) if self.journal and result.status == "open" else 0
        got_as_far = allowed >= self.allowed or reached > self.reach
        standing = knowledge(result, search), got_as_far
        if self.result is None or standing > (knowledge(self.result, search), False):
            self.result, self.reach = result, reached
            self.cost = cost if result.status == "open" else None
        self.result.seconds, self.allowed = seconds, max(self.allowed, allowed)
        return self.result

    def release(self, search: bool) -> None:
        """Frees the journal of a row that needs no further attempt."""
        if self.result is not None and is_settled(self.result, search):
            self.journal = self.stored_marks = None


def reach(marks: Marks) -> int:
    """A number that grows with every step that leaves a mark."""
    return sum(position for position, _ in marks.values())


def is_decided(result: Result, search: bool) -> bool:
    """Whether the status is the one that was asked for: without a search, a rank will do."""
    return result.status != "open" or (not search and result.rank is not None)


def is_final(result: Result, search: bool) -> bool:
    """Whether no more time can change the status, its proof or the solution."""
    if result.status == "open":
        return is_decided(result, search)
    return result.status == "error" or (result.proved and NOT_LEAST not in result.reason)


def is_settled(result: Result, search: bool) -> bool:
    """Whether the result is final, and has all the facts of its curve."""
    has_facts = result.rank_proved and (result.rank != 1 or result.bsd_height is not None)
    return is_final(result, search) and (result.curve is None or has_facts)


def knowledge(result: Result, search: bool) -> int:
    """A number that grows with what a result tells."""
    facts = (
        result.status == "solved",
        result.status not in ("open", "error"),
        is_final(result, search),
        result.rank is not None,
        result.rank_proved,
        result.bsd_height is not None,
        result.rank_bounds is not None and result.rank_bounds[1] is not None,
        result.conductor is not None,
    )
    return sum(fact << place for place, fact in enumerate(reversed(facts)))
