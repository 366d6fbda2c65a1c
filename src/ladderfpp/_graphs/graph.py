"""The one exact form of a periodic graph, in any dimension."""

import math
import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz_mat

from ladderfpp._arguments.rates import Rate, Span, bounds
from ladderfpp._kernels.core.rationals import coprime, fraction
from ladderfpp._laws import EXPONENTIAL, Law
from ladderfpp._numbers import log2
from ladderfpp.checker import MAX_BITS

Vector: TypeAlias = tuple[int, ...]
Vertex: TypeAlias = tuple[int, Vector]  # a site, and its cell
Given: TypeAlias = tuple[int, int, Vector, Rate, Law]  # an edge whose rate may be 0 or infinite

_GRID_BITS = MAX_BITS - 200  # rates that are too long are rounded outward to this many places


def shifted(x: Vector, by: Vector, times: int = 1) -> Vector:
    return tuple(a + times * b for a, b in zip(x, by, strict=True))


def scaled(x: Vector, times: int) -> Vector:
    return tuple(times * a for a in x)


def inner(x: Vector, y: Vector) -> int:
    return sum(map(operator.mul, x, y))


def rank(vectors: Iterable[Vector]) -> int:
    return fmpz_mat(list(map(list, vectors))).rank()


class Edge(NamedTuple):
    """Joins the source of each cell x to the target of x + offset, both ways.

    It takes the time X / rate, for an X of its law and a rate from `low` to `high`.
    """

    source: int
    target: int
    offset: Vector
    low: Fraction
    high: Fraction
    law: Law = EXPONENTIAL

    @property
    def rate(self) -> Fraction:
        assert self.low == self.high, "take the graph at its lowest or its highest rates first"
        return self.high

    def backward(self) -> "Edge":
        return Edge(self.target, self.source, scaled(self.offset, -1), *self[3:])


class Graph(NamedTuple):
    """Its rates are in units of 10**exponent."""

    dimension: int
    sites: int
    edges: tuple[Edge, ...]
    exponent: int = 0

    @property
    def origin(self) -> Vector:
        return (0,) * self.dimension

    @property
    def is_exact(self) -> bool:
        return all(edge.low == edge.high for edge in self.edges)

    @property
    def is_exponential(self) -> bool:
        return all(edge.law == EXPONENTIAL for edge in self.edges)

    def lowest(self) -> "Graph":
        return self._replace(edges=tuple(e._replace(high=e.low) for e in self.edges if e.low))

    def highest(self) -> "Graph":
        return self._replace(edges=tuple(e._replace(low=e.high) for e in self.edges))

    def steps(self) -> Iterator[Edge]:
        """Each edge in both directions."""
        for edge in self.edges:
            yield from (edge, edge.backward())

    def steps_by_site(self) -> list[list[Edge]]:
        found: list[list[Edge]] = [[] for _ in range(self.sites)]
        for step in self.steps():
            found[step.source].append(step)
        return found

    def part(self, root: int) -> "Part":
        """What paths join to the root of the cell at the origin."""
        steps, cells, cycles, queue = self.steps_by_site(), {root: self.origin}, set(), [root]
        for site in queue:
            for step in steps[site]:
                cell = shifted(cells[site], step.offset)
                if step.target not in cells:
                    cells[step.target] = cell
                    queue.append(step.target)
                cycles.add(shifted(cell, cells[step.target], -1))
        rows = fmpz_mat(list(map(list, cycles))).hnf().tolist() if cycles else []
        return Part(cells, tuple(tuple(map(int, row)) for row in rows if any(row)))

    def unbounded_parts(self) -> list["Part"]:
        found, left = [], set(range(self.sites))
        while left:
            found.append(self.part(min(left)))
            left -= set(found[-1].cells)
        return [part for part in found if part.periods]


class Part(NamedTuple):
    """A component: the site s of each cell cells[s] + an integer combination of the periods."""

    cells: dict[int, Vector]
    periods: tuple[Vector, ...]


def exact_graph(dimension: int, sites: int, given: Iterable[Given]) -> Graph:
    """An infinite rate, which must have the offset 0, makes two sites one."""
    given, names = list(given), list(range(sites))
    for source, target, _, rate, _ in given:
        if isinstance(rate, float):
            names = [names[source] if name == names[target] else name for name in names]
    kept = list(dict.fromkeys(names))
    edges = (
        Edge(kept.index(names[i]), kept.index(names[j]), offset, *_ends(bounds(rate)), law)
        for i, j, offset, rate, law in given
        if not isinstance(rate, float)
    )
    graph = Graph(dimension, len(kept), simplified(edges))
    if not graph.unbounded_parts():
        raise ValueError("no path leads forward: edges of positive rate must join all the columns")
    return graph


def simplified(edges: Iterable[Edge]) -> tuple[Edge, ...]:
    """Loops go, and parallel exponential edges add their rates: docs/proofs/strips.md, Lemma 2."""
    others, exponential = [], dict[tuple[int, int, Vector], Span]()
    for edge in edges:
        if (edge.offset, edge.target) < (scaled(edge.offset, -1), edge.source):
            edge = edge.backward()
        if not edge.high or (edge.source == edge.target and not any(edge.offset)):
            continue
        if factor := edge.law.exponential_rate:
            low, high = exponential.get(edge[:3], (fmpq(), fmpq()))
            exponential[edge[:3]] = Span(
                low + rational(edge.low) * rational(factor),
                high + rational(edge.high) * rational(factor),
            )
        else:
            others.append(edge)
    others += (Edge(*ends, *_ends(rates)) for ends, rates in exponential.items())
    return tuple(sorted(others, key=lambda edge: (*edge[:3], edge.law, edge.low, edge.high)))


def shortened(graph: Graph) -> Graph:
    """The graph in numbers that a certificate can hold. Longer ones are rounded outward."""
    size = max(log2(rational(edge.high)) for edge in graph.edges)
    exponent = round(size * math.log10(2)) if abs(size) > 100 else 0
    unit = fmpq(10) ** exponent
    rates = [Span(rational(edge.low) / unit, rational(edge.high) / unit) for edge in graph.edges]
    denominator = fmpq(1).q
    for end in (end for ends in rates for end in ends):
        denominator = denominator.lcm(end.q)
        if denominator.bit_length() > _GRID_BITS:
            grid = fmpq(2) ** _GRID_BITS
            rates = [Span((x * grid).floor() / grid, (y * grid).ceil() / grid) for x, y in rates]
            break
    edges = (Edge(*e[:3], *_ends(ends), e.law) for e, ends in zip(graph.edges, rates, strict=True))
    short = graph._replace(edges=tuple(edges), exponent=exponent)
    if graph.lowest().unbounded_parts() and not short.lowest().unbounded_parts():
        raise ValueError(
            "the rates are too far apart: every way forward has one below 1e-1100 of the largest"
        )
    return short


def rational(number: Fraction) -> fmpq:
    return coprime(number.numerator, number.denominator)


def _ends(rates: Span) -> tuple[Fraction, Fraction]:
    return fraction(rates.low), fraction(rates.high)
