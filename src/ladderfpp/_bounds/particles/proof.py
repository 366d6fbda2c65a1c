"""What proves the two ends, and the exact pass over it. The lemmas are in docs/proofs/plane.md."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.particles import growth, moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.lists import gathered, state_lines

T = TypeVar("T", float, Fraction)
Cell: TypeAlias = tuple[int, int]


class Rates(NamedTuple):
    vertical: Fraction
    horizontal: Fraction

    @property
    def ratio(self) -> Fraction:
        return self.vertical / self.horizontal


class Weights(NamedTuple):
    """A particle at column x, in states[i], weighs potentials[i] * tilt**x."""

    tilt: Fraction
    cells: Sequence[Cell]
    states: NDArray[np.uint64]
    potentials: Integers

    @property
    def lemma(self) -> str:
        return "particles"

    @property
    def normal(self) -> tuple[int, int]:
        return 1, 0

    def lines(self) -> Iterator[str]:
        yield f"tilt {self.tilt}\nnormal 1 0\nheights 0\nsymmetries 1\n1 0 0 -1 0 0 0\n"
        yield f"window {len(self.cells)}\n"
        yield from (f"0 {x} {y}\n" for x, y in self.cells)
        yield from state_lines(self.states, self.potentials)


def code_rates(vertical: T, horizontal: T, tilt: T) -> list[T]:
    """The coefficient in (G) of a move with each code."""
    learning = [h * horizontal + v * vertical for v in range(3) for h in range(3)]
    births = [horizontal * tilt, horizontal / tilt, vertical]
    return learning + births


class Matrix:
    """Every move of every listed state."""

    def __init__(self, window: moves.Window, table: Table) -> None:
        rows = gathered(partial(moves.rows, window, table), len(table))
        counts, self.deaths, self.codes, self.targets = rows
        self.starts = np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))
        self.moves = self.starts, self.codes, self.targets

    def speed_bound(self, rates: Rates, tilt: Fraction, potentials: Integers) -> Fraction:
        """The plane is no faster than this (Lemma 4)."""
        exact = code_rates(rates.vertical, rates.horizontal, tilt)
        unit = math.lcm(*(rate.denominator for rate in exact))
        scaled = Integers(0).extend([int(rate * unit) for rate in exact])
        top, bottom = growth.greatest_growth(*self.moves, self.deaths, scaled, potentials)
        return Fraction(top, bottom * unit) / log_below(tilt)


def log_below(z: Fraction) -> Fraction:
    """A lower bound on log z = 2 (u + u^3/3 + ...), for z > 1, with an error far below u^3."""
    u = (z - 1) / (z + 1)
    one = 2 ** (80 + 3 * math.ceil(1 / u).bit_length())
    power, square = math.floor(u * one), math.floor(u * u * one)
    total, odd = 0, 1
    while power:
        total += power // odd
        power, odd = power * square // one, odd + 2
    return Fraction(2 * total, one)
