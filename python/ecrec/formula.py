"""Formulas: text parsed into a tree, which Rust evaluates and which also gives LaTeX.

A formula is made of integers, names, `+ - * / ^`, brackets, `num()`, `den()` and `sqrt()`.
Exponents are integers, and `**` may stand for `^`. Nothing is ever passed to `eval`.
"""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn, TypeAlias

from ecrec._core import LimitError
from ecrec.exact import Number, digits, exact, shortened
from ecrec.interop import arguments_for

Source: TypeAlias = str | int | Fraction | Callable[..., object]
"""A formula's text, a number, or a function whose arguments are named after the values it needs."""

Tree: TypeAlias = tuple[Any, ...]
"""("number", n), ("name", text), ("power", tree, n), ("call", function, *names), or (kind, *trees)
for the kinds sum, product, negative, inverse, num, den and sqrt."""

Steps: TypeAlias = list[tuple[str, Tree]]
"""Assignments in order, as the core takes them."""

MAX_LENGTH = 100_000
MAX_NESTING = 100
MAX_DEGREE = 10_000
MAX_CONSTANT_DIGITS = 1_000_000
FUNCTIONS = ("num", "den", "sqrt")
RELATIONS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
"""The signs that each relation allows to its left side minus its right side."""

_TOKEN = re.compile(r"[0-9]+|[^\W\d]\w*|\*\*|[<>!=]=|\S")
_SYNONYMS = {"**": "^", "==": "=", "\N{MINUS SIGN}": "-"}


@dataclass(frozen=True)
class Formula:
    """An expression, or a relation between two. `str` gives its text."""

    text: str
    left: Tree = field(repr=False)
    relation: str | None = field(default=None, repr=False)
    right: Tree = field(default=("number", 0), repr=False)

    def __str__(self) -> str:
        return self.text

    @property
    def tree(self) -> Tree:
        """The expression; of a relation, its left side minus its right side."""
        if self.right == ("number", 0):
            return self.left
        return ("sum", self.left, ("negative", self.right))

    @property
    def names(self) -> list[str]:
        """The names that it uses, each once."""
        return list(dict.fromkeys(node[1] for node in subtrees(self.tree) if node[0] == "name"))

    def latex(self) -> str:
        """The formula in LaTeX, without dollar signs."""
        if self.relation is None:
            return _latex(self.left)
        sign = {"!=": r"\ne", "<=": r"\le", ">=": r"\ge"}.get(self.relation, self.relation)
        return f"{_latex(self.left)} {sign} {_latex(self.right)}"


def parse(source: Source, relations: Sequence[str] = ()) -> Formula:
    """The formula for `source`, which may have one of the given `relations` between two sides."""
    if callable(source):
        call = _Call(source)
        names = [("name", name) for name in inspect.signature(source).parameters]
        return Formula(f"{call}({', '.join(name for _, name in names)})", ("call", call, *names))
    text = source.strip() if isinstance(source, str) else str(exact(source, "a formula"))
    if len(text) > MAX_LENGTH:
        raise LimitError(f"a formula may have {MAX_LENGTH:,} characters, not {len(text):,}")
    formula = _Parser(text).formula(relations)
    degree, length = _size(formula.tree)
    if degree > MAX_DEGREE:
        raise LimitError(f"the powers in {shortened(text)!r} pass the degree {MAX_DEGREE:,}")
    if length > MAX_CONSTANT_DIGITS:
        raise LimitError(f"the powers in {shortened(text)!r} pass {MAX_CONSTANT_DIGITS:,} digits")
    return formula


def steps_of(assignments: Mapping[str, Formula]) -> Steps:
    return [(name, formula.tree) for name, formula in assignments.items()]


def parsed_steps(**texts: str) -> Steps:
    return [(name, parse(text).tree) for name, text in texts.items()]


def numbered(trees: Iterable[Tree]) -> tuple[Steps, list[str]]:
    """Steps that give each tree a name that no formula can use, and those names."""
    steps = [(f"#{i}", tree) for i, tree in enumerate(trees)]
    return steps, [name for name, _ in steps]


@dataclass(frozen=True)
class _Call:
    """A user's function, which takes `Fraction`s so that its divisions are exact."""

    function: Callable[..., object]

    def __str__(self) -> str:
        return str(getattr(self.function, "__name__", "function"))

    def __call__(self, values: list[Number]) -> Number:
        fractions = arguments_for(self.function, values)
        names = inspect.signature(self.function).parameters
        try:
            value = self.function(**dict(zip(names, fractions, strict=True)))
        except ArithmeticError:
            raise
        except Exception as error:
            raise ValueError(f"the function {self} raised {error!r}") from error
        if value is None:
            raise ArithmeticError
        if isinstance(value, float):
            raise TypeError(f"the function {self} returned a float, which is not exact")
        return exact(value, f"the value of the function {self}")


