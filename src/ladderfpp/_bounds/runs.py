"""A closed form for lattices whose rates are far apart: docs/proofs/lattices.md, Lemma 3."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ladderfpp import checker
from ladderfpp._graphs.graph import Graph, rank
from ladderfpp._laws import EXPONENTIAL
from ladderfpp._search.bracket import Section, line


class Runs(NamedTuple):
    """The infection spreads along one edge's line, until it steps forward by the other edge."""

    forward: int
    along: int

    @property
    def lemma(self) -> str:
        return "runs"

    def lines(self) -> Iterator[str]:
        yield line("edges", self.forward, self.along)

    def applies(self, graph: Graph) -> bool:
        if max(self) >= len(graph.edges):
            return False
        pair = [graph.edges[index] for index in self]
        return (
            len({site for edge in pair for site in edge[:2]}) == 1
            and all(edge.law == EXPONENTIAL for edge in pair)
            and rank(edge.offset for edge in pair) == 2
        )

    def section(self, graph: Graph) -> Section:
        forward, along = (graph.edges[index].rate for index in self)
        return Section(forward * run_factor(along / forward), math.inf, self)


def run_factor(ratio: Fraction) -> Fraction:
    """An r with (r - 1)(r + 1/2) <= ratio."""
    unit = 2**20
    return Fraction(unit + math.isqrt(math.floor((9 + 16 * ratio) * unit**2)), 4 * unit)


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    runs = Runs(*checker.read_runs(reader))
    reader.expect(runs.applies(graph), "two exponential loops at one site, not parallel")
    return runs.section(graph)
