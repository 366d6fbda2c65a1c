"""Across sizes and digits, the estimate of each route stays near the work that is counted.

Work is counted in the operations that the kernels were asked for, at the lengths that their numbers
really had, and priced as `costs` prices one product. No clock is read.
"""

import math
import random
from dataclasses import dataclass

import flint
import pytest
from oracles import EFFORT

from ladderfpp import Recurrence
from ladderfpp._kernels.recurrence.integers import Integers
from ladderfpp._kernels.recurrence.product import run_steps
from ladderfpp._recurrence import listing, powering, stretch
from ladderfpp._work import limits
from ladderfpp._work.costs import multiplication

NEGLIGIBLE = 3e-4  # seconds
NEAR = 10


def length(ball):
    return ball.to_arb().bits()


def product(long, short):
    """A long number is multiplied piece by piece."""
    piece = max(min(long, short), 1000)
    return 2e-8 + (multiplication(piece) - 5e-8) * long / piece * min(1, (short + 64) / 1000)


def tree_work(polynomials, radii, start, first, stop, prec):
    """Level by level, with the lengths of the products of the last 1, 2, 4, ... steps."""
    rows, steps = start.rows, stop - first
    identity = Integers([[0] * i + [1] for i in range(rows)], rows)

    def bits(count):
        matrix = run_steps(polynomials, radii, identity, stop - count, stop, prec)
        return max(length(ball) for row in matrix for ball in row)

    size, count = bits(1), 1
    work = steps * (rows + 1) * polynomials.length * (1e-9 + size * 2e-11)
    while count < steps:
        # Short steps share a word, and long numbers share transforms.
        pair = multiplication(size) / (1 + math.log2(1 + size / 4000))
        work += steps / count / 2 * rows**3 * pair * (1 if radii else min(1, size / 500))
        count *= 2
        size = bits(count) if 8 * count < steps else min(2 * size, prec)
    return work


@pytest.fixture
def ledger(monkeypatch):
    """The estimates of a call, and its counted work."""
    estimates, work = [], []

    def spy(module, name, count):
        function = getattr(module, name)

        def counted(*arguments):
            result = function(*arguments)
            work.append(count(result, *arguments))
            return result

        monkeypatch.setattr(module, name, counted)

    def listed(_, terms, polynomials, base, first, count, whole):
        order, before, terms = polynomials.rows - 2, terms[first - 1], terms[first:]
        whole = all(term.q == 1 for term in terms)
        step = max(1, (terms[-1].height_bits() - before.height_bits()) / len(terms))
        return sum(
            5e-8
            + (order + 1) * product(bits := term.height_bits(), step) * (1 if whole else 4)
            + (0 if whole or base or order == 1 else 10 * multiplication(bits))
            for term in terms
        )

    def halved(balls, series, ones, n, prec):
        bits, products = max(map(length, balls)), 2 * len(balls) ** 2
        if all(ball.to_arb().is_exact() for ball in balls):  # the lengths doubled
            return products * sum(multiplication(bits >> i) for i in range(n.bit_length()))
        return products * n.bit_length() * multiplication(bits)

    def exact_term(modulus, initial, n, watch, function=powering.exact_term):
        def watched(m, bits):
            work.append(len(initial) * multiplication(bits))
            watch(m, bits)

        return function(modulus, initial, n, watched)

    def gcd(integers):
        return 10 * multiplication(max(integer.bit_length() for integer in integers))

    spy(stretch, "run_steps", lambda _, *arguments: tree_work(*arguments))
    spy(stretch, "primitive", lambda _, state: gcd(state))
    spy(stretch, "lowest_terms", lambda _, x, powers: gcd([base for base, _ in powers]))
    spy(stretch, "quotient", lambda ball, x, y, prec: 2 * product(length(ball), length(y)))
    spy(listing, "extend_terms", listed)
    spy(powering, "weights", halved)
    monkeypatch.setattr(powering, "exact_term", exact_term)
    require = limits.require

    def record(cost, *others):
        estimates.append(cost.seconds)
        require(cost, *others)

    monkeypatch.setattr(limits, "require", record)
    return estimates, work


@dataclass
class Case:
    order: int
    bits: int
    size: int  # of a coefficient, which has so many bits
    digits: int
    effort: float

    def ball(self):
        with flint.ctx.workprec(4 * self.digits + 200):
            return flint.arb(2).sqrt()

    def constant(self, coefficient=None):
        return Recurrence([coefficient or self.size] * self.order, range(1, self.order + 1))

    def varying(self, constant=1, leading=1):
        return Recurrence([[constant, self.size]] * self.order, [1] * self.order, leading=leading)

    def steps(self, total_bits):
        return int(total_bits * self.effort / self.order**2 / (self.bits + 16)) + 20

    def count(self, total_bits):
        return 10 + math.isqrt(self.steps(total_bits * self.order / (1 + self.bits / 200)))

    def far(self):
        return int(1e18 * self.effort**9)


ROUTES = {
    "term by powers": lambda c: c.constant().term(c.steps(3e7 * c.order)),
    "term by trees": lambda c: c.varying().term(c.steps(6e6)),
    "term by trees and gcds": lambda c: c.varying(leading="n + 1").term(c.steps(3e6)),
    "whole terms": lambda c: c.varying().terms(c.count(1e9)),
    "terms over a power": lambda c: c.varying(leading=7 * c.size + 1).terms(c.count(1e8)),
    "terms over a product": lambda c: c.varying(leading="2n + 1").terms(c.count(2e7)),
    "bounds by halving": lambda c: c.constant().bounds(c.far(), c.digits),
    "bounds by halving, in balls": lambda c: c.constant(c.ball()).bounds(c.far(), c.digits),
    "bounds by a tree": lambda c: c.varying().bounds(c.steps(2e7), c.digits),
    "bounds by a tree, in balls": lambda c: c.varying(c.ball()).bounds(
        c.steps(2e6 / (1 + c.digits / 300)), c.digits
    ),
}


@pytest.mark.parametrize("route", ROUTES)
def test_estimates_stay_near_the_counted_work(route, ledger):
    generator, (estimates, work), weighed = random.Random(route), ledger, 0
    for _ in range(cases := 10 * EFFORT):
        bits, digits = int(2 * 1500 ** generator.random()), int(10 * 3000 ** generator.random())
        order, effort = generator.choice([1, 2, 2, 3, 6]), 20 ** -generator.random()
        case = Case(order, bits, generator.getrandbits(bits) + 2, digits, effort)
        estimates.clear()
        work.clear()
        ROUTES[route](case)
        ratio = (max(estimates) + NEGLIGIBLE) / (sum(work) + NEGLIGIBLE)
        assert 1 / NEAR < ratio < NEAR, case
        weighed += sum(work) > NEGLIGIBLE
    assert weighed >= cases // 3
