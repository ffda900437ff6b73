"""A model's equations and point, from text or from coefficients."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

from ecrec._core import LimitError
from ecrec.exact import exact
from ecrec.formula import Tree, operands, parse, subtrees
from ecrec.models.fields import Field
from ecrec.models.polynomial import Polynomial

MAX_PARAMETERS = 12
MAX_DEGREE = 40
"""Of an equation or a coordinate in all its names, before anything cancels."""
_MAX_UNKNOWN_DEGREE = 8


def is_text(source: object) -> bool:
    """Whether it is a formula. One of sympy's is read through its text."""
    return isinstance(source, str) or bool(getattr(source, "free_symbols", False))


def text(source: Any) -> str:
    """The text of a formula, which may be one of sympy's equations or polynomials."""
    if getattr(source, "is_Equality", False):
        return f"{source.lhs} = {source.rhs}"
    return str(source.as_expr() if getattr(source, "is_Poly", False) else source)


def listed(source: object, what: str) -> list[object]:
    if isinstance(source, str | bytes | dict) or not isinstance(source, Iterable):
        raise TypeError(f"{what} must be a list or a tuple, not a {type(source).__name__}")
    return list(source)


def scalar(source: object, what: str) -> Tree:
    """A number, or a formula in parameters."""
    if not is_text(source):
        return ("number", exact(source, what))
    with suppress(ValueError):
        return ("number", exact(str(source), what))
    return parse(str(source)).tree


def names_in(trees: Iterable[Tree]) -> list[str]:
    nodes = (node for tree in trees for node in subtrees(tree))
    return list(dict.fromkeys(node[1] for node in nodes if node[0] == "name"))


def form(source: object, variables: Sequence[Tree], degree: int) -> Tree:
    """The form with these coefficients in lexicographic order, or the quadric of a matrix."""
    monomials: list[tuple[Tree, ...]]
    monomials = list(itertools.combinations_with_replacement(variables, degree))
    entries = listed(source, "an equation that is not text")
    if degree == 2 and len(entries) == len(variables):
        rows = [listed(row, "a row of the matrix") for row in entries]
        if any(len(row) != len(rows) for row in rows):
            raise ValueError("the matrix of a quadric must be 4 by 4")
        entries = [entry for row in rows for entry in row]
        monomials = list(itertools.product(variables, repeat=2))
    if len(entries) != len(monomials):
        raise ValueError(f"expected {len(monomials)} coefficients, not {len(entries)}")
    coefficients = [scalar(entry, "a coefficient") for entry in entries]
    if clashes := set(names_in(coefficients)) & set(names_in(variables)):
        raise ValueError(f"a coefficient may not use the unknown {min(clashes)}")
    return ("sum", *(("product", c, *x) for c, x in zip(coefficients, monomials, strict=True)))


def polynomial(tree: Tree, field: Field, unknowns: Sequence[str]) -> Polynomial:
    """A formula, multiplied out."""
    if _degree(tree) > MAX_DEGREE:
        raise LimitError(f"an equation or a coordinate may have the degree {MAX_DEGREE}")
    count, one = len(unknowns), field.number(1)

    def product(factors: Iterable[Polynomial]) -> Polynomial:
        total = Polynomial.term(count, one)
        for factor in factors:
            if total.degree + factor.degree > _MAX_UNKNOWN_DEGREE:
                raise ValueError(f"the degree in {', '.join(unknowns)} is too high")
            total *= factor
        return total

    def expand(node: Tree) -> Polynomial:
        kind, parts = node[0], [expand(child) for child in operands(node)]
        if kind == "number":
            return Polynomial.term(count, field.number(node[1]))
        if kind == "name" and node[1] in unknowns:
            return Polynomial.term(count, one, unknowns.index(node[1]))
        if kind == "name":
            return Polynomial.term(count, field.symbol(node[1]))
        if kind == "sum":
            return reduce(Polynomial.__add__, parts)
        if kind in ("product", "power"):
            return product(parts * (node[2] if kind == "power" else 1))
        if kind == "negative":
            return parts[0].times(-1)
        if kind != "inverse":
            raise ValueError(f"{kind}() cannot be used in a model; give its value a name")
        if parts[0].degree:
            raise ValueError(
                "the equations must be polynomials in the unknowns; clear denominators"
            )
        if not parts[0].terms:
            raise ValueError("a formula divides by 0")
        return Polynomial.term(count, one / parts[0].terms[(0,) * count])

    return expand(tree)


def _degree(tree: Tree) -> int:
    parts = [_degree(child) for child in operands(tree)]
    if tree[0] == "power":
        return parts[0] * int(tree[2])
    return sum(parts) if tree[0] == "product" else max(parts, default=int(tree[0] == "name"))
