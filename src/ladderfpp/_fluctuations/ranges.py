"""The range of a quantity over a box of rates, where it need not be monotone: Lemma 10."""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Span
from ladderfpp._fluctuations.box import Box
from ladderfpp._fluctuations.plan import Part, Plan, Planner, Size
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet, Ring
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

_DEGREES = {1: 12, 2: 6, 3: 4, 4: 3, 5: 3}  # of the Taylor models, by the number of intervals
_EXCESS = fmpq(1, 400)  # of the width, on either side
_EFFORT = 10.0  # estimated seconds, after which an enclosure is no longer tightened
_PATIENCE = 30.0
_BOOKKEEPING = Cost(5e-4)  # of planning one piece, and of reading its model
_ADVICE = "; give narrower ones"


class Piece(NamedTuple):
    """Over the box, the quantity stays in `outer`, and gets down to `low` and up to `high`."""

    box: Box
    outer: Span
    low: fmpq
    high: fmpq


@limits.one_call()
def enclose(parts: Sequence[Part], digits: int, what: str, signed: bool = False) -> list[Interval]:
    """The range of each part. Unless they are `signed`, they are known not to be negative.

    All are covered before any is tightened, and then in turns, so that none uses up the limit.
    """
    middles = [_at_point(planner, box.middle(), digits, what) for planner, box in parts]
    what = f"{what} over these intervals"
    covers = [
        Cover(*part, spare, what) if part[1].spans() else None
        for part, (_, spare) in zip(parts, middles, strict=True)
    ]
    loose = [cover for cover in covers if cover]
    while loose:
        loose = [cover for cover in loose if cover.tighten(digits)]
    return [
        cover.interval(value, digits, signed) if cover else certified(value, digits)
        for cover, (value, _) in zip(covers, middles, strict=True)
    ]


class Cover:
    """Pieces that cover a box, over which the quantity gets down to `low` and up to `high`."""

    def __init__(self, planner: Planner, box: Box, spare: int, what: str) -> None:
        self._planner, self._spare, self._what, self._spent = planner, spare, what, 0.0
        self._by_low: list[Piece] = []  # each with the outermost piece last
        self._by_high: list[Piece] = []
        pieces = self._pieces([box])
        self.low, self.high = pieces[0].low, pieces[0].high
        self._add(pieces)

    def tighten(self, digits: int) -> bool:
        """Split the piece that reaches farthest beyond `low` or `high`, if that is worth it."""
        low, high, lowest, highest = self.low, self.high, self._by_low[-1], self._by_high[-1]
        below, above = low - lowest.outer.low, highest.outer.high - high
        allowed = max((high - low) * _EXCESS, min(abs(low), abs(high)) / fmpq(10) ** digits / 4)
        if max(below, above) <= allowed or self._spent >= _EFFORT:
            return False
        worst = lowest if below > above else highest
        try:
            finer = self._pieces(_halves(worst.box))
        except ValueError:  # the limit on time is reached, and the cover still holds
            return False
        for ranked, key in (self._by_low, _depth), (self._by_high, _height):
            place = bisect_left(ranked, key(worst), key=key)
            del ranked[ranked.index(worst, place)]
        self._add(finer)
        return True

    def interval(self, middle: Ball, digits: int, signed: bool) -> Interval:
        low, high = self._by_low[-1].outer.low, self._by_high[-1].outer.high
        span = low if signed else max(low, fmpq(0)), high
        result = hull([Ball(end, middle.prec) for end in span], digits)
        taken = max(self.high - self.low, ends(abs(middle)).high)
        if low < 0 < high and high - span[0] > 100 * taken:
            raise ValueError(
                f"{self._what} is out of reach: the best enclosure is {result:.3}{_ADVICE}"
            )
        return result

    def _add(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            insort(self._by_low, piece, key=_depth)
            insort(self._by_high, piece, key=_height)
            self.low, self.high = min(self.low, piece.low), max(self.high, piece.high)

    def _pieces(self, boxes: list[Box]) -> list[Piece]:
        """Split the boxes until each has a finite model."""
        pieces, pending, terms = [], deque(boxes), (self._what, _PATIENCE, _ADVICE)
        while pending:
            box = pending.popleft()
            plan = self._planner(box)
            size = _size(plan, box, self._spare)
            cost = plan.cost(size).plus(_BOOKKEEPING)
            limits.require(cost.times(1 + len(pending)), *terms)
            model = limits.run(partial(plan.evaluate, Ring(*size)), cost, *terms)
            self._spent += cost.seconds
            if piece := _piece(box, model):
                pieces.append(piece)
            else:
                pending += _halves(box)
        return pieces


def _depth(piece: Piece) -> fmpq:
    return -piece.outer.low


def _height(piece: Piece) -> fmpq:
    return piece.outer.high


def _at_point(planner: Planner, box: Box, digits: int, what: str) -> tuple[Ball, int]:
    """The value, and the precision that it took beyond the plan's guard."""
    plan = planner(box)
    (value,) = refine(
        lambda prec: (plan.cost(Size(prec)), lambda: plan.evaluate(Ring(prec)).balls()),
        digits,
        what,
        guard=plan.guard,
        may_vanish=True,
        may_cancel=8 * max(rate.height_bits() for rate in box.corner(True)),
    )
    return value, value.prec - plan.guard


def _size(plan: Plan, box: Box, spare: int) -> Size:
    """A narrow box needs only a low degree, and a slow route can afford no other."""
    dimensions = len(box.spans())
    enough = 1 + int((16 + plan.guard) / (box.accuracy() + 1))
    size = Size(spare + plan.guard, dimensions, min(_DEGREES[dimensions], enough))
    while size.degree > 3 and plan.cost(size).seconds > _EFFORT / 4:
        size = size._replace(degree=size.degree - 1)
    return size


def _piece(box: Box, model: Jet) -> Piece | None:
    """What a Taylor model says about the range, if it is finite."""
    constant, *terms = model.balls()
    if not all(ball.is_finite() for ball in (constant, *terms)):
        return None
    monomials = model.ring.exponents[1:]
    outer = ends(constant)
    falls = [False] * len(monomials[0])
    for powers, term in zip(monomials, terms, strict=True):
        low, high = ends(term)
        if any(power % 2 for power in powers):
            low, high = min(low, -high), max(high, -low)
        outer = Span(outer.low + min(low, fmpq(0)), outer.high + max(high, fmpq(0)))
        if sum(powers) == 1:
            falls[powers.index(1)] = term.is_negative()

    def at_corner(negative: list[bool]) -> Span:
        odd = (sum(p for p, n in zip(x, negative, strict=True) if n) % 2 for x in monomials)
        return ends(sum((-x if n else x for x, n in zip(terms, odd, strict=True)), constant))

    return Piece(box, outer, at_corner([not x for x in falls]).high, at_corner(falls).low)


def _halves(box: Box) -> list[Box]:
    """Split the relatively widest interval; near its geometric mean if it is very wide."""
    least = min(rate for rate in box.corner(False) if rate)
    spans = box.spans()
    index = max(spans, key=lambda k: (spans[k].high - spans[k].low) / (spans[k].high + least))
    low, high = spans[index]
    base = low or least
    octaves = (high / base).floor().bit_length()
    middle = base * fmpq(2) ** (octaves // 2) if octaves > 2 else (low + high) / 2
    return [box.with_parameter(index, half) for half in (Span(low, middle), Span(middle, high))]


def ends(ball: Ball) -> Span:
    return Span(*(mantissa * fmpq(2) ** exponent for mantissa, exponent in ball.ends()))
