"""Two ladders on ever finer grids, one below the true laws and one above them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial

import numpy as np

from ladderfpp._bounds.columns.search import Columns
from ladderfpp._bounds.comparison import Comparison, Curve, above, below
from ladderfpp._bounds.lag.files import Slopes, pass_cost
from ladderfpp._bounds.lag.ladder import Ladder
from ladderfpp._bounds.lag.plan import Plan, Planner
from ladderfpp._bounds.lag.solver import Masses, rounded, solve
from ladderfpp._graphs.graph import Graph
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section
from ladderfpp._search.effort import Effort
from ladderfpp._search.solver import Vector, parallel, quietly
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


class Lag(Bracket):
    """For a strip to which the lemma `applies`. Its size is the number of points of its grid."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.best: dict[bool, Section] = {}  # by whether its grids are above the laws
        self.knots_per_point, self.updates_per_point = 1.0, 30.0
        atoms = sum(len(law.atoms or ()) for law, _ in {(e.law, e.rate) for e in graph.edges})
        self.overhead = Cost(0.01 * len(graph.edges) + atoms * tuning.LAG_SECONDS_PER_ATOM)
        self.planner = limits.run(
            partial(Planner, graph), self.overhead.times(2), "this ladder", tuning.PATIENCE
        )
        limits.run(partial(self.grow, 1), self.cost(1), "this ladder", tuning.PATIENCE)
        if self.gap > 4 * self.lower:  # scales so far apart that no grid may hold them all
            self._keep(Columns(graph, Effort(None, 1)).sections(), 1)

    def cost(self, size: float) -> Cost:
        seconds = self.knots_per_point * tuning.LAG_SECONDS_PER_KNOT
        seconds += self.updates_per_point * tuning.LAG_SECONDS_PER_UPDATE
        passes = pass_cost(2 * size, 40 * max(map(self.planner.places.count, range(3))))
        return passes.plus(Cost(seconds * size)).plus(self.overhead)

    @quietly
    def grow(self, size: int) -> None:
        points = min(max(size, tuning.LAG_LEAST_POINTS), tuning.LAG_MOST_POINTS)
        plans = self.planner.plans(points)
        found = parallel([partial(self._section, plans[side], side) for side in (False, True)])
        grids = [{*zip(self.planner.laws, plan.knots, strict=True)} for plan in plans]
        knots = sum(len(knots) for side in grids for _, knots in side) / 2
        self.knots_per_point = min(knots / points, len(self.graph.edges))
        self.updates_per_point = sum(updates for _, updates in found) / points
        self._keep([section for section, _ in found], size)

    def sections(self) -> list[Section]:
        return list(self.best.values())

    def resume(self, sections: Sequence[Section]) -> None:
        for section in sections:
            if isinstance(section.proof, Slopes):
                self._keep([section], Ladder.of(self.graph, section.proof.comparison).points)

    def _keep(self, sections: Sequence[Section], size: int) -> None:
        for section in sections:
            if section.lower > self.lower:
                self.lower, self.best[True] = section.lower, section
            if section.upper < self.upper:
                self.upper, self.best[False] = section.upper, section
        self.size = max(self.size, size)
        settled = self.gap <= self.lower * Fraction(tuning.LAG_FINEST)
        self.exhausted = settled or self.size >= tuning.LAG_MOST_POINTS

    def _section(self, plan: Plan, is_above: bool) -> tuple[Section, int]:
        """One bound, and the updates of a slope that it took."""
        allowed = tuning.LAG_ROUNDING_SHARE * plan.error
        curves, mean = cache(Curve), float(self.planner.unit / plan.unit)
        build = cache(
            partial(above if is_above else below, bits=_bits(allowed / mean / 4, 60), curves=curves)
        )
        pairs = zip(self.planner.laws, plan.knots, strict=True)
        sweep = tuple(enumerate(build(law, plan.unit, knots) for law, knots in pairs))
        comparison = Comparison(plan.unit * (not is_above), plan.unit * is_above, sweep)
        ladder = Ladder.of(self.graph, comparison)
        tolerance = max(allowed / (ladder.reach + 1), 1e-15)
        start = self._start(plan.unit, ladder.reach, is_above)
        bottom, top, rung = map(Masses.of, ladder)
        solution, iterations = solve(bottom, top, rung, tolerance, start)
        bits = _bits(allowed / 4, min(ladder.most_bits, 52))
        slopes = rounded(solution, bits)
        speeds = comparison.speeds(self.graph, *ladder.time_constant(slopes, bits), curves)
        return Section(*speeds, Slopes(comparison, bits, slopes)), iterations * len(slopes)

    def _start(self, unit: Fraction, reach: int, is_above: bool) -> Vector | None:
        """The best slopes so far, on the new grid."""
        proof = self.best[is_above].proof if is_above in self.best else None
        if not isinstance(proof, Slopes) or len(proof.slopes) < tuning.LAG_PILOT_POINTS:
            return None
        ratio, half = unit / max(proof.comparison[:2]), len(proof.slopes) // 2
        places = (np.arange(-reach, reach) + 0.5) * float(min(ratio, Fraction(2**60)))
        known = np.arange(-half, half) + 0.5, proof.slopes / 2.0**proof.bits
        return np.asarray(np.interp(places, *known))


def _bits(error: float, most: int) -> int:
    return min(max(math.ceil(-math.log2(max(error, 1e-30))), 16), most)
