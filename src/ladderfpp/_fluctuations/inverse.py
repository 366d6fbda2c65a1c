"""The rate that gives a speed. Two speeds on either side of it prove the answer: Lemma 12."""

import math
from collections.abc import Callable, Sequence

from flint import fmpq

from ladderfpp._arguments.rates import Real, Span, bounds
from ladderfpp._fluctuations.box import BOTTOM, FALLING, RISING, TOP, VERTICAL, Box
from ladderfpp._fluctuations.cases import has_dead_ends
from ladderfpp._fluctuations.ranges import ends
from ladderfpp._interval import Interval, hull
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._numbers import log2
from ladderfpp._work import limits

Speed = Callable[[Sequence[fmpq], int], Ball]  # from exact parameters and digits


@limits.one_call()
def rate_for(box: Box, index: int, name: str, target: Real, digits: int, speed: Speed) -> Interval:
    """The rate rises with the target, and falls as any other rate rises."""
    box = box.with_parameter(index, fmpq(0))
    slowest, fastest = (Curve(box, index, upper, name, speed) for upper in (False, True))
    low, high = bounds(target)
    found = fastest.solve(low, digits)
    if low != high or box.spans():
        found = Span(found.low, slowest.solve(high, digits).high)
    return hull([Ball(end, goal_bits(digits) + 16) for end in found], digits)


class Curve:
    """The speed as a function of one parameter, with the others at one corner of the box."""

    def __init__(self, box: Box, index: int, upper: bool, name: str, speed: Speed) -> None:
        corner = [bounds(x)[upper] for x in box.parameters]
        self.box = Box(corner, box.wiring, box.merged)
        self.index, self.name, self._speed = index, name, speed
        self.edges = {edge for edge, k in enumerate(box.wiring) if k == index}

    def at(self, rate: fmpq, digits: int) -> Span:
        return self._bounds(self.box.with_parameter(self.index, rate), digits)

    def at_infinity(self, digits: int) -> Span | None:
        """The limit of the speed, if it is finite."""
        rates = self.box.corner(True)
        if self.edges & {BOTTOM, TOP}:
            return None
        if VERTICAL in self.edges:
            return bounds(sum(rates, fmpq(0)))
        # An infinite diagonal merges its ends. What remains is a ladder with half as many columns.
        near, far = sum(rates[:RISING], fmpq(0)), rates[RISING] + rates[FALLING]
        low, high = self._bounds(Box([far, far, near, fmpq(0), near], range(5)), digits)
        return Span(2 * low, 2 * high)

    def _bounds(self, box: Box, digits: int) -> Span:
        exact = _rational_speed(box.corner(True), box.merged)
        parameters = [bounds(x).low for x in box.parameters]
        return ends(self._speed(parameters, digits)) if exact is None else bounds(exact)

    def solve(self, target: fmpq, digits: int) -> Span:
        rates = self.box.with_parameter(self.index, fmpq(1)).corner(True)
        rail = bool(self.edges & {BOTTOM, TOP})
        idle = not rail and (has_dead_ends(rates) or _rational_speed(rates, False) == 0)
        if idle:
            constant = _shown(self.at(fmpq(0), digits).low)
            raise ValueError(f"the speed is {constant} for every {self.name} rate")
        if self._require_range(target, digits):
            if rail and not any(rates[VERTICAL:]) and len(self.edges) == 1:
                raise ValueError(f"every {self.name} rate up to {_shown(target)} gives this speed")
            return bounds(fmpq(0))
        return _Search(lambda rate, places: self.at(rate, places), target, digits).run()

    def _require_range(self, target: fmpq, digits: int) -> bool:
        """Whether the target is the speed at the rate 0. Raise if no rate gives it."""
        places, most = 15, 4 * digits + target.height_bits() + 100
        while True:
            least, limit = self.at(fmpq(0), places), self.at_infinity(places)
            if least.low == target == least.high and target:
                return True
            if least.high < target and (limit is None or target < limit.low):
                return False
            outside = target < least.low or target <= 0 or (limit and target >= limit.high)
            if outside or places > most:
                break
            places *= 4
        start, stop = (f"{Interval(*x):.{min(places, 60)}}" if x else "" for x in (least, limit))
        start, stop = (_plain(text) for text in (start, stop))
        reach = f"from {start} toward {stop}" if stop else f"from {start} up"
        verdict = "is out of range" if outside else "cannot be told from an end of the range"
        shown = _plain(f"{Interval(target):.{min(places, 60)}}")
        raise ValueError(
            f"the speed {shown} {verdict}: as the {self.name} rate grows, the speed runs {reach}"
        )


