"""Arithmetic on polynomials in n that a user has written, within limits on their size."""

from flint import fmpq_poly

from ladderfpp._numbers import MAX_BITS, describe

MAX_DEGREE = 200
MAX_DEPTH = 100
_MAX_OPERATIONS, _MAX_TOTAL_BITS = 100_000, 2**27

N = fmpq_poly([0, 1])


class Algebra:
    """The operations that expand one polynomial. Each is refused beforehand if it is too large."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._operations = self._bits = 0

    def add(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        whole = x.denom() == y.denom()
        bits = max(_height(x), _height(y)) if whole else _height(x) + _height(y)
        self._charge(max(x.degree(), y.degree()), bits)
        return x + y

    def multiply(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        self._charge(x.degree() + y.degree(), _height(x) + _height(y))
        return x * y

    def divide(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        if y.degree() > 0:
            raise ValueError(
                f"{self.name} divides by a polynomial in n; multiply the rule by that divisor, "
                "and put it in leading"
            )
        if not y:
            raise ValueError(f"{self.name} divides by zero")
        return self.multiply(x, fmpq_poly([1 / y[0]]))

    def power(self, x: fmpq_poly, y: fmpq_poly) -> fmpq_poly:
        if y.degree() > 0 or y.denom() != 1:
            shown = "one that depends on n" if y.degree() > 0 else describe(y[0])
            root = x.degree() < 1 and y.degree() < 1
            advice = "; give an irrational number as a ball in a list" if root else ""
            raise ValueError(f"{self.name} needs whole numbers as exponents, not {shown}{advice}")
        exponent, result = int(y[0].p), fmpq_poly([1])
        if exponent < 0:
            x = self.divide(result, x)
        self._charge(min(x.degree() * abs(exponent), MAX_DEGREE + 1), 0)
        for bit in f"{abs(exponent):b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, x)
        return result

    def descend(self, depth: int) -> int:
        if depth >= MAX_DEPTH:
            raise ValueError(f"{self.name} is nested more than {MAX_DEPTH} deep")
        self._charge(0, 0)
        return depth + 1

    def _charge(self, degree: int, bits: int) -> None:
        self._operations += 1
        self._bits += max(degree + 1, 1) * bits
        if degree > MAX_DEGREE:
            raise ValueError(f"{self.name} has a degree above {MAX_DEGREE}")
        if bits > MAX_BITS + 64 or self._bits > _MAX_TOTAL_BITS:
            raise ValueError(f"{self.name} expands to numbers that are too long")
        if self._operations > _MAX_OPERATIONS:
            raise ValueError(
                f"{self.name} takes more than {_MAX_OPERATIONS:,} operations to expand"
            )


def _height(polynomial: fmpq_poly) -> int:
    return int(max(polynomial.numer().height_bits(), polynomial.denom().bit_length()))
