"""What proves one bound: a list of states and their potentials. This is the exact pass."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import Permutation, is_group, keeps
from ladderfpp._kernels.front import moves
from ladderfpp._kernels.front.drift import drifts
from ladderfpp._kernels.front.front import Front
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Section, Speed, line
from ladderfpp._search.lists import gathered, in_slices, state_lines
from ladderfpp._search.solver import Vector


class Proof(NamedTuple):
    """The potentials are in units of 2**-bits."""

    lemma: str  # "fast" or "slow"
    symmetries: list[Permutation]
    states: NDArray[np.uint64]
    potentials: Integers
    bits: int

    def lines(self) -> Iterator[str]:
        yield f"symmetries {len(self.symmetries) - 1}\n"
        yield from (line(*symmetry) for symmetry in self.symmetries[1:])
        yield f"bits {self.bits}\n"
        yield from state_lines(self.states, self.potentials)

    def section(self, bound: Fraction) -> Section:
        if self.lemma == "fast":
            return Section(Fraction(0), bound, self)
        return Section(max(bound, Fraction(0)), math.inf, self)


class Rules:
    """The fast or the slow chain of a strip.

    The solver, and only it, sees a state whose total rate passes the `ceiling` as slowed to that.
    """

    def __init__(
        self, strip: Graph, symmetries: list[Permutation], fast: bool, ceiling: Speed = math.inf
    ) -> None:
        if not keeps(strip, symmetries):
            raise ValueError("a symmetry does not keep the graph")
        if not (strip.edges and strip.is_exponential):
            raise ValueError("the fast and the slow chain need edges, with exponential times")
        denominator = math.lcm(*(edge.rate.denominator for edge in strip.edges))
        edges = [(*edge[:2], edge.offset[0], int(edge.rate * denominator)) for edge in strip.edges]
        unit = math.ceil(min(max(edge.rate for edge in strip.edges), ceiling) * denominator)
        self.front = Front(strip.sites, edges, symmetries, fast, is_group(symmetries), unit)
        self.lemma, self.symmetries = "fast" if fast else "slow", symmetries
        self.unit = Fraction(1, denominator)  # the speed that an integer drift of 1 means
        self.float_unit = self.unit * unit


class Moves:
    """Every move of the listed states from `first` to `last`. Floats are for the solver alone."""

    def __init__(self, rules: Rules, table: Table, first: int = 0, last: int | None = None) -> None:
        self.rules, self.table, self.first = rules, table, first
        self.unit, self.float_unit = rules.unit, rules.float_unit
        count = (len(table) if last is None else last) - first
        rows = gathered(lambda i, j: moves.rows(rules.front, table, first + i, first + j), count)
        counts, self.stays, self.rises, self.vertices, self.targets, self.weights, work = rows
        self.starts = np.zeros(count + 1, np.int64)
        np.cumsum(counts, dtype=np.int64, out=self.starts[1:])
        self.degree = len(self.targets) / count
        self.seconds = float(work.sum()) * tuning.FRONT_WORK / count  # that one state took

    def sweeps_per_pass(self, bits: int) -> float:
        """How many sweeps in floats the exact pass is worth."""
        length = self.rules.front.rates[0].bit_length()
        if bits < 60 and length <= 40:
            return 4 * self.rules.front.kinds
        words = 1 + length / 64
        return 40 + 20 * self.rules.front.kinds + words * (2 + bits / 64) * 0.7

    def drifts(
        self, potentials: Integers, bits: int, centre: int = 0
    ) -> tuple[Fraction, Fraction, Vector]:
        """Slowed states count only for the extreme that is this chain's bound."""

        def part(start: int, stop: int) -> tuple[int | None, int | None]:
            rows = self.first + start, self.starts[start : stop + 1], self.vertices, self.targets
            least, greatest, residuals[start:stop] = drifts(
                self.rules.front, self.table, *rows, potentials, 2**bits, centre
            )
            return least, greatest

        residuals = np.empty(len(self.stays))
        parts = in_slices(part, len(residuals), 2**13)
        extremes = [extreme for pair in parts for extreme in pair if extreme is not None]
        unit = self.unit / 2**bits
        return min(extremes) * unit, max(extremes) * unit, residuals
