"""Walks that never turn back. One linear equation for each site sums them, at any precision.

They choose the tilt for any laws, and give weights to particles that know only their parent.
Nothing here needs trust. If a step e from a to u has the chance w and the factor x, then the
walks that begin with it sum to x g(e), where g(e) = w (F(u) - g(back) / x), and F(u) is 1 plus
the sum for all steps from u. Solving for g(e) and g(back) leaves equations in F alone.
"""

import decimal
import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from ladderfpp._bounds.particles.layout import Layout, pace
from ladderfpp._bounds.particles.proof import Weights, log_below
from ladderfpp._graphs.graph import Edge, Graph, Vertex, rational
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._laws import Law
from ladderfpp._numbers import log2
from ladderfpp._search import tuning
from ladderfpp._search.lists import packed
from ladderfpp._work.costs import Cost, multiplication
from ladderfpp.checker import MAX_BITS

Rows: TypeAlias = list[list[Decimal]]

MOST_THETA = 4.15  # a certificate's tilt is at most 64

_GOLDEN = (math.sqrt(5) - 1) / 2
_MOST_TRIALS = 60  # of the discount, for one tilt
_NEARLY_ONE = 1 - 2.0**-40


class Choice(NamedTuple):
    """The sums converge if a time t is discounted by exp(-discount * t). It may be infinite."""

    tilt: Decimal
    discount: Decimal
    tolerance: Decimal

    @property
    def theta(self) -> Fraction:
        return log_below(Fraction(self.tilt))


