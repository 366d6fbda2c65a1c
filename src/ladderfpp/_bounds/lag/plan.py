"""Where to put a grid's knots. These are estimates in floats, and decide no endpoint.

An edge's *slack* W is the longest time at which a best path would still use it. Replacing its
capped mean m by another changes the time constant by about the mean of the difference at W. A
trial on a coarse grid gives the laws of the slacks, and so says where each m must be followed well.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ladderfpp._bounds.comparison import time_law
from ladderfpp._bounds.lag.ladder import MAX_TIME, PLACES
from ladderfpp._bounds.lag.solver import Masses, solve
from ladderfpp._graphs.graph import Graph
from ladderfpp._laws import Discrete, Law
from ladderfpp._search import tuning
from ladderfpp._search.solver import Vector

_FAR = 2.0**200  # times beyond this many of the unit are all alike to a plan


class Plan(NamedTuple):
    unit: Fraction
    knots: list[tuple[int, ...]]  # for each edge
    error: float  # of knots at every point of the grid, in the unit


class Table:
    """A law's tail and its excess E (X - t)+ at rising times t, in floats and in a unit of time."""

    def __init__(self, law: Law, unit: Fraction) -> None:
        self.law = law = law.scaled(1 / unit)
        mean = law.capped_mean(None)[1]
        first, last = _float(law.least), _float(law.greatest or mean)
        while law.greatest is None and last < _FAR and law.tail(Fraction(last))[1] > 1e-18:
            last += max(last - first, last * 2**-40, 1 / _FAR)
        last = max(math.nextafter(last, math.inf), 1 / _FAR)
        found, waiting = [(0.0, 1.0)], [self._entry(last), self._entry(first)]
        while waiting:
            (a, at_a), (b, at_b) = found[-1], waiting[-1]
            steep = _log_odds(at_a) - _log_odds(at_b) > tuning.LAG_TABLE_STEP
            if steep and b - a > 2**-30 * max(b, _float(mean)):
                waiting.append(self._entry((a + b) / 2))
            else:
                found.append(waiting.pop())
        self.times, self.tails = np.array(found).T
        atoms = sorted(law.atoms or (), key=lambda atom: -atom[1])
        corners = [time for time, _ in atoms] or [law.least, law.greatest or law.least]
        self.corners = np.array(list(map(_float, corners)))  # of m, the sharpest first
        self.simple_corners = [_simple(t * unit) / unit for t in corners[: tuning.LAG_CORNERS]]
        areas = np.diff(self.times) * (self.tails[:-1] + self.tails[1:]) / 2
        beyond = _float(law.capped_mean(None, 90)[1] - law.capped_mean(Fraction(last), 90)[0])
        self.excesses = np.append(np.cumsum(areas[::-1])[::-1], 0) + beyond

    def tail(self, times: Vector) -> Vector:
        return np.asarray(np.interp(times, self.times, self.tails))

    def excess(self, times: Vector) -> Vector:
        return np.asarray(np.interp(times, self.times, self.excesses))

    def end(self, cut: float) -> float:
        """The mean of the times beyond the cut: the last value of a grid above the law."""
        place = np.array([cut])
        further = float(self.excess(place)[0] / max(self.tail(place)[0], 1e-18))
        return min(cut + further, _FAR if self.law.greatest is None else self.times[-1])

    def _entry(self, time: float) -> tuple[float, float]:
        return time, float(self.law.tail(Fraction(time))[1])