class _Parser:
    """Recursive descent, with the precedence of Python."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = ["", *(_SYNONYMS.get(token, token) for token in _TOKEN.findall(text)[::-1])]
        self.nesting = 0

    def fail(self, expected: str) -> NoReturn:
        token = self.tokens[-1]
        found = repr(shortened(token)) if token else "the end"
        hint = "; write fractions, not decimals" if token == "." else ""
        raise ValueError(f"in {shortened(self.text)!r}: expected {expected}, found {found}{hint}")

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, wanted: str) -> None:
        if self.take(wanted) is None:
            self.fail(repr(wanted))

    def formula(self, relations: Sequence[str]) -> Formula:
        left, relation = self.sum(), self.take(*relations)
        formula = Formula(self.text, left, relation, self.sum() if relation else ("number", 0))
        if self.tokens[-1]:
            self.fail("an operator such as * or +")
        return formula

    def sum(self) -> Tree:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else ("negative", self.product()))
        return ("sum", *terms) if terms[1:] else terms[0]

    def product(self) -> Tree:
        factors = [self.signed()]
        while operator := self.take("*", "/"):
            factors.append(self.signed() if operator == "*" else ("inverse", self.signed()))
        return ("product", *factors) if factors[1:] else factors[0]

    def signed(self) -> Tree:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        tree = self.atom()
        if self.take("^"):
            exponent = self.exponent()
            tree = ("power", tree, abs(exponent))
            tree = ("inverse", tree) if exponent < 0 else tree
        return ("negative", tree) if negative else tree

    def exponent(self) -> int:
        bracket, sign = self.take("("), self.take("+", "-")
        if not re.fullmatch("[0-9]+", self.tokens[-1]):
            self.fail("an integer as the exponent")
        exponent = int(exact(self.tokens.pop()))
        if exponent > MAX_DEGREE:
            raise LimitError(f"an exponent in {shortened(self.text)!r} passes {MAX_DEGREE:,}")
        if bracket:
            self.expect(")")
        return -exponent if sign == "-" else exponent

    def atom(self) -> Tree:
        if function := self.take(*FUNCTIONS):
            return (function, self.bracketed())
        token = self.tokens[-1]
        if token.isascii() and token.isdigit():
            return ("number", exact(self.tokens.pop()))
        if token.isidentifier():
            return ("name", self.tokens.pop())
        return self.bracketed() if token == "(" else self.fail("a number, a name or a bracket")

    def bracketed(self) -> Tree:
        self.expect("(")
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise LimitError(f"a formula may nest brackets {MAX_NESTING} deep")
        tree = self.sum()
        self.nesting -= 1
        self.expect(")")
        return tree


def operands(tree: Tree) -> list[Tree]:
    return [child for child in tree[1:] if type(child) is tuple]


def subtrees(tree: Tree) -> Iterator[Tree]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        pending.extend(reversed(operands(node)))


def _size(tree: Tree) -> tuple[int, int]:
    """Roughly the degree of a formula in its names, and the digits that its numbers multiply to."""
    if tree[0] in ("name", "number"):
        return (1, 0) if tree[0] == "name" else (0, digits(tree[1]))
    degrees, lengths = zip((0, 0), *map(_size, operands(tree)), strict=True)
    if tree[0] == "product":
        return sum(degrees), sum(lengths)
    # Even under the exponent 0, the base is worked out.
    exponent = max(tree[2], 1) if tree[0] == "power" else 1
    return exponent * max(degrees), exponent * max(lengths)


def weight(tree: Tree, weights: Mapping[str, int]) -> Fraction | None:
    """The degree of a formula when each name has its weight, or else 0; None if it has no one."""
    parts = []
    for child in operands(tree):
        part = weight(child, weights)
        if part is None:
            return None
        parts.append(part)
    match tree[0]:
        case "number" | "name":
            return Fraction(weights.get(tree[1], 0))
        case "sum":
            return parts[0] if len(set(parts)) == 1 else None
        case "product" | "negative":
            return sum(parts, Fraction(0))
        case "power":
            return parts[0] * int(tree[2])
        case "inverse":
            return -parts[0]
        case "sqrt":
            return parts[0] / 2
    return None if any(parts) else Fraction(0)


def latex_name(name: str) -> str:
    """A name in LaTeX, with what follows its first underscore as a subscript."""
    stem, _, subscript = name.partition("_")
    stem = stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
    return stem + "_{" + subscript.replace("_", r"\_") + "}" if subscript else stem


def _latex(tree: Tree) -> str:
    kind, first = tree[:2]
    match kind:
        case "number":
            return str(first)
        case "name":
            return latex_name(first)
        case "sum":
            terms = [_enclosed(term, "sum") for term in tree[1:]]
            return terms[0] + "".join(
                f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:]
            )
        case "product" | "inverse":
            return _latex_product(list(tree[1:]) if kind == "product" else [tree])
        case "negative":
            text = _latex(first)
            return rf"-\left({text}\right)" if first[0] == "sum" or text[0] == "-" else f"-{text}"
        case "power":
            base = _enclosed(first, "sum", "product", "negative", "inverse", "power")
            return f"{base}^{{{tree[2]}}}"
        case "sqrt":
            return rf"\sqrt{{{_latex(first)}}}"
    name = str(first if kind == "call" else kind).strip("<>").replace("_", r"\_")
    return rf"\operatorname{{{name}}}\left({', '.join(map(_latex, operands(tree)))}\right)"


def _enclosed(tree: Tree, *kinds: str) -> str:
    """The LaTeX of `tree`, in brackets if it is of one of the `kinds`."""
    return rf"\left({_latex(tree)}\right)" if tree[0] in kinds else _latex(tree)


def _latex_product(factors: list[Tree]) -> str:
    if factors[0][0] == "negative":
        return _latex(("negative", ("product", factors[0][1], *factors[1:])))
    top = [factor for factor in factors if factor[0] != "inverse"]
    bottom = [factor[1] for factor in factors if factor[0] == "inverse"]
    if bottom:
        return rf"\frac{{{_juxtaposed(top)}}}{{{_juxtaposed(bottom)}}}"
    return _juxtaposed(top)


def _juxtaposed(factors: list[Tree]) -> str:
    if len(factors) <= 1:
        return _latex(factors[0]) if factors else "1"
    first, *rest = (_enclosed(factor, "sum", "negative", "product") for factor in factors)
    return first + "".join(rf" \cdot {text}" if text[0].isdigit() else f" {text}" for text in rest)