class Neighbours:
    """Without `memory` the walks may turn back, and are particles that never die.

    With a `slack`, each chance is an estimate in floats, raised by that share.
    """

    def __init__(self, graph: Graph, layout: Layout, memory: bool, slack: float = 0) -> None:
        self.graph, self.layout, self.memory, self._slack = graph, layout, int(memory), slack
        self._rows: dict[int, int] = {}  # of the equations, which symmetric sites share
        firsts: list[int] = []
        for site, (source, _) in layout.orbits().items():
            self._rows[site] = len(firsts) if site == source else self._rows[source]
            firsts += [site] * (site == source)
        self._count = len(firsts)

        edges = {edge[3:]: edge for edge in graph.edges}
        self._kinds = {kind: i for i, kind in enumerate(edges)}
        self._steps = Counter(self._key(step) for step in graph.steps() if step.source in firsts)
        self._steepest = layout.steepest(graph) or 1
        paces = [log2(rational(pace(edge))) * math.log10(2) for edge in edges.values()]
        self._spread = math.ceil(max(paces) - min(paces))
        self._products = 10 * len(self._steps) + self._count**3 / 3
        affordable = 100 * (tuning.PARTICLES_START_PRODUCTS / self._products) ** 0.5
        wanted = 2 * self._spread
        self._digits = 40 + round(
            2 * math.log10(self._steepest) + (0 if slack else min(wanted, affordable))
        )
        with self._precision():
            self._guess = Decimal(10) ** round(max(paces))
            least = min(paces) - self._spread - math.log10(self._steepest) - 20
            self._range = Decimal(10) ** round(least), self._guess.scaleb(100)
            self._times = [(to_decimal(edge.rate), edge.law) for edge in edges.values()]

    def _precision(self) -> AbstractContextManager[decimal.Context]:
        limits = decimal.MIN_EMIN, decimal.MAX_EMAX
        traps = [decimal.InvalidOperation, decimal.DivisionByZero]
        context = decimal.Context(self._digits, decimal.ROUND_HALF_EVEN, *limits, traps=traps)
        return decimal.localcontext(context)

    def cost(self) -> Cost:
        """Of `best`."""
        estimates = len(self._times) if self._slack else 0
        return Cost(3 * self._products * multiplication(4 * self._digits) + 3e-4 * estimates).times(
            200
        )

    def best(self, steepness: int, excess: Fraction = Fraction(0)) -> Choice:
        """The tilt z with about the least (discount + excess) / log z.

        No step's factor is above exp(steepness).
        """
        choices: dict[float, Choice] = {}

        def limit(log_rise: float) -> Decimal:
            rise = decimal.Context(4).create_decimal(10 ** (log_rise % 1))
            tilt = 1 + rise.scaleb(math.floor(log_rise))
            theta = _log(tilt)
            tolerance = min(theta * self._steepest, Decimal(1)).scaleb(-6)
            factors = {rise: tilt**rise for _, _, _, rise in self._steps}
            discount = self._discount([factors[key[3]] for key in self._steps], tolerance)
            choices[log_rise] = Choice(tilt, discount, tolerance)
            return (discount + to_decimal(excess)) / theta

        scale = math.log10(self._steepest)
        least = -scale - (3 if self._slack else (self._digits - 40) / 4 + 7)
        with self._precision():
            most = min(Decimal(steepness) / self._steepest, Decimal(MOST_THETA)).exp()
            return choices[_least_at(limit, least, float((most - 1).log10()), 0.005)]

    def _discount(self, factors: Sequence[Decimal], tolerance: Decimal) -> Decimal:
        """About the least at which the sums converge, for this factor of each step."""

        def last_pivot(discount: Decimal) -> Decimal | None:
            return _eliminated(self._equations(factors, self._chances(discount)))

        found = _threshold(last_pivot, self._guess, tolerance, *self._range)
        if found.is_finite():
            self._guess = found
        return found

    def proof(self, choice: Choice) -> Weights:
        """For exponential times. Of two known neighbours, the one that lightens more is kept."""
        weights = self._weights(choice)
        windows = [sorted(filter(None, f), key=f.__getitem__, reverse=True) for f in weights]
        layout = self.layout.padded(windows)
        listed = {
            layout.state(site, filter(None, [cell])): weight
            for site, f in enumerate(weights)
            for cell, weight in f.items()
        }
        with self._precision():
            stiffness = max(Decimal(1), *(rate / choice.discount for rate, _ in self._times))
            scale = 1000 * stiffness / choice.tolerance / min(listed.values())
            scale = min(scale, Decimal(4) ** (MAX_BITS - 1) / max(listed.values()))
            potentials = Integers(0).extend([math.ceil(scale * x) for x in listed.values()])
        return Weights(Fraction(choice.tilt), layout, packed(list(listed)), potentials)

    def _weights(self, choice: Choice) -> list[dict[Vertex | None, Decimal]]:
        """For each site, the weight of a particle that knows just that neighbour, or None."""
        tilt, discount, _ = choice
        with self._precision():
            chances = self._chances(discount)
            rows = self._equations([tilt**rise for *_, rise in self._steps], chances)
            sums = _solved(rows) if (_eliminated(rows) or 0) > 0 else [Decimal(1)] * len(rows)
            found: list[dict[Vertex | None, Decimal]] = [
                {None: sums[self._rows[site]] / discount} for site in range(self.graph.sites)
            ]
            for step in self.graph.steps() if self.memory else ():
                here, there, kind, rise = self._key(step)
                w, (rate, _) = chances[kind], self._times[kind]
                rest = max(sums[here] - w * tilt**rise * sums[there], 1 - w * w) / (1 - w * w)
                found[step.source][step[1:3]] = rest / (discount + rate)
        return found

    def _key(self, step: Edge) -> tuple[int, int, int, int]:
        ends = self._rows[step.source], self._rows[step.target]
        return *ends, self._kinds[step[3:]], self.layout.rise(*step[:3])

    def _chances(self, discount: Decimal) -> list[Decimal]:
        if self._slack:
            chances = (estimate(law, Fraction(discount / rate)) for rate, law in self._times)
            return [Decimal(min(w * (1 + self._slack), _NEARLY_ONE)) for w in chances]
        ceiling = 1 - Decimal(1).scaleb(10 - self._digits)
        return [
            min(rate / (discount + rate), ceiling) if self.memory else rate / discount
            for rate, _ in self._times
        ]

    def _equations(self, factors: Sequence[Decimal], chances: Sequence[Decimal]) -> Rows:
        """Each with its right side."""
        count = self._count
        rows = [[Decimal(j in (i, count)) for j in range(count + 1)] for i in range(count)]
        onward = [w / (1 - self.memory * w * w) for w in chances]
        back = [self.memory * w * x for w, x in zip(chances, onward, strict=True)]
        for ((i, j, kind, _), times), factor in zip(self._steps.items(), factors, strict=True):
            rows[i][i] += times * back[kind]
            rows[i][j] -= times * factor * onward[kind]
        return rows