class Planner:
    def __init__(self, graph: Graph) -> None:
        self.laws = [time_law(edge) for edge in graph.edges]
        self.places = [PLACES.index(edge[:3]) for edge in graph.edges]
        rails = (law for law, place in zip(self.laws, self.places, strict=True) if place < 2)
        mean = min(law.capped_mean(None)[1] for law in rails)
        self.unit = Fraction(2) ** (mean.numerator.bit_length() - mean.denominator.bit_length())
        tables = {law: Table(law, self.unit) for law in set(self.laws)}
        self.tables = [tables[law] for law in self.laws]
        self.times = np.unique(np.concatenate([table.times for table in self.tables]))
        self.tails = np.array([table.tail(self.times) for table in self.tables])

    def plans(self, points: int) -> tuple[Plan, Plan]:
        """For the grids below the laws and for those above.

        Those above must reach the means of the tails. Where that makes their step very long, the
        grids below take a shorter one.
        """
        above = self._plan(points, math.inf, 0)
        return self._plan(points, 2, float(above.unit / self.unit)), above

    def _plan(self, points: int, overhang: float, preferred: float) -> Plan:
        """No grid ends beyond `overhang` times the furthest cut.

        Each trial looks closer, as long as the tails turn out to matter little.
        """
        span = max(self._by_place([table.times[-1] for table in self.tables]))
        while True:
            slacks = self._slacks(span)
            # The slacks' densities; where the trial sees none, it may be too coarse.
            densities = np.maximum(-np.diff(slacks) / np.diff(self.times), slacks[:, 1:] / span / 8)
            products = -np.diff(self.tails) * densities
            curvature = max(products.sum() / 8, 1e-3 / span)
            step, cuts = self._step(points, overhang, slacks, curvature)
            needed = 1.5 * max(self._by_place(cuts))
            if not 1 / _FAR < needed < span / 2:
                break
            span = max(needed, span / 64)
        step = max(step, min(preferred, tuning.LAG_STEP_RATIO * step))
        while True:
            unit = self._aligned(step)
            knots = self._knots(unit, overhang, cuts, products, curvature)
            if self._fits([own[-1] * float(unit) for own in knots], float(unit), 2 * points):
                return Plan(unit * self.unit, knots, curvature * float(unit))
            step *= 2

    def _ends(self, cuts: Sequence[float], overhang: float) -> list[float]:
        horizon = overhang * max(*self._by_place(cuts), 1 / _FAR)
        pairs = zip(self.tables, cuts, strict=True)
        return [max(cut, min(table.end(cut), horizon)) for table, cut in pairs]

    def _fits(self, ends: Sequence[float], step: float, points: int) -> bool:
        *rails, rung = self._capped(ends)
        starts = self._by_place([table.times[1] for table in self.tables])
        length = 2 * rung + sum(max(x - y, 0) for x, y in zip(rails, starts, strict=False))
        return length <= points * step and max(*rails, rung) <= MAX_TIME / 2 * step

    def _capped(self, ends: Sequence[float]) -> tuple[float, float, float]:
        """The greatest values of the `Ladder`."""
        bottom, top, rung = self._by_place(ends)
        return min(bottom, 2 * rung + top), min(top, 2 * rung + bottom), rung

    def _by_place(self, lengths: Sequence[float]) -> list[float]:
        pairs = list(zip(self.places, lengths, strict=True))
        return [min(length for own, length in pairs if own == place) for place in range(3)]

    def _slacks(self, span: float) -> Vector:
        """For each edge, P(W > t) at each of the times."""
        step, whole = 1.02 * span / tuning.LAG_PILOT_POINTS, np.arange(tuning.LAG_PILOT_POINTS)
        tails = np.ones((3, len(whole)))
        for table, place in zip(self.tables, self.places, strict=True):
            tails[place] *= table.tail((whole + 0.5) * step)
        bottom, top, rung = (Masses(0, -np.diff(row, prepend=1, append=0)) for row in tails)
        slopes = solve(bottom, top, rung, 1e-12)[0].clip(0, 1)
        n = rung.last
        below, above = slopes[n:], 1 - slopes[:n][::-1]  # P(Y < -t) and P(Y > t)
        rising = np.concatenate([(below * tails[2])[::-1], 1 - above * tails[2]])
        lag = Masses(-n, np.diff(rising, prepend=0, append=1))
        both = lag.plus(lag)
        # Lemma 1 from the left and from the right of an edge gives its slack.
        found = (
            both.plus(top).tail(whole),
            both.negated().plus(bottom).tail(whole),
            2 * below * above,
        )
        places = np.append(0, whole + 0.5) * step
        slacks = np.array(
            [np.interp(self.times, places, np.append(1, found[p])) for p in self.places]
        )
        for edge, place in enumerate(self.places):
            parallel = [k for k, other in enumerate(self.places) if other == place and k != edge]
            slacks[edge] *= self.tails[parallel].prod(axis=0)
        return np.minimum.accumulate(slacks.clip(1e-30, 1), axis=1)

    def _step(
        self, points: int, overhang: float, slacks: Vector, curvature: float
    ) -> tuple[float, list[float]]:
        """The least step at which that many points reach far enough, and each edge's cut."""
        # What is lost by a cut at each time. The slack's tail falls too, within about that time.
        excesses = np.array([table.excess(self.times) for table in self.tables])
        lost = np.minimum(excesses, 4 * self.times * self.tails) * slacks
        losses = -np.log(np.maximum.accumulate(lost[:, ::-1], axis=1)[:, ::-1].clip(1e-300))
        low, high = 1 / _FAR / 2**30, 4 * _FAR
        while True:
            step = math.sqrt(low * high) if high > 1.001 * low else high
            allowed = -math.log(tuning.LAG_CUT_SHARE * curvature) - 2 * math.log(step)
            cuts = [float(np.interp(allowed, loss, self.times)) for loss in losses]
            # An edge may be of no use only because another is long, so keep the body of each law.
            cuts = np.maximum(cuts, excesses[:, 0].clip(0, max(self._by_place(cuts)))).tolist()
            ends = self._ends([math.ceil(cut / step) * step for cut in cuts], overhang)
            if step == high:
                caps = self._capped(ends)
                return step, [min(x, caps[p]) for x, p in zip(cuts, self.places, strict=True)]
            low, high = (low, step) if self._fits(ends, step, points) else (step, high)

    def _aligned(self, step: float) -> Fraction:
        """About that step, and if possible a divisor of the times where a law has a corner."""
        divisor = Fraction(0)
        for table in dict.fromkeys(self.tables):
            for time in table.simple_corners:
                if (common := _gcd(divisor, time)) >= 2 * step:
                    divisor = common
        if divisor:
            return divisor / round(divisor / Fraction(step))
        mantissa, exponent = math.frexp(step)
        return math.ceil(256 * mantissa) * Fraction(2) ** (exponent - 8)

    def _knots(
        self,
        unit: Fraction,
        overhang: float,
        cuts: Sequence[float],
        products: Vector,
        curvature: float,
    ) -> list[tuple[int, ...]]:
        """Knots h apart cost about h² / 8 times the two densities, so h goes with their -1/3 power.

        Edges of one law share their knots, up to the cut of each.
        """
        step, widths, lasts, found = float(unit), np.diff(self.times), [], []
        weights = {
            table: np.cbrt(products[[other is table for other in self.tables]].sum(axis=0) / widths)
            for table in self.tables
        }
        total = sum((weight * widths).sum() for weight in weights.values())
        scale = tuning.LAG_KNOT_SPACING * math.sqrt(8 * curvature / max(total, 1 / _FAR))
        for table, cut in zip(self.tables, cuts, strict=True):
            longest = max(x for x, other in zip(cuts, self.tables, strict=True) if other is table)
            cut, law = longest if tuning.LAG_SHARING * cut > longest else cut, table.law
            last = math.ceil(cut / step)
            if law.greatest is not None and tuning.LAG_SHARING * cut > law.greatest:
                last = math.ceil(law.greatest / unit * (1 - Fraction(1, 2**50)))
            corners = table.corners[table.corners < last * step] / step
            knots = {*map(int, np.floor(corners + 2**-24)), *map(int, np.ceil(corners - 2**-24))}
            if not isinstance(law, Discrete):
                spacings = (scale / weights[table]).clip(1, last / 16 + 1).round().tolist()
                starts = np.floor(self.times / step).clip(math.floor(law.least / unit), last)
                for (start, stop), spacing in zip(pairwise(starts.tolist()), spacings, strict=True):
                    knots.update(range(int(start), int(stop), int(spacing)))
            lasts.append(last * step)
            found.append({0, last, *(knot for knot in knots if knot < last)})
        ends = (math.ceil(end / step * (1 - 2**-40)) for end in self._ends(lasts, overhang))
        return [tuple(sorted({*own, max(end, 1)})) for own, end in zip(found, ends, strict=True)]


def _float(time: Fraction) -> float:
    return float(time) if time < _FAR else _FAR


def _simple(time: Fraction) -> Fraction:
    """1/10 for the float 0.1. Any other time only loses its digits beyond a float's."""
    simple = time.limit_denominator(10**6)
    if abs(simple - time) * 2**50 <= time:
        return simple
    place = Fraction(2) ** (time.numerator.bit_length() - time.denominator.bit_length() - 60)
    return round(time / place) * place


def _log_odds(tail: float) -> float:
    return math.log((tail + 1e-18) / (1 - tail + 1e-6))


def _gcd(x: Fraction, y: Fraction) -> Fraction:
    top = math.gcd(x.numerator * y.denominator, y.numerator * x.denominator)
    return Fraction(top, x.denominator * y.denominator)
