"""Unequal rails with no diagonals."""

import math
import random
from fractions import Fraction

import mpmath
import pytest
from oracles import EFFORT, assert_agree, assert_encloses, mp, precise, to_fmpq

from ladderfpp import Ladder
from ladderfpp._general import rails
from ladderfpp._interval import certified
from ladderfpp._kernels.symmetric.flux import rails_speed
from ladderfpp._kernels.symmetric.three_term import gap_ratio
from ladderfpp._symmetric.step_costs import rails_depth


def speed(rates, digits, inverse=False):
    return certified(rails.speed(*(to_fmpq(Fraction(x)) for x in rates), digits, inverse), digits)


def chain_speed(bottom, top, vertical, size):
    """From the intensity matrix of the signed front, cut off at ±size."""
    rate = {1: mp(Fraction(bottom)), -1: mp(Fraction(top))}
    flows = mpmath.zeros(2 * size + 1)
    for side in 1, -1:
        for n in range(size + 1):
            moves = [(n + 1, rate[side])] * (n < size) + [(n - 1, rate[-side])] * (n > 0)
            for target, flow in moves + [(k, mp(Fraction(vertical))) for k in range(n)]:
                flows[size + side * target, size + side * n] += flow
                flows[size + side * n, size + side * n] -= flow
    flows[0, :] = mpmath.ones(1, 2 * size + 1)
    law = mpmath.lu_solve(flows, mpmath.unitvector(2 * size + 1, 1))
    return rate[1] * sum(law[size:]) + rate[-1] * sum(law[: size + 1])


def fraction_speed(rates, digits):
    """From the continued fraction for ψ, with the steps that it takes to settle."""
    with precise(2 * digits):
        bottom, top, vertical = (mp(Fraction(x)) for x in rates)
        value, steps = None, 1
        while True:
            psi = 0
            for n in range(steps, 0, -1):
                psi = 1 / (bottom + top + n * vertical - bottom * top * psi)
            w = bottom * top
            value, last = (bottom + top - 2 * w * psi) / (1 - w * psi**2), value
            if last and abs(value / last - 1) < mpmath.mpf(10) ** (-digits - 15):
                return value
            steps *= 2


@pytest.mark.parametrize("rates", [(1, 2, 3), (5, 1, 9), (0.3, 0.7, 1.1)])
def test_against_the_intensity_matrix(rates):
    with precise(20):
        assert_encloses(speed(rates, 20), chain_speed(*rates, 22), 20)


@pytest.mark.parametrize("q", [3, 2**58 + 1], ids=["integers", "balls"])
@pytest.mark.parametrize("depth", [1, 2, 5, 20])
def test_the_bracket_holds_at_every_depth(q, depth):
    """At these depths the truncation error is all that there is."""
    b, u, true_gap = Fraction(1, q), 4, Fraction(0)
    for n in range(200, 0, -1):
        true_gap = 1 - u / (u + n * b + true_gap)
    gap = certified(gap_ratio(1, to_fmpq(b), 1, 300, depth, (u - 1) * q), 15)
    error = (gap.lower + gap.upper) / 2 - true_gap
    assert 0 < error < (gap.upper - gap.lower) / 2 < error * 30 * (depth + 1)


def test_weak_rungs():
    expected = Fraction("2.000000000007999792006615734")
    assert abs(speed((1, 2, "1e-6"), 30).lower - expected) < Fraction(1, 10**27)
    assert_encloses(speed((1, 2, "1e-5000"), 100), Fraction(2), 100)


def test_rates_of_every_size_and_length():
    generator = random.Random(1)
    for _ in range(80 * EFFORT):
        spread, length = generator.choice([2, 20, 150, 900]), generator.choice([3, 53, 400])
        rates = [
            Fraction(2) ** generator.randint(-spread, spread)
            * Fraction(generator.getrandbits(length) + 1, generator.getrandbits(length) + 1)
            for _ in range(3)
        ]
        digits = int(10 ** generator.uniform(0, 2.7))
        expected = fraction_speed(rates, digits)
        assert_encloses(speed(rates, digits), expected, digits)
        with precise(digits):
            assert_encloses(speed(rates, digits, True), 1 / expected, digits)


@pytest.mark.parametrize(("vertical", "digits"), [("1e-9", 15), ("7/10", 13_000), (0.3, 500)])
def test_equal_rails_are_the_ladder(vertical, digits):
    assert_agree([speed((3, 3, vertical), digits), Ladder(vertical, 3).speed(digits)], digits)


@pytest.mark.parametrize("u", ["1", "1.0001", "1.02", "2", "1e9", "1e30", "1e31", "1e200"])
def test_the_cost_follows_the_depth(u):
    for b in "1e-8", "1e-3", "1", "1e12", "1e30", "1e300":
        for prec in 60, 3000:
            fast, rung = (to_fmpq(Fraction(x)) for x in (u, b))
            assert rails_speed(fast, fast / fast, rung, prec, False, False).accuracy() > prec - 4
            total, gap, steps = mpmath.mpf(1), 1, 0
            root, c = mpmath.sqrt(mp(Fraction(u))), mp(Fraction(b))
            estimate = rails_depth(fast, rung, prec)
            while 2 * mpmath.mag(total) < prec and estimate < 2000:
                steps += 1
                gap = (gap + steps * c * total) / root
                total = gap + root * total
            assert estimate >= 2000 or steps / 2 <= math.ceil(estimate) <= 3 * steps + 1


def test_hopeless_rungs_are_refused():
    with pytest.raises(ValueError, match="rungs this weak"):
        speed((1, 1 + Fraction(1, 10**30), "1e-60"), 15)
