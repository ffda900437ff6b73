"""Tables of small solutions, which are compared up to the order and signs of their numbers."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import ecrec
from ecrec.exact import Number
from ecrec.problem import Problem
from ecrec.survey.figure import Figure, numbers, place
from ecrec.survey.table import Sweep, Table
from ecrec.symmetry import up_to_symmetry


def solutions(
    problem: str | Problem,
    printed: Mapping[Any, str | None],
    *,
    positive: bool = False,
    first: int = 20,
    kind: str = "solutions",
) -> Table:
    """For each value, the printed solution if it is among our `first` by height, or else our first.

    `printed` leads from a value, or a tuple of them, to the unknowns as text; or to None.
    """
    declared = ecrec.problems.get(problem)

    def compute(sweep: Sweep) -> Iterator[Figure]:
        for value, text in printed.items():
            parameters = declared.bind(*(value if isinstance(value, tuple) else [value]))
            results = ecrec.solutions(
                declared, *parameters.values(), positive=positive, **sweep.limits
            )
            ours = (tuple(r[name] for name in declared.unknowns) for r in results)
            yield _among(place(parameters), itertools.islice(ours, first), text)

    title = f"Small {'positive ' * positive}solutions ({', '.join(declared.unknowns)})"
    return Table(declared, kind, title, compute)


def _among(label: str, ours: Iterator[tuple[Number, ...]], printed: str | None) -> Figure:
    least = None
    try:
        if printed is None:
            return Figure(label, next(ours, None))
        for position, solution in enumerate(ours, 1):
            least = least or solution
            if up_to_symmetry(solution) == up_to_symmetry(numbers(printed)):
                note = f"number {position} by height" if position > 1 else ""
                return Figure(label, solution, printed, "agrees", note)
    except TimeoutError:
        return Figure(label, least, printed, "unsettled", "time ran out")
    return Figure(label, least, printed, "differs")


def hits(
    problem: str | Problem,
    search: str,
    unknowns: str,
    printed: Sequence[str] = (),
    *,
    first: int = 5,
    size: int | None = None,
    bound: int | None = None,
    kind: str = "solutions",
) -> Table:
    """The printed rows beside the hits of `ecrec.searches.run`, then others of its `first` hits.

    A printed row that is no hit is shown beside a hit that has all but one of its numbers, if
    there is one. `unknowns` names the columns, and each printed row has a number for each.
    """
    names = unknowns.split()

    def compute(sweep: Sweep) -> Iterator[Figure]:
        table = ecrec.searches.run(search, size, bound, **sweep.limits)
        rows = [tuple(row) for row in table[names].to_numpy(dtype=object).tolist()]
        found = {up_to_symmetry(row): row for row in rows}
        gaps, shown = len(table.attrs["incomplete"]), set()
        for position, text in enumerate(printed, 1):
            label, key = f"row {position}", up_to_symmetry(numbers(text))
            if key in found:
                yield Figure(label, found[key], text, "agrees")
            elif gaps:
                yield Figure(label, None, text, "unsettled")
            else:
                near = (x for x in found if len(set(x) & set(key)) == len(names) - 1 > 1)
                key = next(near, key)
                yield Figure(label, found.get(key), text, "differs")
            shown.add(key)
        for position, key in enumerate(itertools.islice(found, first), 1):
            if key not in shown:
                yield Figure(f"hit {position}", found[key])
        note = f"{gaps} values were not searched in full" if gaps else ""
        yield Figure("distinct hits", len(found), None, "unsettled" if gaps else "unprinted", note)

    return Table(problem, kind, f"Small solutions ({', '.join(names)})", compute)
