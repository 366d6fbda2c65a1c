"""The polynomials and terms of a definition, each with the meaning that its library gives it.

No library is imported here: one that is not loaded has made no objects.
"""

import sys
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, TypeAlias

from flint import arb_poly, fmpq, fmpq_poly, fmpz_poly

from ladderfpp._arguments.rates import Real, Span, bounds, real
from ladderfpp._numbers import describe
from ladderfpp._recurrence.algebra import MAX_DEGREE, Algebra, N
from ladderfpp._recurrence.containers import describe_shape, entries, is_list
from ladderfpp._recurrence.text import Parser
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

Polynomial: TypeAlias = list[Real]  # the constant term first, and no zero last

_WORD = 2**64

# NumPy's bases: d B[j+1] = (a x + b) B[j] - c B[j-1], with B[0] = 1. Each gives (a, b, c, d).
_BASES: dict[str, Callable[[int], tuple[int, int, int, int]]] = {
    "Polynomial": lambda j: (1, 0, 0, 1),
    "Chebyshev": lambda j: (2 if j else 1, 0, 1, 1),
    "Legendre": lambda j: (2 * j + 1, 0, j, j + 1),
    "Laguerre": lambda j: (-1, 2 * j + 1, j, j + 1),
    "Hermite": lambda j: (2, 0, 2 * j, 1),
    "HermiteE": lambda j: (1, 0, j, 1),
}


class Reader:
    """Converts one definition, whose parts can repeat a long number far beyond the memory."""

    def __init__(self) -> None:
        self.inexact = ""  # the name of a number that is a ball or an interval
        self._variable: str | None = None
        self._bits, self._checked_bits = 0, 2**22

    def numbers(self, values: Any, name: str, most: int) -> list[Real]:
        found = entries(values, name, most)
        if all(type(entry) is int and -_WORD < entry < _WORD for entry in found):
            return list(map(fmpq, found))
        return [self._number(entry, f"{name}[{i}]") for i, entry in enumerate(found)]

    def polynomial(self, value: Any, name: str) -> Polynomial:
        if type(value) is int:
            numbers = [self._number(value, name)]
        elif is_list(value):
            numbers = self.numbers(value, name, MAX_DEGREE + 1)
        elif (coefficients := self._coefficients(value, name)) is not None:
            numbers = self.numbers(coefficients, name, MAX_DEGREE + 1)
        else:
            numbers = [self._constant(value, name)]
        while numbers and not numbers[-1]:
            numbers.pop()
        return numbers

    def _coefficients(self, value: Any, name: str) -> Iterable[Any] | None:
        """Those of a text or of a library's polynomial, the constant term first."""
        if isinstance(value, fmpz_poly | fmpq_poly | arb_poly):
            return list(value.coeffs())
        if isinstance(value, str):
            parser = Parser(value, name)
            polynomial = parser.parse()
            if parser.has_n:
                self._meet("n", name)
            return polynomial.coeffs()
        if _is_from("numpy", "poly1d", value):
            return list(value.coeffs[::-1])
        for basis, step in _BASES.items():
            if _is_from("numpy.polynomial", basis, value):
                return _expand_series(value, step, Algebra(name)).coeffs()
        if _is_from("sympy", "Poly", value):
            value = self._expression(value, value.gens, value.domain, name)
        elif _is_from("sympy.polys.rings", "PolyElement", value):
            value = self._expression(value, value.ring.symbols, value.ring.domain, name)
        if _is_from("sympy", "Expr", value) and not value.is_Matrix:
            return self._expand_expression(value, Algebra(name), 0).coeffs()
        return None

    def _expression(self, polynomial: Any, variables: Any, domain: Any, name: str) -> Any:
        """SymPy's polynomials know their variable, and may have others in their coefficients."""
        while hasattr(domain, "symbols"):
            domain = domain.dom
        if domain.is_FiniteField:
            raise ValueError(f"{name} is a polynomial modulo an integer")
        for variable in variables:
            if variable.is_Symbol:
                self._meet(_symbol_name(variable), name)
        return polynomial.as_expr()

    def _expand_expression(self, node: Any, algebra: Algebra, depth: int) -> fmpq_poly:
        """A SymPy tree. SymPy's own expansion has no limits."""
        depth = algebra.descend(depth)
        if node.is_Symbol:
            self._meet(_symbol_name(node), algebra.name)
            return N
        if node.is_Number:
            return fmpq_poly([_exact(node, algebra.name)])
        if not (node.is_Add or node.is_Mul or node.is_Pow):
            raise ValueError(
                f"{algebra.name} is not a polynomial with rational coefficients: it contains "
                f"SymPy's {type(node).__name__}; give an irrational number as a ball in a list"
            )
        operation = algebra.add if node.is_Add else algebra.multiply
        parts = (self._expand_expression(part, algebra, depth) for part in node.args)
        return reduce(algebra.power if node.is_Pow else operation, parts)

    def _meet(self, variable: str, name: str) -> None:
        if self._variable not in (None, variable):
            raise ValueError(
                f"{name} has the variable {describe(variable)} after {describe(self._variable)}; "
                "the index is the only variable, so substitute a number for any other"
            )
        self._variable = variable

    def _constant(self, value: Any, name: str) -> Real:
        try:
            return self._number(value, name)
        except TypeError:
            raise TypeError(
                f"{name} must be a real number, a list of them with the constant term first, text "
                "in n, a SymPy expression or Poly, a NumPy poly1d or series, or an fmpz_poly, "
                f"fmpq_poly or arb_poly, not {describe_shape(value)}"
            ) from None

    def _number(self, value: Any, name: str) -> Real:
        number = real(value, name)
        if isinstance(number, Span):
            self.inexact = self.inexact or name
        self._bits += height(number)
        if self._bits > 2 * self._checked_bits:
            self._checked_bits = self._bits
            limits.require(Cost(0, self._bits), "a recurrence with such long numbers")
        return number


def height(number: Real) -> int:
    """The bits of its longest numerator or denominator."""
    if isinstance(number, fmpq):
        return number.height_bits()
    return max(end.height_bits() for end in bounds(number))


def _expand_series(
    series: Any, step: Callable[[int], tuple[int, int, int, int]], algebra: Algebra
) -> fmpq_poly:
    """Its value is the sum of coef[j] B[j](x), where n -> x maps the domain onto the window."""
    name = algebra.name
    left, right, low, high = (_exact(end, name) for end in (*series.domain, *series.window))
    if left == right:
        raise ValueError(f"{name} has a domain of one point")
    x = (N - left) * ((high - low) / (right - left)) + low
    total, before, basis = fmpq_poly(), fmpq_poly(), fmpq_poly([1])
    for j, weight in enumerate(entries(series.coef, name, MAX_DEGREE + 1)):
        if j:
            a, b, c, d = step(j - 1)
            before, basis = basis, (algebra.multiply(a * x + b, basis) - c * before) / d
        total = algebra.add(total, algebra.multiply(basis, fmpq_poly([_exact(weight, name)])))
    return total


def _exact(value: Any, name: str) -> fmpq:
    number = real(value, f"each number in {name}")
    if isinstance(number, Span):
        raise ValueError(f"{name} holds a ball or an interval, which needs a plain list")
    return number


def _symbol_name(symbol: Any) -> str:
    """Symbols of one name are one index, whatever their assumptions. Dummies all differ."""
    return f"{symbol}{getattr(symbol, 'dummy_index', '')}"


def _is_from(module: str, kind: str, value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))
