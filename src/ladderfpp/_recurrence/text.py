"""A polynomial written as text, such as "(n + 1)^2 - 3n". It is parsed, and never evaluated."""

import re
from typing import NoReturn

from flint import fmpq_poly

from ladderfpp._numbers import describe, rational
from ladderfpp._recurrence.algebra import Algebra, N

_TOKEN = re.compile(r"[0-9.][0-9._]*(?:[eE][+-]?[0-9][0-9_]*)?|[^\W\d]\w*|\*\*|\S")
_SPELLINGS = str.maketrans("−·×", "-**")


class Parser:
    """Recursive descent, with Python's precedence. A caret is a power too."""

    def __init__(self, text: str, name: str) -> None:
        self._text, self._algebra = text, Algebra(name)
        self._tokens = (match[0] for match in _TOKEN.finditer(text.translate(_SPELLINGS)))
        self._next, self.has_n = next(self._tokens, ""), False

    def parse(self) -> fmpq_poly:
        if self._next == "[":
            raise ValueError(
                f"{self._algebra.name} is the text {describe(self._text)}, which may mean a list "
                "of coefficients or an interval; give the list itself, or Interval(text)"
            )
        value = self._sum(0)
        self._expect("")
        return value

    def _sum(self, depth: int) -> fmpq_poly:
        value = self._product(depth)
        while sign := self._take("+", "-"):
            term = self._product(depth)
            value = self._algebra.add(value, term if sign == "+" else -term)
        return value

    def _product(self, depth: int) -> fmpq_poly:
        value, operator = self._power(depth), ""
        while self._next in ("*", "/", "n", "("):
            if operator == "/" and self._next in ("n", "("):
                self._fail("a product after a division is ambiguous without * or parentheses")
            operator = self._take("*", "/")
            operation = self._algebra.divide if operator == "/" else self._algebra.multiply
            value = operation(value, self._power(depth))
        return value

    def _power(self, depth: int) -> fmpq_poly:
        depth = self._algebra.descend(depth)
        if sign := self._take("+", "-"):
            value = self._power(depth)
            return value if sign == "+" else -value
        value = self._atom(depth)
        if self._take("^", "**"):
            value = self._algebra.power(value, self._power(depth))
            if self._next == "n":
                self._fail("an n after an exponent is ambiguous without *")
        return value

    def _atom(self, depth: int) -> fmpq_poly:
        if self._take("n"):
            self.has_n = True
            return N
        if self._take("("):
            value = self._sum(depth)
            self._expect(")")
            return value
        if not self._next or self._next[0] not in "0123456789.":
            self._unexpected()
        return fmpq_poly([rational(self._take(self._next), self._algebra.name)])

    def _take(self, *tokens: str) -> str:
        """The next token if it is one of these, and otherwise nothing."""
        if self._next not in tokens:
            return ""
        taken, self._next = self._next, next(self._tokens, "")
        return taken

    def _expect(self, token: str) -> None:
        if self._next != token:
            self._unexpected()
        self._take(token)

    def _unexpected(self) -> NoReturn:
        self._fail(f"{describe(self._next)} is unexpected" if self._next else "it ends too soon")

    def _fail(self, reason: str) -> NoReturn:
        raise ValueError(
            f"{self._algebra.name} is not a polynomial in n: in {describe(self._text)}, {reason}; "
            "write it like '(n + 1)^2 - 3*n/2'"
        )
