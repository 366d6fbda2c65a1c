"""The speed for five free rates, by the route that is estimated to be the cheaper."""

from collections.abc import Sequence

from flint import fmpq

from ladderfpp._general.chain import Chain
from ladderfpp._general.riccati import Riccati
from ladderfpp._general.series import Series
from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine

_HARMLESS = 32  # bits of cancellation, below which the series always wins


def speed(rates: Sequence[fmpq], digits: int, inverse: bool) -> Ball:
    """The speed or its inverse, for (bottom, top, vertical, rising, falling) that satisfy (H)."""
    # Long rates are cut short, which also keeps a near resonance from being absurdly near.
    kept = goal_bits(digits) + 8
    shortened = [
        _round_down(rate, kept) if rate.height_bits() > kept + 64 else rate for rate in rates
    ]
    chain = Chain(shortened)
    plans: dict[int, Series | Riccati] = {}

    def cost(prec: int) -> Cost:
        estimate, plans[prec] = cheapest(chain, prec)
        return estimate

    def evaluate(prec: int) -> list[Ball]:
        value = plans[prec].time_constant(prec)
        if shortened != list(rates):
            value = value.widened(value.shifted(-kept))  # docs/proofs/bracket.md, Lemma 1
        return [value if inverse else 1 / value]

    return refine(
        evaluate,
        cost,
        digits,
        "the speed at these rates",
        advice="; ask for fewer digits, above all if vertical + rising + falling or "
        "vertical + bottom + top is tiny beside the largest rate",
    )[0]


def cheapest(chain: Chain, prec: int) -> tuple[Cost, Series | Riccati]:
    series = Series(chain)
    cost = series.cost(prec)
    if series.cancellation > _HARMLESS:
        riccati = Riccati(chain)
        if (other := riccati.cost(prec)) < cost:
            return other, riccati
    return cost, series


def _round_down(rate: fmpq, bits: int) -> fmpq:
    """A short dyadic r with r <= rate <= r (1 + 2**-bits)."""
    unit = fmpq(2) ** (rate.p.bit_length() - rate.q.bit_length() - bits - 1)
    return (rate / unit).floor() * unit