def estimate(law: Law, s: Fraction) -> float:
    """About E exp(-sX), whatever the scales of s and X."""
    unit, mean = _of_mean_one(law)
    return unit.laplace_estimate(float(min(s * mean, Fraction(10**200))))


@lru_cache(256)
def _of_mean_one(law: Law) -> tuple[Law, Fraction]:
    mean = law.capped_mean(None, 16)[1] or Fraction(1)
    return law.scaled(1 / mean), mean


def to_decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator


def _log(z: Decimal) -> Decimal:
    """With a relative error far below z - 1."""
    u = (z - 1) / (z + 1)
    return decimal.Context(30).ln(z) if u > Decimal("1e-9") else 2 * u * (1 + u * u / 3)


def _eliminated(rows: Rows) -> Decimal | None:
    """Bring them to a triangle, and return the last pivot, if the others are positive."""
    for i, row in enumerate(rows[:-1]):
        if row[i] <= 0:
            return None
        filled = [j for j in range(i + 1, len(row)) if row[j]]
        for later in (later for later in rows[i + 1 :] if later[i]):
            share = later[i] / row[i]
            for j in filled:
                later[j] -= share * row[j]
    return rows[-1][-2]


def _solved(triangle: Rows) -> list[Decimal]:
    known: list[Decimal] = []
    for i, row in reversed(list(enumerate(triangle))):
        rest = sum(a * x for a, x in zip(row[i + 1 : -1], known, strict=True))
        known.insert(0, (row[-1] - rest) / row[i])
    return known


def _threshold(
    value: Callable[[Decimal], Decimal | None],
    x: Decimal,
    tolerance: Decimal,
    lowest: Decimal,
    highest: Decimal,
) -> Decimal:
    """A little above where an increasing function turns positive, from a guess x in that range.

    It may be None where it is not positive. Once bracketed, this is the Illinois method.
    """
    ends: dict[bool, tuple[Decimal, Decimal | None]] = {}
    stride, before = Decimal(2), None
    for _ in range(_MOST_TRIALS):
        y = value(x)
        side = y is not None and y > 0
        ends[side] = x, y
        if len(ends) < 2:
            if x <= lowest if side else x >= highest:
                break
            x = max(x / stride, lowest) if side else min(x * stride, highest)
            stride *= stride
            continue
        other, there = ends[not side]
        if side == before and there:
            ends[not side] = other, there / 2
        (low, below), (high, above), before = ends[False], ends[True], side
        least = tolerance * high
        if high - low <= 2 * least:
            break
        if high > 3 * low:
            x = low * decimal.Context(5).sqrt(high / low)
        else:
            share = below / (below - above) if below is not None and above else Decimal("0.5")
            x = min(max(low + share * (high - low), low + least), high - least)
    return ends[True][0] * (1 + tolerance) if True in ends else Decimal("inf")


def _least_at(function: Callable[[float], Decimal], low: float, high: float, width: float) -> float:
    """Golden section search. Of equal values it prefers the left."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    while high - low > width:
        if at_left <= at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return left if at_left <= at_right else right