class _Search:
    """The root of an increasing function, of which `bounds_at` gives enclosures."""

    def __init__(self, bounds_at: Callable[[fmpq, int], Span], target: fmpq, digits: int) -> None:
        self.bounds_at, self.target, self.goal = bounds_at, target, goal_bits(digits)
        self.below: tuple[fmpq, fmpq] | None = None  # a rate, and an estimate of speed − target
        self.above: tuple[fmpq, fmpq] | None = None
        self.spare = 10  # the digits of the speed, beyond those of the rate

    def run(self) -> Span:
        """Widen to a bracket, halve it to within a factor 2, and then close it by secants."""
        rate, stride = _rounded(self.target, 4), 1
        while not (self.below and self.above):
            self._probe(rate, 8)
            rate, stride = (
                rate * fmpq(2) ** (-stride if self.above else stride),
                stride + 1 + stride // 4,
            )
        recent, slow = [self.below, self.above], 0
        while True:
            low, high = self.below[0], self.above[0]
            known = math.floor(-log2((high - low) / low))
            if known >= self.goal:
                return Span(low, high)
            (first, early), (last, late) = recent[-2:]
            rate = last - late * (last - first) / (late - early) if late != early else low
            if known < 0:
                rate, bits = low * fmpq(2) ** (-known // 2) if known < -1 else (low + high) / 2, 8
            elif slow > 3 or not low <= rate <= high:
                rate, bits = (low + high) / 2, known + 8
            else:
                # A secant gains at most twice the bits of its step. Aim a little past the root.
                bits = int(min(self.goal + 3, max(known + 8, 8 - 3 * log2((rate - last) / last))))
                nudge = rate / fmpq(2) ** bits
                rate += nudge if rate - low < high - rate else -nudge
            recent = [recent[-1], self._probe(_rounded(rate, bits + 4), bits)]
            slow = slow + 1 if 2 * (self.above[0] - self.below[0]) > high - low else 0

    def _probe(self, rate: fmpq, bits: int) -> tuple[fmpq, fmpq]:
        """Place a rate on its side of the root, or else the rates 2**-bits of it to either side."""
        while True:
            digits = bits * 3 // 10 + self.spare
            if point := self._place(rate, digits):
                return point
            nudge = rate / fmpq(2) ** (max(bits, self.goal) + 2)
            digits = max(bits, self.goal) * 3 // 10 + self.spare
            if self._place(rate - nudge, digits) and (point := self._place(rate + nudge, digits)):
                return point
            self.spare *= 2

    def _place(self, rate: fmpq, digits: int) -> tuple[fmpq, fmpq] | None:
        low, high = self.bounds_at(rate, digits)
        if low <= self.target <= high:
            return None
        point = rate, (low + high) / 2 - self.target
        if high < self.target:
            self.below = max(self.below or point, point)
        else:
            self.above = min(self.above or point, point)
        return point


def _rounded(number: fmpq, bits: int) -> fmpq:
    scale = fmpq(2) ** (bits - math.floor(log2(number)))
    return (number * scale).floor() / scale


def _shown(number: fmpq) -> str:
    return str(number) if number.height_bits() < 200 else _plain(f"{Interval(number):.20}")


def _plain(interval: str) -> str:
    """A printed interval, or the one number in it."""
    low, _, high = interval[1:-1].partition(", ")
    return low if low == high else interval


def _rational_speed(rates: list[fmpq], merged: bool) -> fmpq | None:
    """The speed where it is known to be rational; 0 if no path leads forward."""
    bottom, top, vertical, rising, falling = rates
    if merged:
        return sum(rates, fmpq(0))
    if has_dead_ends(rates) or not any(rates[VERTICAL:]):
        return max(bottom, top)
    if not (bottom or top or (vertical and rising and falling)):
        first, second, _ = sorted(rates[VERTICAL:], reverse=True)
        return first * second / (first + second) * (1 if vertical else 2)
    if bottom * top or rising * falling:
        return None
    # One rail, the rungs and one diagonal: each edge of the rail has a detour of two edges.
    rail, diagonal = bottom + top, rising + falling
    return 1 / ((1 - vertical * diagonal / ((rail + vertical) * (rail + diagonal))) / rail)
