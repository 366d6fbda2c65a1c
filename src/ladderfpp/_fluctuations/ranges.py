"""The range of a quantity over a box of rates, where it need not be monotone: Lemma 10."""

from collections import deque
from functools import partial
from typing import NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Span
from ladderfpp._fluctuations.box import Box
from ladderfpp._fluctuations.plan import Plan, Planner, Size
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Jet, Ring
from ladderfpp._work import limits
from ladderfpp._work.precision import refine

_DEGREES = {1: 12, 2: 6, 3: 4, 4: 3, 5: 3}  # of the Taylor models, by the number of intervals
_EXCESS = fmpq(1, 400)  # of the width, on either side
_EFFORT = 10.0  # estimated seconds, after which an enclosure is no longer tightened
_PATIENCE = 30.0
_ADVICE = "; give narrower ones"


class Piece(NamedTuple):
    """Over the box, the quantity stays in `outer`, and gets down to `low` and up to `high`."""

    box: Box
    outer: Span
    low: fmpq
    high: fmpq


def enclose(planner: Planner, box: Box, digits: int, what: str, signed: bool = False) -> Interval:
    """Unless the quantity is `signed`, it is known not to be negative."""
    value, spare = _at_point(planner, box.middle(), digits, what)
    if not box.spans():
        return certified(value, digits)

    what = f"{what} over these intervals"
    pieces, spent = _cover(planner, [box], spare, what)
    while spent < _EFFORT and (worst := _loosest(pieces, digits)):
        try:
            finer, seconds = _cover(planner, _halves(worst.box), spare, what)
        except ValueError:  # the limit on time is reached, and the last cover still holds
            break
        pieces.remove(worst)
        pieces, spent = pieces + finer, spent + seconds

    low, high = min(x.outer.low for x in pieces), max(x.outer.high for x in pieces)
    span = low if signed else max(low, fmpq(0)), high
    result = hull([Ball(end, value.prec) for end in span], digits)
    taken = max(x.high for x in pieces) - min(x.low for x in pieces)
    if low < 0 < high and high - span[0] > 100 * max(taken, ends(abs(value)).high):
        raise ValueError(f"{what} is out of reach: the best enclosure is {result:.3}{_ADVICE}")
    return result


def _cover(planner: Planner, boxes: list[Box], spare: int, what: str) -> tuple[list[Piece], float]:
    """Split the boxes until each has a finite model. Also the estimated seconds that it took."""
    pieces, pending, spent = [], deque(boxes), 0.0
    while pending:
        plan = planner(pending[0])
        size = _size(plan, pending[0], spare)
        cost = plan.cost(size)
        limits.require(cost.times(len(pending)), what, _PATIENCE, _ADVICE)
        model = limits.run(partial(plan.evaluate, Ring(*size)), cost, what, _PATIENCE, _ADVICE)
        box, spent = pending.popleft(), spent + cost.seconds
        if piece := _piece(box, model):
            pieces.append(piece)
        else:
            pending += _halves(box)
    return pieces, spent


def _at_point(planner: Planner, box: Box, digits: int, what: str) -> tuple[Ball, int]:
    """The value, and the precision that it took beyond the plan's guard."""
    plan = planner(box)
    (value,) = refine(
        lambda prec: (plan.cost(Size(prec)), lambda: plan.evaluate(Ring(prec)).balls()),
        digits,
        what,
        guard=plan.guard,
        may_vanish=True,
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


def _loosest(pieces: list[Piece], digits: int) -> Piece | None:
    """The piece that reaches farthest beyond the values known to be taken, if that matters."""
    low, high = min(x.low for x in pieces), max(x.high for x in pieces)

    def excess(piece: Piece) -> fmpq:
        return max(low - piece.outer.low, piece.outer.high - high)

    worst = max(pieces, key=excess)
    allowed = max((high - low) * _EXCESS, min(abs(low), abs(high)) / fmpq(10) ** digits / 4)
    return worst if excess(worst) > allowed else None


def _halves(box: Box) -> list[Box]:
    """Split the relatively widest interval; near its geometric mean if it is very wide."""
    floor = min(rate for rate in box.corner(False) if rate)
    spans = box.spans()
    index = max(spans, key=lambda k: (spans[k].high - spans[k].low) / (spans[k].high + floor))
    low, high = spans[index]
    octaves = (high / low).floor().bit_length() if low else 0
    middle = low * fmpq(2) ** (octaves // 2) if octaves > 2 else (low + high) / 2
    return [box.with_parameter(index, half) for half in (Span(low, middle), Span(middle, high))]


def ends(ball: Ball) -> Span:
    return Span(*(mantissa * fmpq(2) ** exponent for mantissa, exponent in ball.ends()))
