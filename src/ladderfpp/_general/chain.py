"""The chain of the lag between the rows, for five exact rates. See docs/proofs/general.md."""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from flint import fmpq, fmpz

from ladderfpp._kernels.core.ball import Ball
from ladderfpp._numbers import common_denominator
from ladderfpp._work import costs

_ENDLESS = 1e30  # steps

Boundary: TypeAlias = tuple[Sequence[Ball], Sequence[Ball]]  # (M_0, M_1) and (L_0, L_1)


class Chain:
    """Its constants, with time scaled so that the rates are integers. (H) must hold."""

    def __init__(self, rates: Sequence[fmpq]) -> None:
        self.scale = common_denominator(rate.q for rate in rates)
        bottom, top, vertical, rising, falling = ((rate * self.scale).p for rate in rates)
        self.vertical = vertical
        self.r = (bottom, rising), (falling, top)
        self.leaving = bottom + rising, falling + top  # U_a
        self.roots = vertical + rising + top, vertical + bottom + falling  # m_c
        # h and w, for a step that keeps the row and for one that changes it.
        self.steps = vertical + rising + falling, vertical + bottom + top
        self.weights = bottom * top, rising * falling
        self.slow = int(self.steps[1] < self.steps[0])  # the kind with the smaller h

    def time_constant(self, first: Boundary, second: Boundary) -> Ball:
        """From two independent vectors M, each with L = Ψ(0) M: Theorem 3 of riccati.md."""
        (mass0, defect0, time0), (mass1, defect1, time1) = self._step(*first), self._step(*second)
        mean_step = (defect1 * time0 - defect0 * time1) / (defect1 * mass0 - defect0 * mass1)
        return mean_step * self.scale

    def _step(self, masses: Sequence[Ball], times: Sequence[Ball]) -> tuple[Ball, Ball, Ball]:
        """M_0 + M_1, M_0 - A_0 and the mean step τ: Lemma 2."""
        r, leaving = self.r, self.leaving
        mass = masses[0] + masses[1]
        late = (mass - times[0] * leaving[0] - times[1] * leaving[1]) / (leaving[0] + leaving[1])
        arrivals = (times[0] + late) * r[0][0] + (times[1] + late) * r[1][0]
        return mass, masses[0] - arrivals, times[0] + times[1] + late

    def resonance_bits(self) -> int:
        """About how many bits a term gains where μ is near the other m_c, but not equal to it."""
        h, gap, bits = self.steps[self.slow], abs(self.roots[0] - self.roots[1]), 0
        for fast in (0, 1) if self.weights[1 - self.slow] else (0,):  # the gap is below h + H
            rest = gap - fast * self.steps[1 - self.slow]
            slow = max((2 * rest + h) // (2 * h), fmpz(0)) if self.weights[self.slow] else 0
            if (slow if self.slow else fast) % 2 and (detuning := rest - slow * h):
                bits = max(bits, h.bit_length() - detuning.bit_length())
        # A change of row lies on the way there, and may itself be weak.
        weak = (self.steps[0] * self.steps[1]).bit_length() - self.weights[1].bit_length()
        return max(bits - max(weak, 0), 0)

    def bits_below_speed(self, rate: fmpz) -> int:
        """About how many bits an error in a time of 1 / rate costs the time constant."""
        (bottom, rising), (falling, top) = self.r
        pace = max(bottom, top, sorted([self.vertical, rising, falling])[1])
        return max(pace.bit_length() - rate.bit_length(), 0)


def log_ratio(numerator: fmpz, denominator: fmpz) -> float:
    """An estimate of log2 of the quotient, which is not negative."""
    return math.log2(int(numerator)) - math.log2(int(denominator)) if numerator else -math.inf


def ratio(numerator: fmpz, denominator: fmpz) -> float:
    """An estimate of the quotient, which neither overflows nor vanishes."""
    return costs.power_of_two(log_ratio(numerator, denominator))


def steps_to_gain(total: float, gain: Callable[[float], float]) -> float:
    """About the n at which gain(1) + ... + gain(n) reaches the total, for a gain that rises."""
    n = 0.0
    while n < _ENDLESS:
        stride = 2 + n / 2
        rate = gain(n + (stride + 1) / 2)
        if rate > 0 and stride * rate >= total:
            return n + max(total, 0) / rate
        n, total = n + stride, total - stride * rate
    return n
