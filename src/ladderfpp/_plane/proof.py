"""What proves the two ends, and the exact pass over it. The lemmas are in docs/proofs/plane.md."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.particles import growth, moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._strips.graph import Edge
from ladderfpp._strips.proof import gathered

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


def cylinder(width: int, rates: Rates) -> list[Edge]:
    """The edges of the plane's quotient, which is no faster (Lemma 1)."""
    edges = [Edge(i, i, 1, rates.horizontal) for i in range(width)]
    if rates.vertical and width == 2:
        edges.append(Edge(0, 1, 0, 2 * rates.vertical))
    elif rates.vertical and width > 2:
        edges += (Edge(i, i + 1, 0, rates.vertical) for i in range(width - 1))
        edges.append(Edge(0, width - 1, 0, rates.vertical))
    return edges


def run_factor(ratio: Fraction) -> Fraction:
    """An r with (r - 1)(r + 1/2) <= ratio: the speed is at least r * horizontal (Lemma 2)."""
    unit = 2**20
    return Fraction(unit + math.isqrt(math.floor((9 + 16 * ratio) * unit**2)), 4 * unit)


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
