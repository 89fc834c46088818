"""RMark's formulas: names joined by + : * and brackets, with -1 to drop the intercept.

General formula libraries evaluate their input as code and build one row for every animal and
occasion. This grammar runs nothing, and lets design.py keep animals and occasions apart.
"""

import re
from dataclasses import dataclass
from typing import NoReturn

from estimators.errors import InputError

Term = tuple[str, ...]

_TOKEN = re.compile(r"`[^`]+`|[\w.]+|\S")
_MAX_LENGTH = 2_000
_MAX_TERMS = 256
_MAX_DEPTH = 20


@dataclass(frozen=True)
class Formula:
    terms: tuple[Term, ...]
    intercept: bool

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for term in self.terms for name in term))


def parse_formula(text: str) -> Formula:
    """Expand a formula into its terms, main effects first, as R does."""
    if len(text) > _MAX_LENGTH:
        raise InputError(f"A formula may have at most {_MAX_LENGTH:,} characters.")
    parser = _Parser(text)
    parser.accept("~")
    terms = parser.sum(depth=0)
    if parser.tokens:
        parser.fail(f"'{parser.tokens[0]}' is out of place")
    if not terms and not parser.intercept:
        parser.fail("it has no terms")
    return Formula(tuple(sorted(terms, key=len)), parser.intercept)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: list[str] = _TOKEN.findall(text)
        self.intercept = True

    def fail(self, cause: str) -> NoReturn:
        raise InputError(
            f"The formula '{self.text}' cannot be read: {cause}. "
            "Join names with + : or *, as in '~time + c'."
        )

    def accept(self, token: str) -> bool:
        found = self.tokens[:1] == [token]
        if found:
            self.tokens.pop(0)
        return found

    def sum(self, depth: int) -> list[Term]:
        terms: list[Term] = []
        minus = self.accept("-")
        while True:
            if self.accept("1"):
                self.intercept = not minus
            elif self.accept("0"):
                self.intercept = minus
            elif minus:
                dropped = [set(term) for term in self.product(depth)]
                terms = [term for term in terms if set(term) not in dropped]
            else:
                terms = self.distinct(terms + self.product(depth))
            minus = self.accept("-")
            if not minus and not self.accept("+"):
                return terms

    def product(self, depth: int) -> list[Term]:
        terms = self.interaction(depth)
        while self.accept("*"):
            right = self.interaction(depth)
            terms = self.distinct(terms + right + self.cross(terms, right))
        return terms

    def interaction(self, depth: int) -> list[Term]:
        terms = self.atom(depth)
        while self.accept(":"):
            terms = self.cross(terms, self.atom(depth))
        return terms

    def atom(self, depth: int) -> list[Term]:
        if self.accept("("):
            if depth == _MAX_DEPTH:
                self.fail("its brackets are nested too deeply")
            terms = self.sum(depth + 1)
            if not self.accept(")"):
                self.fail("a bracket is not closed")
            return terms
        if not self.tokens:
            self.fail("it ends too early")
        token = self.tokens.pop(0)
        if not re.fullmatch(r"`.+`|[^\W\d][\w.]*", token):
            self.fail(f"'{token}' is out of place")
        return [(token.strip("`"),)]

    def cross(self, left: list[Term], right: list[Term]) -> list[Term]:
        return self.distinct([tuple(dict.fromkeys(a + b)) for a in left for b in right])

    def distinct(self, terms: list[Term]) -> list[Term]:
        unique: dict[frozenset[str], Term] = {}
        for term in terms:
            unique.setdefault(frozenset(term), term)
        if len(unique) > _MAX_TERMS:
            self.fail(f"it expands to over {_MAX_TERMS} terms")
        return list(unique.values())
