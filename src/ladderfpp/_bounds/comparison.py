"""Laws on a grid in place of the true ones, and the charge: docs/proofs/columns.md, Lemma 2.

A passage time sees the law of a time X only through its *capped mean* m(t) = E min(X, t). `below`
and `above` build grids whose capped means lie below and above it. They need no trust, since
`Comparison.speeds` measures by how much they fail, and charges that.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from ladderfpp import checker
from ladderfpp._graphs.graph import Edge, Graph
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

    def corners(self, unit: Fraction) -> list[tuple[Fraction, Fraction]]:
        """Each t and m(t), for t = 0 and for each value, in this unit. Between them m is linear."""
        total = left = sum(self.weights)
        corners, moment = [(Fraction(0), Fraction(0))], 0
        for value, weight in zip(self.values, self.weights, strict=True):
            if value:
                corners.append((unit * value, unit * Fraction(moment + left * value, total)))
            moment, left = moment + weight * value, left - weight
        return corners


class Comparison(NamedTuple):
    """A strip's edges, by index, each with a grid. The grids' unit is `low` for the lower bound on
    the time constant and `high` for the upper one; a unit of 0 claims no bound."""

    low: Fraction
    high: Fraction
    sweep: tuple[tuple[int, Grid], ...]

    def speeds(self, graph: Graph, least: Fraction, greatest: Fraction) -> tuple[Speed, Speed]:
        """Bounds on the true speed, from bounds on the time constant at the grids' whole times."""
        pairs = [(time_law(graph.edges[index]), grid) for index, grid in self.sweep]
        lower: Speed = Fraction(0)
        upper: Speed = math.inf
        if self.high:
            charge = cache(lambda law, grid: shortfall(grid, self.high, law))
            lower = _inverse(self.high * greatest + sum(charge(*pair) for pair in pairs))
        if self.low:
            charge = cache(lambda law, grid: excess(grid, self.low, law))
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


def excess(grid: Grid, unit: Fraction, law: Law) -> Fraction:
    """At least the most by which the grid's capped mean exceeds the law's."""
    return max(value - law.capped_mean(t)[0] for t, value in grid.corners(unit))


def shortfall(grid: Grid, unit: Fraction, law: Law) -> Fraction:
    """At least the most by which the law's capped mean exceeds the grid's."""
    corners = grid.corners(unit)
    most = max(law.capped_mean(None)[1] - corners[-1][1], Fraction(0))
    for (a, at_a), (b, at_b) in pairwise(corners):
        tangents = []
        for t in (a + b) / 2, a:
            left, right = _tangent(law, t, a, b)
            tangents.append(max(left - at_a, right - at_b))
            if tangents[-1] <= most:
                break
        most = max(most, min(tangents))
    return most


def below(law: Law, unit: Fraction, knots: Sequence[int], bits: int) -> Grid:
    """The chords of the capped mean between the knots, which rise from 0. It ends at the last one.

    Probabilities have about `bits` bits, up to 60.
    """
    ends = [law.capped_mean(unit * knot) for knot in knots]
    slopes = (
        max(right[0] - left[1], Fraction(0)) / (unit * (b - a))
        for (a, left), (b, right) in pairwise(zip(knots, ends, strict=True))
    )
    return _grid(knots, list(accumulate(slopes, min)), bits, up=False)


def above(law: Law, unit: Fraction, knots: Sequence[int], bits: int) -> Grid:
    """A concave broken line over a tangent in each cell between the knots, which rise from 0.

    The last knot should be past the mean, and the law's tail beyond it small.
    """
    heights = [Fraction(0)]
    for a, b in pairwise(unit * knot for knot in knots):
        left, right = _tangent(law, (a + b) / 2, a, b)
        if left > a:  # which no capped mean can reach
            left, right = _tangent(law, a, a, b)
        heights[-1:] = min(max(heights[-1], left), a), min(right, b)
    heights[-1] = min(max(*heights, law.capped_mean(None)[1]), unit * knots[-1])

    pieces: list[tuple[Fraction, int, int]] = []  # of the concave hull: slope, length, cells
    for (a, at_a), (b, at_b) in pairwise(zip(knots, heights, strict=True)):
        slope, length, cells = (at_b - at_a) / (unit * (b - a)), b - a, 1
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


def _tangent(law: Law, t: Fraction, a: Fraction, b: Fraction) -> tuple[Fraction, Fraction]:
    """At least the values at a <= t and at b >= t of the capped mean's tangent at t."""
    height, (least, greatest) = law.capped_mean(t)[1], law.tail(t)
    return height - least * (t - a), height + greatest * (b - t)


def _grid(knots: Sequence[int], tails: Sequence[Fraction], bits: int, up: bool) -> Grid:
    """From the chance of exceeding each knot but the last. Short fractions are not rounded."""
    most = math.ceil(1 / tails[0]) << bits if tails and tails[0] else 1
    total = 1
    for tail in tails:
        if (total := math.lcm(total, tail.denominator)) > most:
            total = 1 << min(most.bit_length(), checker.MAX_BITS)
            break
    whole = math.ceil if up else math.floor
    counts = [total, *(min(whole(tail * total), total) for tail in tails), 0]
    return Grid(tuple(knots), tuple(more - fewer for more, fewer in pairwise(counts)))


def _inverse(time: Fraction) -> Speed:
    return 1 / time if time > 0 else math.inf
