"""Laws on a grid in place of the true ones, and the charge: docs/proofs/columns.md, Lemma 2.

A passage time sees the law of a time X only through its *capped mean* m(t) = E min(X, t). `below`
and `above` build grids whose capped means lie below and above it. They need no trust, since
`Comparison.speeds` measures by how much they fail, and charges that.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ladderfpp import checker
from ladderfpp._graphs.graph import Edge, Graph
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._laws import Law
from ladderfpp._search.bracket import Speed, line
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

SECONDS_PER_VALUE = 2e-4  # of building a grid, and again of its charge


class Grid(NamedTuple):
    """A law on rising whole numbers. A value of weight 0 is only a place to compare laws at."""

    values: tuple[int, ...]
    weights: tuple[int, ...]

    def support(self) -> "Grid":
        pairs = [pair for pair in zip(self.values, self.weights, strict=True) if pair[1]]
        return Grid(*zip(*pairs, strict=True))

    def corners(self) -> list[tuple[int, fmpq]]:
        """Each t and m(t), for t = 0 and for each value. Between them m is linear."""
        total = left = sum(self.weights)
        corners, moment = [(0, fmpq(0))], 0
        for value, weight in zip(self.values, self.weights, strict=True):
            if value:
                corners.append((value, fmpq(moment + left * value, total)))
            moment, left = moment + weight * value, left - weight
        return corners


class Curve:
    """A law's capped mean in a grid's unit. It remembers its values, which are dear."""

    def __init__(self, law: Law, unit: Fraction) -> None:
        law = law.scaled(1 / unit)
        self.mean = law.flint_capped_mean(None)[1]
        self.at = cache(lambda halves: law.flint_capped_mean(fmpq(halves, 2)))
        self.tail = cache(lambda halves: law.flint_tail(fmpq(halves, 2)))

    def tangent(self, halves: int, a: int, b: int) -> tuple[fmpq, fmpq]:
        """At least the values at a <= t and at b >= t of the tangent at t = halves / 2."""
        height, (least, greatest) = self.at(halves)[1], self.tail(halves)
        return height - least * (halves - 2 * a) / 2, height + greatest * (2 * b - halves) / 2


# Whoever builds a grid and then charges for it can pass a cache of `Curve` to both.
Curves: TypeAlias = Callable[[Law, Fraction], Curve]


class Comparison(NamedTuple):
    """A strip's edges, by index, each with a grid. The grids' unit is `low` for the lower bound on
    the time constant and `high` for the upper one; a unit of 0 claims no bound."""

    low: Fraction
    high: Fraction
    sweep: tuple[tuple[int, Grid], ...]

    def speeds(
        self, graph: Graph, least: Fraction, greatest: Fraction, curves: Curves = Curve
    ) -> tuple[Speed, Speed]:
        """Bounds on the true speed, from bounds on the time constant at the grids' whole times."""
        pairs = [(time_law(graph.edges[index]), grid) for index, grid in self.sweep]
        lower: Speed = Fraction(0)
        upper: Speed = math.inf
        if self.high:
            charge = cache(lambda law, grid: shortfall(grid, self.high, law, curves))
            lower = _inverse(self.high * greatest + sum(charge(*pair) for pair in pairs))
        if self.low:
            charge = cache(lambda law, grid: excess(grid, self.low, law, curves))
            upper = _inverse(self.low * least - sum(charge(*pair) for pair in pairs))
        return lower, upper

    def lines(self) -> Iterator[str]:
        grids = {grid: k for k, grid in enumerate(dict.fromkeys(grid for _, grid in self.sweep))}
        yield line("units", self.low, self.high) + line("grids", len(grids))
        for grid in grids:
            yield line("values", len(grid.values))
            yield "".join(map(line, *grid))
        yield line("sweep", len(self.sweep))
        yield from (line(index, grids[grid]) for index, grid in self.sweep)


def time_law(edge: Edge) -> Law:
    return edge.law.scaled(1 / edge.rate)


def excess(grid: Grid, unit: Fraction, law: Law, curves: Curves = Curve) -> Fraction:
    """At least the most by which the grid's capped mean exceeds the law's."""
    curve = curves(law, unit)
    return unit * fraction(max(value - curve.at(2 * t)[0] for t, value in grid.corners()))


def shortfall(grid: Grid, unit: Fraction, law: Law, curves: Curves = Curve) -> Fraction:
    """At least the most by which the law's capped mean exceeds the grid's."""
    corners, curve = grid.corners(), curves(law, unit)
    most = max(curve.mean - corners[-1][1], fmpq(0))
    for (a, at_a), (b, at_b) in pairwise(corners):
        tangents = []
        for halves in a + b, 2 * a:
            left, right = curve.tangent(halves, a, b)
            tangents.append(max(left - at_a, right - at_b))
            if tangents[-1] <= most:
                break
        most = max(most, min(tangents))
    return unit * fraction(most)


