"""The lemma's lines in a certificate, and what they prove."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ladderfpp import checker
from ladderfpp._bounds.comparison import Comparison, read_comparison
from ladderfpp._bounds.lag.ladder import MAX_TIME, Integers, Ladder, is_ladder
from ladderfpp._graphs.graph import Graph
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Section, line
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_LINES = 2**16  # written at once


class Slopes(NamedTuple):
    comparison: Comparison
    bits: int
    slopes: Integers

    @property
    def lemma(self) -> str:
        return "lag"

    def lines(self) -> Iterator[str]:
        yield from self.comparison.lines()
        yield line("bits", self.bits) + line("slopes", len(self.slopes))
        for start in range(0, len(self.slopes), _LINES):
            yield "".join(f"{slope:x}\n" for slope in self.slopes[start : start + _LINES].tolist())


def pass_cost(points: float, weight_bits: float) -> Cost:
    """Of one exact pass."""
    points *= (60 + weight_bits) / 100
    return Cost(points * tuning.LAG_SECONDS_PER_POINT / 2, points * tuning.LAG_BYTES_PER_POINT / 2)


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    reader.expect(is_ladder(graph), "a strip of two rails and a rung")
    comparison = read_comparison(reader, graph)
    reader.expect(len(comparison.sweep) == len(graph.edges), "a grid for every edge")
    values = sum(len(grid.values) for _, grid in comparison.sweep)
    weight_bits = sum(sum(grid.weights).bit_length() for _, grid in comparison.sweep)
    limits.require(
        pass_cost(values * len(graph.edges), weight_bits), "checking this file", tuning.PATIENCE
    )
    ladder = Ladder.of(graph, comparison)
    reader.expect(all(grid.values[-1] <= MAX_TIME for grid in ladder), "times of at most 2^26")
    cost = pass_cost(ladder.points, max(sum(grid.weights).bit_length() for grid in ladder))
    limits.require(cost, "checking this file", tuning.PATIENCE)
    bits = reader.field("bits", 0, ladder.most_bits)
    count = reader.field("slopes", 2 * ladder.reach, 2 * ladder.reach)
    words = (reader.line("", 1)[0] for _ in range(count))
    slopes = np.fromiter(
        (reader.integer(word, 0, 1 << bits, 16) for word in words), np.int64, count
    )

    def section() -> Section:
        speeds = comparison.speeds(graph, *ladder.time_constant(slopes, bits))
        return Section(*speeds, Slopes(comparison, bits, slopes))

    cost = cost.plus(Cost(values * tuning.LAG_SECONDS_PER_KNOT / 4))
    return limits.run(section, cost, "checking this file", tuning.PATIENCE)
