"""What proves a wall, and the exact pass over it: docs/proofs/particles.md."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.particles.layout import Layout
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._graphs.graph import Edge, Graph, Vector
from ladderfpp._kernels.particles import growth, moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._laws import EXPONENTIAL, Uniform
from ladderfpp._search.lists import gathered, state_lines


class Weights(NamedTuple):
    """A particle at the height h, in states[i], weighs potentials[i] * tilt**h."""

    tilt: Fraction
    layout: Layout
    states: NDArray[np.uint64]
    potentials: Integers

    @property
    def lemma(self) -> str:
        return "particles"

    @property
    def normal(self) -> Vector:
        return self.layout.normal

    def lines(self) -> Iterator[str]:
        yield f"tilt {self.tilt}\n"
        yield from self.layout.lines()
        yield from state_lines(self.states, self.potentials)


class Clocks(NamedTuple):
    """The exponential times that a graph's are compared with, and the δ of Lemma 4."""

    graph: Graph
    excess: Fraction


def clocks(graph: Graph) -> Clocks | None:
    """None unless each law is exponential, or uniform from 0."""
    edges, excess = [], Fraction(0)
    for edge in graph.edges:
        rate = edge.rate
        if isinstance(edge.law, Uniform) and not edge.law.least and edge.law.greatest:
            rate /= edge.law.greatest
            excess = max(excess, rate)
        elif edge.law != EXPONENTIAL:
            return None
        edges.append(Edge(*edge[:3], rate, rate))
    return Clocks(graph._replace(edges=tuple(edges)), excess)


class Moves:
    """Every move of every listed state."""

    def __init__(self, tables: Tables, table: Table) -> None:
        window = moves.Window(tables)
        moves.vet(window, table)
        counts, codes, targets = gathered(partial(moves.rows, window, table), len(table))
        self.starts = np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))
        self.arrays, self.codes = (self.starts, codes, targets), tables.codes

    def growth(
        self, gains: Sequence[Fraction], losses: Sequence[Fraction], potentials: Integers
    ) -> Fraction:
        """The greatest drift relative to the weight, or 0, for this gain and loss of each code."""
        unit = math.lcm(*(x.denominator for x in (*gains, *losses)))
        plus, minus = (Integers(0).extend([int(x * unit) for x in xs]) for xs in (gains, losses))
        top, bottom = growth.greatest_growth(*self.arrays, plus, minus, potentials)
        return Fraction(top, bottom * unit)

    def limit(self, tilt: Fraction, potentials: Integers, excess: Fraction) -> Fraction:
        """Of the particles' wall (Theorem 5)."""
        factors = powers_above(tilt, [code.rise for code in self.codes])
        gains = [c.rate * factors[c.rise] * (c.event != "death") for c in self.codes]
        losses = [c.rate * (c.event != "birth") for c in self.codes]
        return (self.growth(gains, losses, potentials) + excess) / log_below(tilt)


def powers_above(z: Fraction, exponents: Sequence[int]) -> dict[int, Fraction]:
    """Upper bounds on z**k, for z > 1, with relative errors far below (z - 1)**2 if |k| > 1."""
    longest = max(map(abs, exponents)).bit_length()
    bits = 70 + longest + 3 * math.ceil(1 / (z - 1)).bit_length()

    def power(base: Fraction, k: int) -> Fraction:
        above = base if k else Fraction(1)
        for bit in f"{k:b}"[1:]:
            above = short_above(above**2 * base ** int(bit), bits)
        return above

    return {k: power(z if k > 0 else 1 / z, abs(k)) for k in set(exponents)}


def short_above(x: Fraction, bits: int) -> Fraction:
    """x > 0, rounded up to about that many bits."""
    scale = Fraction(2) ** (bits + x.denominator.bit_length() - x.numerator.bit_length())
    return math.ceil(x * scale) / scale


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
