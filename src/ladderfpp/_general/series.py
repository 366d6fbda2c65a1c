"""The time constant from the double series of exponentials. See docs/proofs/general.md."""

import math

from ladderfpp._general.chain import Chain, ratio, steps_to_gain
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.general import exponentials
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


class Series:
    """The route whose work grows slowly with the digits, and fast as a step h shrinks."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.rate_bits = max(chain.steps).bit_length()
        # The terms first grow by about this many bits, and their sum is as far below the first.
        self.growth = int(1.5 * ratio(chain.weights[chain.slow], chain.steps[0] * chain.steps[1]))

    def time_constant(self, prec: int) -> Ball:
        return self.enclose(prec + self.growth)[0]

    def enclose(self, bits: int) -> tuple[Ball, int]:
        """The time constant and the number of terms, with an error of about 2**-bits in each."""
        chain = self.chain
        constants = chain.leaving, chain.roots, chain.steps, chain.weights
        first, second = (exponentials.sums(*constants, s, bits + self.rate_bits) for s in (0, 1))
        return chain.time_constant(first[:2], second[:2]), first[2] + second[2]

    def sides(self, prec: int) -> list[float]:
        """About how many steps of each kind are taken."""
        return [self._side(kind, prec) for kind in (0, 1)]

    def _side(self, kind: int, prec: int) -> float:
        chain = self.chain
        h, w, (m0, m1) = chain.steps[kind], chain.weights[kind], chain.roots
        if not w:
            return 0
        # Step n divides a term by (μ - m_a) (μ + U_a) / w, which is about n (linear + n square).
        # On every other change of level, μ - m_a is further off by the gap between the two m.
        linear, square = ratio(h * chain.steps[1 - kind], w), ratio(h * h, w)
        gap = kind * ratio(m0 - m1, h)
        return steps_to_gain(
            prec + self.growth,
            lambda n: math.log2((n * n + n * gap) ** 0.5 * (linear + n * square)),
        )

    def terms(self, prec: int) -> float:
        keeps, changes = self.sides(prec)
        return 2 * (1 + keeps + changes + 0.55 * keeps * changes)

    def cost(self, prec: int) -> Cost:
        bits, rate_bits = prec + 2 * self.growth, self.rate_bits
        product = costs.multiplication(min(bits, rate_bits)) * max(1, bits / (rate_bits + 64))
        term = 3e-7 + (bits + rate_bits) * 5e-11 + 0.2 * product
        # Only one generation is held. It is as long as the shorter side of the region.
        sides = self.sides(prec)
        memory = 320 * sides[1] + (1 + min(sides)) * (bits + rate_bits / 4) + 8 * bits
        return Cost(self.terms(prec) * term, memory)
