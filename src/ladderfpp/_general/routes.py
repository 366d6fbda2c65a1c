"""The speed for five free rates, by the route that is estimated to be the cheaper."""

from collections.abc import Sequence

from flint import fmpq

from ladderfpp._general.chain import Chain
from ladderfpp._general.riccati import Riccati
from ladderfpp._general.series import Series
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._work.costs import Cost, cheapest
from ladderfpp._work.precision import Route, refine

_GOOD_ENOUGH = 2e-3  # seconds, below which a second estimate is not worth its time


def speed(rates: Sequence[fmpq], digits: int, inverse: bool) -> Ball:
    """The speed or its inverse, for (bottom, top, vertical, rising, falling) that satisfy (H)."""
    # Lowering the rates by less than the digits can see may save much work.
    kept = goal_bits(digits) + 8
    lowered = [
        _round_down(rate, kept + 1) if rate.height_bits() > kept + 64 else rate for rate in rates
    ]
    chain = Chain(lowered)
    if chain.resonance_bits() > kept + 16:  # step away from it, each rate by a different factor
        lowered = [rate - rate * 3**k / fmpq(2) ** (kept + 9) for k, rate in enumerate(lowered)]
        chain = Chain(lowered)

    def route(prec: int) -> Route:
        cost, solver = choose(chain, prec)
        return cost, lambda: finish(solver.time_constant(prec))

    def finish(value: Ball) -> list[Ball]:
        if lowered != list(rates):
            value = value.widened(value.shifted(-kept))  # docs/proofs/bracket.md, Lemma 1
        return [value if inverse else 1 / value]

    return refine(
        route,
        digits,
        "the speed at these rates",
        advice="; ask for fewer digits, above all if vertical + rising + falling or "
        "vertical + bottom + top is tiny beside the largest rate",
    )[0]


def choose(chain: Chain, prec: int) -> tuple[Cost, Series | Riccati]:
    solvers = (kind(chain) for kind in (Series, Riccati)[: 1 + bool(chain.weights[chain.slow])])
    return cheapest(((solver.cost(prec), solver) for solver in solvers), _GOOD_ENOUGH)


def _round_down(rate: fmpq, bits: int) -> fmpq:
    """A short dyadic r with r <= rate <= r (1 + 2**-bits)."""
    unit = fmpq(2) ** (rate.p.bit_length() - rate.q.bit_length() - bits - 1)
    return (rate / unit).floor() * unit
