"""Work follows the growth of the solution: slow growth is answered, fast growth refused early."""

import math
import random

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly
from oracles import EFFORT, assert_encloses

from ladderfpp import Interval, Recurrence
from ladderfpp._recurrence.forecast import Forecast

HUGE = 10**18


def from_roots(characteristic, initial):
    return Recurrence([-x for x in characteristic.coeffs()[-2::-1]], initial)


def sum_of_powers(exponent, n):
    bernoulli = fmpq_poly.bernoulli_poly(exponent + 1)
    return (bernoulli(n + 1) - bernoulli(0)) / (exponent + 1)


@pytest.mark.parametrize(
    ("recurrence", "expected"),
    [
        (Recurrence([[2], [-1]], [0, 1]), HUGE),
        (Recurrence([1, -1], [0, 1]), -1),
        (Recurrence([1], [0], inhomogeneous="n^3"), (HUGE * (HUGE + 1) // 2) ** 2),
        (Recurrence([4, -2], ["1/3", "2/3"], leading=2), fmpq(HUGE + 1, 3)),
        (Recurrence(["2n", "-n"], [0, 1], leading="n"), HUGE),
        (Recurrence([3, -2], [5, 5]), 5),  # beside the solution 2^n
        (Recurrence(["3/2", "-1/2"], [5, 5]), 5),
        (Recurrence([3], [-3], inhomogeneous="4n"), -2 * HUGE - 3),
        (Recurrence([7, 9], [0, 0]), 0),
        (Recurrence([0, 0], [1, 2]), 0),
        (Recurrence([0] * 998 + [1], range(999)), HUGE % 999),
        (Recurrence([1], [0], inhomogeneous=fmpz_poly([0, 1]) ** 80), sum_of_powers(80, HUGE)),
        (from_roots(fmpz_poly([-1, 1]) ** 60, [0] * 59 + [1]), math.comb(HUGE, 59)),
    ],
    ids=lambda _: "",
)
def test_slow_growth_with_constant_coefficients(recurrence, expected):
    assert recurrence.term(HUGE) == expected
    assert_encloses(recurrence.bounds(HUGE, 20), fmpq(expected), 20)


def test_slow_growth_with_polynomial_coefficients(monkeypatch):
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", "2")  # unreduced, each would take many times that
    n = 2 * 10**6
    assert Recurrence(["n"], [1], start=10, leading="n - 10").term(n) == math.comb(n, 10)
    assert Recurrence(["n", "1 - n"], [7, 7]).term(n) == 7
    telescoping = Recurrence(["n(n + 1)"], [0], leading="n(n + 1)", inhomogeneous=1)
    assert telescoping.term(n // 4) == fmpq(n // 4, n // 4 + 1)


def test_a_zero_among_terms_that_grow():
    assert Recurrence(["2/3", "-2/9"], [0, 1]).bounds(4000) == Interval(0)
    with pytest.raises(ValueError, match="may be exactly 0"):
        Recurrence([3, -9], [0, 1]).bounds(3 * 10**17)


@pytest.fixture
def forecasts(monkeypatch):
    """The steps and bits that were observed, and the bits that were foreseen for the end."""
    seen, foreseen = [], []
    construct, observe = Forecast.__init__, Forecast.observe

    def spying_init(self, steps, step_bits, cost, what):
        def spying_cost(count, bits):
            if seen and count == steps:
                foreseen.append(bits)
            return cost(count, bits)

        construct(self, steps, step_bits, spying_cost, what)

    def spying_observe(self, done, bits):
        seen.append((done, bits))
        observe(self, done, bits)

    monkeypatch.setattr(Forecast, "__init__", spying_init)
    monkeypatch.setattr(Forecast, "observe", spying_observe)
    return seen, foreseen


@pytest.mark.parametrize(
    "call",
    [
        lambda: Recurrence([1, 1], [0, 1]).term(HUGE),
        lambda: Recurrence([0] * 98 + [1, 1], range(100)).term(10**13),
        lambda: Recurrence(["1/2"], [1]).term(10**13),
        lambda: Recurrence(["n"], [1]).term(10**9),
        lambda: Recurrence(["n"], [1], start=1, leading="n - 1").term(HUGE),
        lambda: Recurrence([1, 1], [0, 1]).terms(10**7),
        lambda: Recurrence([1], [0]).terms(10**12),
    ],
)
def test_fast_growth_is_refused_while_the_numbers_are_short(call, forecasts):
    with pytest.raises(ValueError, match=r"too large|out of reach"):
        call()
    assert all(bits < 4 * 10**6 for _, bits in forecasts[0])


def test_forecasts_stay_near_the_bits_that_are_counted(forecasts):
    generator, (seen, foreseen) = random.Random(13), forecasts
    for case in range(24 * EFFORT):
        a, b, big = generator.randint(1, 9), generator.randint(1, 9), 10 ** generator.randint(0, 30)
        recurrence, bits_of_a_step = [
            (Recurrence([a * big, b], [0, 1]), math.log2(a * big + 1)),
            (Recurrence([f"{a * big}n + {b}", -1], [0, 1]), math.log2(big) + 14),
            (Recurrence([f"{big}(4n - 2)"], [b], leading="n + 1"), math.log2(big) + 16),
            (Recurrence([f"n + {a * b}"], [big], leading="n"), 16),
        ][case % 4]
        seen.clear()
        foreseen.clear()
        if case % 8 < 4:
            last = recurrence.term(int(6e6 / bits_of_a_step))
        else:
            last = recurrence.terms(
                40_000 if case % 4 == 3 else int(math.sqrt(2e9 / bits_of_a_step))
            )[-1]
        counted = last.height_bits() + 64
        assert counted / 2 < foreseen[-1] + 64 < 2 * counted
        assert max(foreseen) < 4 * counted
