"""The time constant when one of the two steps h is small. See docs/proofs/riccati.md.

The term of the Riccati equation that has the large step dies within a layer. Beyond it the solution
is a continued fraction, and within it nothing is stiff, so a few Taylor steps cross it.
"""

import math
from typing import NamedTuple, TypeAlias

from flint import fmpq

from ladderfpp._general.chain import Chain, log_ratio, ratio, steps_to_gain
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.general.riccati import continued_fraction, taylor_step
from ladderfpp._numbers import log2
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost

Matrix: TypeAlias = tuple[Ball, ...]  # the entries 00, 01, 10 and 11

_ENTRIES = (0, 0), (0, 1), (1, 0), (1, 1)
_REACH = 6  # the radius of each Taylor step's disc, in lengths of that step
_LN2 = math.log(2)


class Step(NamedTuple):
    """From the lag `start` down to `end`, in units of 1 / H."""

    start: fmpq
    end: fmpq
    terms: int
    prec: int


class Riccati:
    """The route for a chain whose slow weight is positive."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.slow = slow = chain.slow
        self.h, self.fast_step = chain.steps[slow], chain.steps[1 - slow]
        self.w, self.fast_weight = chain.weights[slow], chain.weights[1 - slow]

    def time_constant(self, prec: int) -> Ball:
        return self.enclose(*self.plan(prec))

    def plan(self, prec: int) -> tuple[int, list[Step], int]:
        """The arguments of `enclose` that should give about this many bits."""
        prec += self.chain.bits_below_speed(
            min(self.chain.leaving)
        )  # Ψ_as is known to within 1 / U_a
        if not self.slow:  # between equal rails, the row changes about once in `depth` columns
            prec += self.depth(prec).bit_length()
        depth = self.depth(prec)
        return depth, self.layer(prec), prec + max(depth.bit_length() + 4, 16)

    def enclose(self, depth: int, layer: list[Step], prec: int) -> Ball:
        """The time constant, from any even depth and any steps that lead down to the lag 0."""
        returns = self.far_field(layer[0].start if layer else fmpq(0), depth, prec)
        for step in layer:
            returns = _transported(returns, *self.transfer(step))
        psi = [x / self.chain.leaving[a] for x, (a, _) in zip(returns, _ENTRIES, strict=True)]
        one, zero = Ball(1, prec), Ball(0, prec)
        return self.chain.time_constant(((one, zero), psi[::2]), ((zero, one), psi[1::2]))

    def far_field(self, lag: fmpq, depth: int, prec: int) -> Matrix:
        """U_a Ψ_as at the lag: Lemma 6 without the fast term, and Lemma 4 for that term."""
        chain, slow = self.chain, self.slow
        root = (self.w * Ball(-lag * self.h / self.fast_step, prec).exp()).root(2)
        last = tuple((root * bound).union(0) for bound in self._ceiling(prec))
        diagonals = tuple(
            (chain.leaving[a ^ (slow & odd)] + chain.roots[a]) / root for odd, a in _ENTRIES
        )
        psi = continued_fraction(last, diagonals, self.h / root, bool(slow), depth, prec)
        error = Ball(-lag, 64).exp() * self._fast_share()
        return tuple(
            (entry / root * chain.leaving[a]).widened(error)
            for entry, (a, _) in zip(psi, _ENTRIES, strict=True)
        )

    def _ceiling(self, prec: int) -> Matrix:
        """S of Lemma 5."""
        (bottom, rising), (falling, top) = self.chain.r
        one = Ball(1, prec)
        if not self.slow:
            return one / max(bottom, top), 0 * one, 0 * one, one / max(bottom, top)
        q = one / (rising + falling + Ball(rising**2 + falling**2, prec).root(2))
        return one / rising - q, q, q, one / falling - q

    def _fast_share(self) -> fmpq:
        """ε of Lemma 4."""
        leaving, roots = self.chain.leaving, self.chain.roots
        if not self.fast_weight:
            return fmpq(0)
        return max(
            fmpq(
                self.fast_weight * leaving[c ^ self.slow],
                leaving[1 - c ^ self.slow] * (roots[c] * leaving[c ^ self.slow] - self.w),
            )
            for c in (0, 1)
        )

    def transfer(self, step: Step) -> list[Matrix]:
        """The four blocks of Φ, with the remainder of Lemma 7."""
        chain, prec = self.chain, step.prec
        start = Ball(step.start / self.fast_step, prec)
        length = Ball((step.start - step.end) / self.fast_step, prec)
        weights = [w * (start * -h).exp() for w, h in zip(chain.weights, chain.steps, strict=True)]
        blocks = taylor_step(
            tuple(length * m for m in chain.roots),
            tuple(length * u for u in chain.leaving),
            tuple(length * weights[c ^ a] / chain.leaving[a] for c, a in _ENTRIES),
            tuple(length * chain.steps[c ^ a] for c, a in _ENTRIES),
            step.terms,
            prec,
        )
        radius = Ball(length, 64) * _REACH
        beyond = radius - Ball(start, 64)
        slow = radius * 2 * max(*chain.roots, *chain.leaving) * (beyond.union(0) * self.h).exp()
        fast = (beyond * self.fast_step).exp() * self.fast_weight / min(chain.leaving)
        error = 2 * (slow + fast / self.fast_step).exp() / Ball(_REACH, 64) ** step.terms
        return [tuple(entry.widened(error) for entry in block) for block in blocks]

    def depth(self, prec: int) -> int:
        """An even depth at which the continued fraction should have forgotten its start."""
        chain, w, h = self.chain, self.w, self.h
        sums = [u + m for u, m in zip(chain.leaving, chain.roots, strict=True)]
        c0, c1 = sums if self.slow else [min(sums)] * 2
        # Step n gains 2 asinh √(x / skew), where x = (c0 + n h) (c1 + n h) / 4 w - 1.
        x0, x1, x2 = (ratio(x, 4 * w) for x in (c0 * c1 - 4 * w, (c0 + c1) * h, h * h))
        skew = ratio(2 * (c0 * c0 + c1 * c1), (c0 + c1) ** 2)
        clamped = max(log_ratio(c0 * c1, 4 * w) - 200, 0) * _LN2  # what `ratio` cut from x0

        def gain(n: float) -> float:
            return clamped + 2 * math.asinh(math.sqrt((x0 + n * (x1 + n * x2)) / skew))

        depth = steps_to_gain(prec * _LN2, gain)
        return 2 * math.ceil(0.51 * depth) + 2  # 2% more, for the coarse strides

    def layer(self, prec: int) -> list[Step]:
        """Steps that shrink toward the lag 0, so that their discs all end a margin beyond it."""
        chain, unit = self.chain, self.fast_step
        width = (prec + log2(self._fast_share())) * _LN2
        if width <= 0:
            return []
        strength = ratio(self.fast_weight, min(chain.leaving) * unit)
        margin = min(math.log(8 / strength), ratio(unit, 8 * self.h))
        count = math.ceil(math.log1p(width / margin) / -math.log1p(-1 / _REACH))
        factor, spacing = fmpq(_REACH, _REACH - 1), _REACH / (_REACH - 1)
        margin = width / (spacing**count - 1)
        lags = [(factor**k - 1) * math.ceil(margin * 2**16) / 2**16 for k in range(count + 1)]
        norm = ratio(2 * max(*chain.roots, *chain.leaving), unit)
        norm *= math.exp(margin * ratio(self.h, unit))
        steps = []
        for k in range(count, 0, -1):
            growth = norm * margin * spacing**k / _LN2  # in bits, across the disc
            bits = prec + 1.5 * growth / _REACH + 4
            terms = (bits + growth + strength * math.exp(margin) / _LN2) / math.log2(_REACH)
            steps.append(Step(lags[k], lags[k - 1], math.ceil(terms), int(bits + growth / _REACH)))
        return steps

    def cost(self, prec: int) -> Cost:
        depth, layer, prec = self.plan(prec)
        # If P = I the fraction is diagonal, and half the work is on zeros.
        seconds = 1e-4 + depth * (1 + self.slow) * (2e-7 + 3 * costs.multiplication(prec))
        memory = 16 * prec
        for step in layer:
            product = 1.2e-8 + 0.15 * costs.multiplication(step.prec)
            seconds += 1e-4 + step.terms * (3e-6 + 8 * step.terms * product)
            memory = max(memory, step.terms * (400 + step.prec))
        return Cost(seconds, memory)


def _transported(x: Matrix, gg: Matrix, gf: Matrix, fg: Matrix, ff: Matrix) -> Matrix:
    """(Fg + FF x) / (gg + gF x), written so that each x pulls the same way and no radius swells."""
    through = _inverse(gg)
    back = _product(through, gf)
    p, q, r, s = _product(back, x)
    bounces = _product(x, _inverse((1 + p, q, r, 1 + s)))
    onward = tuple(a - b for a, b in zip(ff, _product(fg, back), strict=True))
    total = tuple(a + b for a, b in zip(fg, _product(onward, bounces), strict=True))
    return _product(total, through)


def _product(x: Matrix, y: Matrix) -> Matrix:
    return tuple(x[2 * i] * y[j] + x[2 * i + 1] * y[2 + j] for i, j in _ENTRIES)


def _inverse(x: Matrix) -> Matrix:
    """By elimination, as in the kernel."""
    right, below = -x[1] / x[3], -x[2] / x[3]
    corner = 1 / (x[0] + right * x[2])
    return corner, corner * right, below * corner, 1 / x[3] + below * corner * right
