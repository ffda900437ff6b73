"""How a parametric solution is declared."""

from collections.abc import Mapping, Sequence

from ecrec.formula import Source, parse


class Family:
    """A parametric solution, for the `families` of a `Problem`.

    `parameters` gives parameters as formulas in a free rational `k`; those that it leaves out are
    free themselves. `point` is (u, v) on the problem's curve, and may also use the parameters and
    the constants. The `solution`, a formula for each unknown, follows from the point when there is
    a single free variable, and is declared otherwise.
    """

    def __init__(
        self,
        parameters: Mapping[str, Source] | None = None,
        *,
        point: tuple[Source, Source] | None = None,
        solution: Sequence[Source] = (),
    ) -> None:
        if point is None and not solution:
            raise ValueError("a family needs a point or a solution")
        if point is not None and (isinstance(point, str) or len(point) != 2):
            raise ValueError("the point of a family must be a pair (u, v)")
        self.parameters = {name: parse(source) for name, source in (parameters or {}).items()}
        self.point = tuple(map(parse, point or ()))
        self.solution = tuple(map(parse, solution))

    def __str__(self) -> str:
        parts = [f"{name} = {formula}" for name, formula in self.parameters.items()]
        if self.point:
            parts.append("(u, v) = ({}, {})".format(*self.point))
        if self.solution:
            parts.append(f"solution ({', '.join(map(str, self.solution))})")
        return ", ".join(parts)

    def __repr__(self) -> str:
        return f"<Family {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.point, self.solution))
