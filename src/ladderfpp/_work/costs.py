"""Rough costs of arithmetic, fitted to one machine. Each kernel's estimate is beside its caller."""

import math
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

T = TypeVar("T")

PYTHON_STEP = 1e-6


class Cost(NamedTuple):
    """An estimate, in seconds on one core and in bytes. It never decides an endpoint."""

    seconds: float
    memory: float = 0.0

    def plus(self, other: "Cost") -> "Cost":
        return Cost(self.seconds + other.seconds, self.memory + other.memory)

    def times(self, count: float) -> "Cost":
        """The same work, count times in a row."""
        return Cost(self.seconds * count, self.memory)


def cheapest(options: Iterable[tuple[Cost, T]], enough: float = 0.0) -> tuple[Cost, T]:
    """The option that costs least; or the first below `enough` seconds, to spare the estimates."""
    seen = []
    for option in options:
        if option[0].seconds < enough:
            return option
        seen.append(option)
    return min(seen, key=lambda option: option[0])


def power_of_two(exponent: float) -> float:
    """2**exponent, clamped so that products of a few such estimates stay finite."""
    return math.pow(2, max(-200, min(exponent, 200)))


def multiplication(bits: float) -> float:
    """Seconds for a product of two numbers of this length."""
    return 5e-8 + min(1e-5 * math.pow(bits / 1e4, 1.45), 3.5e-3 * math.pow(bits / 1e6, 1.15))


def arithmetic(bits: float, products: float) -> Cost:
    """A few operations on long numbers, worth this many multiplications."""
    return Cost(products * multiplication(bits), 4 * bits)