def below(
    law: Law, unit: Fraction, knots: Sequence[int], bits: int, curves: Curves = Curve
) -> Grid:
    """The chords of the capped mean between the knots, which rise from 0. It ends at the last one.

    Probabilities have about `bits` bits.
    """
    at = curves(law, unit).at
    slopes = (max(at(2 * b)[0] - at(2 * a)[1], fmpq(0)) / (b - a) for a, b in pairwise(knots))
    return _grid(knots, list(accumulate(slopes, min)), bits, up=False)


def above(
    law: Law, unit: Fraction, knots: Sequence[int], bits: int, curves: Curves = Curve
) -> Grid:
    """A concave broken line over a tangent in each cell between the knots, which rise from 0.

    The last knot should be past the mean, and the law's tail beyond it small.
    """
    heights, curve = [fmpq(0)], curves(law, unit)
    for a, b in pairwise(knots):
        left, right = curve.tangent(a + b, a, b)
        # No capped mean exceeds t; and a long last cell, for a cut tail, must not lift the others.
        if left > a or (b == knots[-1] and len(knots) > 2 and b - a > 4 * (a - knots[-3])):
            left, right = curve.tangent(2 * a, a, b)
        heights[-1:] = min(max(heights[-1], left), fmpq(a)), min(right, fmpq(b))
    heights[-1] = min(max(*heights, curve.mean), fmpq(knots[-1]))

    pieces: list[tuple[fmpq, int, int]] = []  # of the concave hull: slope, length, cells
    for (a, at_a), (b, at_b) in pairwise(zip(knots, heights, strict=True)):
        slope, length, cells = (at_b - at_a) / (b - a), b - a, 1
        while pieces and pieces[-1][0] < slope:
            earlier, longer, more = pieces.pop()
            slope = (earlier * longer + slope * length) / (longer + length)
            length, cells = length + longer, cells + more
        pieces.append((slope, length, cells))
    return _grid(knots, [slope for slope, _, cells in pieces for _ in range(cells)], bits, up=True)


def read_comparison(reader: checker.Reader, graph: Graph) -> Comparison:
    low, high = map(reader.rational, reader.line("units", 2))
    grids = [_read_grid(reader) for _ in range(reader.field("grids", 1, len(graph.edges)))]
    sweep = {}
    for _ in range(reader.field("sweep", 1, len(graph.edges))):
        edge, grid = reader.line("", 2)
        index = reader.integer(edge, 0, len(graph.edges) - 1)
        reader.expect(index not in sweep, "each edge only once")
        sweep[index] = grids[reader.integer(grid, 0, len(grids) - 1)]
    checker.require(not low or len(sweep) == len(graph.edges), "the sweep leaves out an edge")
    pairs = {(graph.edges[index][3:], id(grid)): len(grid.values) for index, grid in sweep.items()}
    limits.require(Cost(sum(pairs.values()) * SECONDS_PER_VALUE), "checking this file", PATIENCE)
    return Comparison(low, high, tuple(sweep.items()))


def _read_grid(reader: checker.Reader) -> Grid:
    values: list[int] = []
    weights = []
    for _ in range(reader.field("values", 1, int(PATIENCE / SECONDS_PER_VALUE))):
        value, weight = reader.line("", 2)
        values.append(reader.integer(value, values[-1] + 1 if values else 0, 2**checker.MAX_BITS))
        weights.append(reader.integer(weight, 0, 2**checker.MAX_BITS))
    reader.expect(any(weights), "a value of positive weight")
    return Grid(tuple(values), tuple(weights))


def _grid(knots: Sequence[int], tails: Sequence[fmpq], bits: int, up: bool) -> Grid:
    """From the chance of exceeding each knot but the last. Short fractions are not rounded."""
    most = int((1 / tails[0]).ceil()) << bits if tails and tails[0] else 1
    total = 1
    for tail in tails:
        if (total := math.lcm(total, int(tail.q))) > most:
            total = 1 << min(most.bit_length(), checker.MAX_BITS)
            break
    whole = fmpq.ceil if up else fmpq.floor
    counts = [total, *(min(int(whole(tail * total)), total) for tail in tails), 0]
    return Grid(tuple(knots), tuple(more - fewer for more, fewer in pairwise(counts)))


def _inverse(time: Fraction) -> Speed:
    return 1 / time if time > 0 else math.inf
