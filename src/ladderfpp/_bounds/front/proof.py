"""What proves one bound: a list of states and their potentials. This is the exact pass."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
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
from ladderfpp._search.bracket import Section, line
from ladderfpp._search.lists import gathered, state_lines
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
    """The fast or the slow chain of a strip."""

    def __init__(self, strip: Graph, symmetries: list[Permutation], fast: bool) -> None:
        if not keeps(strip, symmetries):
            raise ValueError("a symmetry does not keep the graph")
        if not (strip.edges and strip.is_exponential):
            raise ValueError("the fast and the slow chain need edges, with exponential times")
        closed = is_group(symmetries)
        denominator = math.lcm(*(edge.rate.denominator for edge in strip.edges))
        edges = [(*edge[:2], edge.offset[0], int(edge.rate * denominator)) for edge in strip.edges]
        self.front = Front(strip.sites, edges, symmetries, fast, closed)
        self.symmetries = symmetries
        self.unit = Fraction(1, denominator)  # the speed that an integer drift of 1 means
        self.float_unit = self.unit * self.front.rates[0]
        images = len(symmetries) * (1 if closed else strip.sites)
        kinds = min(len(self.front.rates), 2 * len(edges) / strip.sites)  # of rate at a vertex
        self.seconds_per_move = 2.5e-7 + 1e-8 * (images + kinds - 1)


class Moves:
    """Every move of every listed state. Rates are floats here, for the solver alone."""

    def __init__(self, rules: Rules, table: Table) -> None:
        self.rules, self.table = rules, table
        self.unit, self.float_unit = rules.unit, rules.float_unit
        rows = gathered(partial(moves.rows, rules.front, table), len(table))
        counts, totals, self.rises, self.vertices, self.targets, self.weights = rows
        self.starts = np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))
        self.stays = 1 / np.where(totals > 0, totals, 1)

    def drifts(
        self, potentials: Integers, bits: int, centre: int = 0
    ) -> tuple[Fraction, Fraction, Vector]:
        arrays = self.starts, self.vertices, self.targets
        least, greatest, residuals = drifts(
            self.rules.front, self.table, *arrays, potentials, 2**bits, centre
        )
        unit = self.rules.unit / 2**bits
        return least * unit, greatest * unit, residuals
