"""The quantities on any graph. Those without (H) are paths in a race: Lemma 11."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from flint import fmpq

from ladderfpp._fluctuations import formulas, quick
from ladderfpp._fluctuations.box import BOTTOM, FALLING, RISING, TOP, VERTICAL, Box, between
from ladderfpp._fluctuations.plan import Part, Plan, Planner
from ladderfpp._fluctuations.ranges import enclose
from ladderfpp._interval import Interval, certified, hull
from ladderfpp._kernels.core.ball import gamma, goal_bits, pi
from ladderfpp._kernels.fluctuations.jets import Jet


class Race(NamedTuple):
    """The fastest path, whose edges have the box's two rates in turn."""

    box: Box
    tied: bool  # with a second, disjoint path


def cumulant(box: Box, order: int, digits: int) -> Interval:
    """For an order of at least 2."""
    if order == 2 and (value := quick.variance(box, digits)):
        return certified(value, digits)
    what = "the variance" if order == 2 else f"the cumulant of order {order}"
    races, chain = _shapes(box, what)
    if order > 2 and any(race.tied for race in races):
        raise ValueError(
            f"{what} does not exist where two equally fast paths never meet: that of the passage "
            f"time grows like height^({order}/2)"
        )

    def of_path(tied: bool, first: Jet, second: Jet) -> Jet:
        prec = first.ring.prec
        value = ((1 / first) ** order + (1 / second) ** order).shifted(-1)
        value *= gamma(fmpq(order), prec)
        return value * (1 - 1 / pi(prec)) if tied else value

    parts = [(_closed(partial(of_path, tied), order), path) for path, tied in races]
    parts += [(partial(formulas.cumulant, order, goal_bits(digits)), box)] * chain
    return _over(parts, digits, what, signed=order > 2)


def residual_time(box: Box, digits: int) -> Interval:
    what = "the residual time"
    races, chain = _shapes(box, what)
    of_path = _closed(lambda p, q: (p * p + q * q) / (p * q * (p + q)))
    parts = [(of_path, race.box) for race in races]
    parts += [(partial(formulas.residual_time, goal_bits(digits)), box)] * chain
    return _over(parts, digits, what)


def gradient(box: Box, indices: list[int], digits: int) -> list[Interval]:
    """The speed's derivatives by parameters that are finite, and positive somewhere in the box."""
    what = "the speed's gradient"
    moved = [{edge for edge, k in enumerate(box.wiring) if k == index} for index in indices]
    if box.merged:
        return [Interval(len(edges)) for edges in moved]
    races, chain = _shapes(box, what)
    lows, highs = box.corner(False), box.corner(True)
    if chain:
        if races:
            raise _falls_apart(what)
        slopes = [(partial(formulas.slope, index, goal_bits(digits)), box) for index in indices]
        return enclose(slopes, digits, what)
    if not (highs[BOTTOM] or highs[TOP]):
        by_first, rates = _closed(lambda p, q: 2 * (q / (p + q)) ** 2), races[0].box.parameters
        paths = [Box(rates, (0, 1) if RISING in edges else (1, 0)) for edges in moved]
        return enclose([(by_first, path) for path in paths], digits, what)
    if {BOTTOM, TOP} not in moved and any(race.tied for race in races):
        raise ValueError(
            f"{what} does not exist where equal rails never meet: the speed is max(bottom, top)"
        )
    faster = BOTTOM if lows[BOTTOM] > lows[TOP] else TOP
    return [Interval(int(faster in edges)) for edges in moved]


def has_dead_ends(rates: list[fmpq]) -> bool:
    """Whether the graph is one rail and one other kind of edge, which leads nowhere."""
    return bool(rates[BOTTOM]) != bool(rates[TOP]) and sum(map(bool, rates)) == 2


def _has_chain(rates: list[fmpq]) -> bool:
    """(H) of docs/proofs/general.md."""
    bottom, top, vertical, rising, falling = rates
    sums = bottom + top, rising + falling, bottom + falling, top + rising
    return any(sums) if vertical else all(sums)


def _shapes(box: Box, what: str) -> tuple[list[Race], bool]:
    """The races that occur in the box, and whether (H) holds anywhere in it."""
    lows, highs = box.corner(False), box.corner(True)
    if box.merged:
        return [Race(Box([between(sum(lows, fmpq(0)), sum(highs, fmpq(0)))], (0, 0)), False)], False
    rails = bool(lows[BOTTOM] or lows[TOP])
    if rails and has_dead_ends(highs):
        rail = between(max(lows[:VERTICAL]), max(highs[:VERTICAL]))
        return [Race(Box([rail], (0, 0)), False)], False
    if not rails and sum(map(bool, lows)) < 2:
        raise ValueError(f"{what} does not exist at the least rates, where no path leads forward")
    if _has_chain(lows):
        return [], True

    chain = _has_chain(highs)
    low, high = max(lows[BOTTOM], lows[TOP]), min(highs[BOTTOM], highs[TOP])
    if chain and (low <= high or (highs[RISING] and highs[FALLING])):
        raise _falls_apart(what)
    if not rails:
        diagonals = [between(lows[edge], highs[edge]) for edge in (RISING, FALLING)]
        return [Race(Box(diagonals, (0, 1)), True)], False
    races = [Race(Box([between(low, high)], (0, 0)), True)] if low <= high else []
    if not box.alike(BOTTOM, TOP):
        races += [Race(Box([between(low, max(highs[:VERTICAL]))], (0, 0)), False)]
    return races, chain


def _falls_apart(what: str) -> ValueError:
    return ValueError(
        f"{what} cannot be reached for an interval that starts at 0, where this graph falls apart; "
        "start it above 0"
    )


def _closed(formula: Callable[[Jet, Jet], Jet], order: int = 1) -> Planner:
    def planner(box: Box) -> Plan:
        return Plan(
            lambda ring: formula(*(box.models(ring, fmpq(1))[k] for k in box.wiring)),
            lambda size: size.cost(0, 0, 4 * order.bit_length() + size.prec.bit_length() ** 2 / 4),
            order.bit_length(),
        )

    return planner


def _over(parts: list[Part], digits: int, what: str, signed: bool = False) -> Interval:
    ranges = enclose(parts, digits, what, signed)
    return ranges[0] if len(ranges) == 1 else hull(ranges, digits)
