"""The time constant from the double series of exponentials. See docs/proofs/general.md."""

import math

from ladderfpp._general.chain import Chain, log_ratio, ratio, steps_to_gain
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.general import exponentials
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


class Series:
    """The route whose work grows slowly with the digits, and fast as a step h shrinks."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.rate_bits = max(chain.steps).bit_length()
        # A near resonance makes the terms beyond it larger, and the two series more alike.
        surge = chain.resonance_bits()
        self.cancellation = self._cancellation() + surge
        # The terms must fall by this much more. Lemma 9 divides by m_a, however small.
        self.surplus = surge + max(self.rate_bits - min(chain.roots).bit_length(), 0)

    def time_constant(self, prec: int) -> Ball:
        return self.enclose(prec + self.cancellation)[0]

    def enclose(self, bits: int) -> tuple[Ball, int]:
        """The time constant and the number of terms, with an error of about 2**-bits in each."""
        chain = self.chain
        constants = chain.leaving, chain.roots, chain.steps, chain.weights
        first, second = (exponentials.sums(*constants, s, bits + self.rate_bits) for s in (0, 1))
        return chain.time_constant(first[:2], second[:2]), first[2] + second[2]

    def cost(self, prec: int) -> Cost:
        terms, (keeps, changes) = self.size(prec)
        bits, rate_bits = prec + 1.5 * self.cancellation + self.surplus, self.rate_bits
        product = costs.multiplication(min(bits, rate_bits)) * max(1, bits / (rate_bits + 64))
        term = 5e-7 + (bits + rate_bits) * 5e-11 + 0.2 * product
        # Only one generation is held. It is as long as the shorter side of the region.
        memory = 320 * changes + (1 + min(keeps, changes)) * (bits + rate_bits / 4) + 8 * bits
        return Cost(terms * term, memory)

    def size(self, prec: int) -> tuple[float, tuple[float, float]]:
        """About how many terms both series take, and how many steps of each kind."""
        bits = prec + self.cancellation + self.surplus
        keeps, changes = self._side(0, bits), self._side(1, bits)
        return 2 * (1 + keeps + changes + 0.55 * keeps * changes), (keeps, changes)

    def _side(self, kind: int, bits: int) -> float:
        """The length of the line of one kind from the lesser m, which is the longer series."""
        chain = self.chain
        h, w = chain.steps[kind], chain.weights[kind]
        if not w:
            return 0
        # Step n divides a term by |μ - m_a| (μ + U_a) / w. Take the mean of two steps.
        m, s = min(zip(chain.roots, (0, 1), strict=True))
        even, odd = (log_ratio(m + chain.leaving[a], h) for a in (s, s ^ kind))
        gap, unit = log_ratio(chain.roots[s ^ kind] - m, h), log_ratio(h * h, w)

        def gain(n: float) -> float:
            k = math.log2(n)
            return unit + (k + max(k, gap) + _log_sum(k, even) + _log_sum(k, odd)) / 2

        return steps_to_gain(bits, gain)

    def _cancellation(self) -> int:
        """The bits by which the two vectors M fall short of being independent and of size 1.

        They grow like w / (h H) for the slow kind. The factor is fitted.
        """
        chain = self.chain
        balance = ratio(min(chain.roots), max(chain.roots))
        if chain.slow:
            factor = min(max(0.45 + 0.55 * balance, 10 * balance - 2.4), 2.4, 5.8 - 4 * balance)
        else:
            factor = 1.45 + 1.4 * balance / (1 + balance) ** 2
        bits = int(factor * ratio(chain.weights[chain.slow], chain.steps[0] * chain.steps[1]))
        return bits + bits.bit_length()  # the errors of that many terms add up


def _log_sum(x: float, y: float) -> float:
    """log2(2**x + 2**y)."""
    return max(x, y) + math.log2(1 + 2 ** -abs(x - y))
