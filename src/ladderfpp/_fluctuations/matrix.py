"""2×2 matrices of jets."""

from collections.abc import Iterable, Iterator

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet

ENTRIES = (0, 0), (0, 1), (1, 0), (1, 1)


class Matrix:
    """It is built from, and yields, its entries in the order of ENTRIES."""

    __slots__ = ("entries",)

    def __init__(self, entries: Iterable[Jet]) -> None:
        self.entries = tuple(entries)

    def __iter__(self) -> Iterator[Jet]:
        return iter(self.entries)

    def __getitem__(self, place: tuple[int, int]) -> Jet:
        return self.entries[2 * place[0] + place[1]]

    def __add__(self, other: "Matrix") -> "Matrix":
        return Matrix(x + y for x, y in zip(self, other, strict=True))

    def __sub__(self, other: "Matrix") -> "Matrix":
        return Matrix(x - y for x, y in zip(self, other, strict=True))

    def __mul__(self, other: "Matrix") -> "Matrix":
        (a, b, c, d), (p, q, r, s) = self.entries, other.entries
        return Matrix((a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s))

    def __rtruediv__(self, number: int) -> "Matrix":
        """By elimination: in an M-matrix every operand then pulls one way, and no radius swells."""
        a, b, c, d = self.entries
        last = 1 / d
        right, below = -b * last, -c * last
        first = number / (a + right * c)
        lower = below * first
        return Matrix((first, first * right, lower, last * number + lower * right))

    def adjugate(self) -> "Matrix":
        a, b, c, d = self.entries
        return Matrix((d, -b, -c, a))

    def determinant(self) -> Jet:
        a, b, c, d = self.entries
        return a * d - b * c

    def widened(self, errors: Iterable[Ball]) -> "Matrix":
        return Matrix(x.widened(error) for x, error in zip(self, errors, strict=True))


def diagonal(first: Jet, second: Jet) -> Matrix:
    zero = first.ring.number(0).lifted(first.order)
    return Matrix((first, zero, zero, second))


def by_kind(keep: Jet, change: Jet) -> Matrix:
    """The matrix with one value for keeping the row, and one for changing it."""
    return Matrix((keep, change, change, keep))
