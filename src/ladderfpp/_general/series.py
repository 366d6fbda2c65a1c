"""The speed for five free rates, from the double series. See docs/proofs/general.md."""

import math
from collections.abc import Sequence

from flint import fmpq, fmpz

from ladderfpp._kernels.core.ball import Ball, goal_bits
from ladderfpp._kernels.general import exponentials
from ladderfpp._numbers import common_denominator, log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost
from ladderfpp._work.precision import refine


def speed(rates: Sequence[fmpq], digits: int, inverse: bool) -> Ball:
    """The speed or its inverse, for (bottom, top, vertical, rising, falling) as in Lemma 2."""
    # Long rates are cut short, which also keeps a near resonance from being absurdly near.
    kept = goal_bits(digits) + 8
    shortened = [
        _round_down(rate, kept) if rate.height_bits() > kept + 64 else rate for rate in rates
    ]
    series = Series(shortened)

    def evaluate(prec: int) -> list[Ball]:
        value = series.time_constant(prec, prec - series.growth - 16)
        if shortened != list(rates):
            value = value.widened(value.shifted(-kept))  # docs/proofs/bracket.md, Lemma 1
        return [value if inverse else 1 / value]

    return refine(
        evaluate,
        series.cost,
        digits,
        "the speed at these rates",
        guard=16 + 2 * series.growth,
        advice="; the series is long if the digits are many, or if vertical + rising + falling or "
        "vertical + bottom + top is tiny beside the largest rate",
    )[0]


def _round_down(rate: fmpq, bits: int) -> fmpq:
    """A short dyadic r with r <= rate <= r (1 + 2**-bits)."""
    unit = fmpq(2) ** (rate.p.bit_length() - rate.q.bit_length() - bits - 1)
    return (rate / unit).floor() * unit


class Series:
    """The two series of one graph, with time scaled so that the rates are even integers."""

    def __init__(self, rates: Sequence[fmpq]) -> None:
        self.scale = 2 * common_denominator(rate.q for rate in rates)
        bottom, top, self.vertical, rising, falling = ((rate * self.scale).p for rate in rates)
        self.r = (bottom, rising), (falling, top)
        # For keeping the level and for changing it: the step in μ, and the product p r.
        self.kinds = (
            (self.vertical + rising + falling, bottom * top),
            (self.vertical + bottom + top, rising * falling),
        )

        # The constants of Lemma 5.
        roots = self.vertical + rising + top, self.vertical + bottom + falling
        self.least_root = min(roots)
        self.kappa = self.least_root // 2
        weights = bottom * top + rising * falling
        excess = max((max(roots) - step for step, weight in self.kinds if weight), default=0)
        self.threshold = self.kappa + max(excess, 0) + (2 * weights).isqrt() + 1

        # An estimate of the bits by which terms outgrow the first.
        self.growth = int(sum(2 * _ratio(weight.isqrt(), step) for step, weight in self.kinds))

    def time_constant(self, prec: int, cutoff: int) -> Ball:
        """Theorem 7, with terms below 2**-cutoff bounded rather than summed."""
        (defect0, mass0, time0), (defect1, mass1, time1) = (
            self._functionals(start, prec, cutoff) for start in (0, 1)
        )
        mean_step = (defect1 * time0 - defect0 * time1) / (defect1 * mass0 - defect0 * mass1)
        return mean_step * self.scale

    def _functionals(self, start: int, prec: int, cutoff: int) -> tuple[Ball, Ball, Ball]:
        """M_0 - A_0, the mass and the mean step of one series."""
        r = self.r
        masses, times = exponentials.sums(
            r, self.vertical, start, self.kappa, self.threshold, cutoff, prec
        )
        leaving = r[0][0] + r[0][1], r[1][0] + r[1][1]
        mass = masses[0] + masses[1]
        late = (mass - times[0] * leaving[0] - times[1] * leaving[1]) / (leaving[0] + leaving[1])
        arrivals = (times[0] + late) * r[0][0] + (times[1] + late) * r[1][0]
        return masses[0] - arrivals, mass, times[0] + times[1] + late

    def cost(self, prec: int) -> Cost:
        lengths = [self._length(step, weight, prec) for step, weight in self.kinds]
        rate_bits = self.threshold.bit_length()
        product = costs.multiplication(min(prec, rate_bits)) * max(1, prec / (rate_bits + 64))
        term = 3e-7 + (prec + rate_bits) * 5e-11 + 0.2 * product
        memory = lengths[1] * 320 + min(lengths) * (prec + rate_bits / 4) + 8 * prec
        return Cost(2 * math.prod(lengths) * term, memory)

    def _length(self, step: fmpz, weight: fmpz, prec: int) -> float:
        """About how many steps of one kind the series takes."""
        if not weight:
            return 1
        # Past the threshold, term n is smaller than its parent by about (n step)**2 / weight.
        gain = log2(fmpq(step)) - log2(fmpq(weight)) / 2
        fall = 1.0
        while fall * max(1, 2 * (gain + math.log2(fall)) - 3) < prec:
            fall *= 1.3
        return _ratio(max(self.threshold - self.least_root, fmpz(0)), step) + fall


def _ratio(numerator: fmpz, denominator: fmpz) -> float:
    return costs.power_of_two(log2(fmpq(numerator)) - log2(fmpq(denominator)))
