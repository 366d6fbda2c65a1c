"""The range of π_n over an interval of λ, by branch and bound. See docs/proofs/ranges.md."""

import math
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Span
from ladderfpp._interval import Interval, hull
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._numbers import log2
from ladderfpp._symmetric.law import Quantity, pass_cost
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_SLACK = 8  # each end may overshoot by the spread of the values, divided by this
_NARROW = 4  # the ratio of rates up to which a piece is halved, rather than its logarithm
_SPARE_DIGITS = 3


class _Point(NamedTuple):
    """T_n and π_n = T_n s_{n+1} at one rate."""

    tail: Ball
    probability: Ball


class _Cut(NamedTuple):
    b: fmpq
    points: dict[int, _Point]  # for the states that are still open there


class _Range:
    """One state: the extreme values seen, and bounds that hold on the finished pieces."""

    __slots__ = ("high", "least", "low", "most", "tolerance")

    def __init__(self, point: _Point, tolerance: Ball) -> None:
        self.least = self.most = self.low = self.high = point.probability
        self.tolerance = tolerance

    def see(self, point: _Point) -> None:
        self.least = _lesser(self.least, point.probability)
        self.most = _greater(self.most, point.probability)

    def finish(self, low: Ball, high: Ball) -> bool:
        """Take the bounds of a piece, if they are close enough to the values seen."""
        slack = _greater((1 - self.least / self.most) / _SLACK, self.tolerance)
        if _below(slack, 1 - low / self.least) or _below(slack, high / self.most - 1):
            return False
        self.low, self.high = _lesser(self.low, low), _greater(self.high, high)
        return True


@limits.one_call()
def probabilities(law: Quantity, count: int, offset: int, lam: Span, digits: int) -> list[Interval]:
    """For a law that gives T_n and π_n of `count` states. The rate b is offset + λ."""

    def cut(b: fmpq, states: Iterable[int], digits: int) -> _Cut:
        balls = law(b - offset, digits)
        return _Cut(b, {i: _Point(*balls[2 * i : 2 * i + 2]) for i in states})

    finest = digits + _SPARE_DIGITS
    limits.require(_cost(law, count, offset, lam, finest), law.what)
    states = list(range(count))
    left, right = (cut(offset + end, states, finest) for end in lam)
    tolerance = Ball(10, 64) ** -digits / 4
    ranges = [_Range(left.points[i], tolerance) for i in states]
    for i in states:
        ranges[i].see(right.points[i])
    shared = max(known.least.union(known.most).accuracy() for known in ranges)
    working = _working_digits(shared, finest)

    # Breadth first, so that a piece far below the maximum is soon known to be so.
    pieces = deque([(left, right, states)])
    while pieces:
        left, right, states = pieces.popleft()
        first = {i: _first_order(left.points[i], right.points[i]) for i in states}
        states = [i for i in states if not ranges[i].finish(*first[i])]
        if not states:
            continue
        narrow = right.b <= _NARROW * left.b
        b = (left.b + right.b) / 2 if narrow else _power_between(left.b, right.b)
        middle = cut(b, states, working)
        for i in states:
            ranges[i].see(middle.points[i])
        if narrow:
            states = [
                i
                for i in states
                if not ranges[i].finish(
                    *_second_order(left.points[i], middle.points[i], right.points[i], *first[i])
                )
            ]
        pieces += (left, middle, states), (middle, right, states)
    return [hull([known.low, known.high], digits) for known in ranges]


def _first_order(left: _Point, right: _Point) -> tuple[Ball, Ball]:
    """Lemma 2 (a): T_n falls and s_{n+1} rises."""
    fall = right.tail / left.tail
    return left.probability * fall, right.probability / fall


def _second_order(
    left: _Point, middle: _Point, right: _Point, low: Ball, high: Ball
) -> tuple[Ball, Ball]:
    """Improve the bounds by Lemma 2 (b): log T_n is convex and log s_{n+1} is concave."""
    one, other = left.probability, right.probability
    sag = middle.tail**2 / (left.tail * right.tail)
    bulge = _ratio(middle) ** 2 / (_ratio(left) * _ratio(right))
    return _greater(low, _lesser(one, other) * sag), _lesser(high, _greater(one, other) * bulge)


def _ratio(point: _Point) -> Ball:
    return point.probability / point.tail


def _power_between(low: fmpq, high: fmpq) -> fmpq:
    """The power of 2 nearest to the geometric mean."""
    return fmpq(2) ** round((log2(low) + log2(high)) / 2)


def _below(x: Ball, y: Ball) -> bool:
    return (x - y).is_negative()


def _lesser(x: Ball, y: Ball) -> Ball:
    return x if _below(x, y) else y if _below(y, x) else x.union(y)


def _greater(x: Ball, y: Ball) -> Ball:
    return y if _below(x, y) else x if _below(y, x) else x.union(y)


def _working_digits(shared_bits: float, finest: int) -> int:
    """Digits far beyond those that the ends share would be lost in the slack."""
    return min(finest, 8 + int(max(0, shared_bits) * math.log10(2)))


def _cost(law: Quantity, count: int, offset: int, lam: Span, finest: int) -> Cost:
    low, high = log2(offset + lam.low), log2(offset + lam.high)
    # The maxima of the states below count lie in about 3 log2(count) octaves below b = 1.
    octaves, peaks = high - low, max(0, min(high, 0) - low)
    cuts_for_one = 1 + min(15 * octaves, 6 + 2 * math.log2(1 + octaves))
    cuts = cuts_for_one + min(10 * peaks, 6) + 2 * min(peaks, 3 * math.log2(count))
    working = _working_digits(high - log2(lam.high - lam.low), finest)
    inside = max(law.cost(end, working) for end in lam).times(cuts)
    bounding = pass_cost(count, goal_bits(working))
    bounding = Cost(2 * cuts_for_one * bounding.seconds, cuts_for_one * bounding.memory)
    return law.cost(lam.low, finest).plus(law.cost(lam.high, finest)).plus(inside).plus(bounding)
