import random
from fractions import Fraction

import flint
import pytest
from flint import fmpq, fmpq_mat
from oracles import (
    EFFORT,
    assert_encloses,
    intensity_matrix,
    precise,
    tails,
    to_fmpq,
    truncated_law,
)

from ladderfpp import DiagonalLadder, Interval, Ladder

both = pytest.mark.parametrize("model", [Ladder, DiagonalLadder])


@both
@pytest.mark.parametrize("size", [0, 1, 2, 7])
def test_generator(model, size):
    entries = intensity_matrix(model is DiagonalLadder, Fraction(2, 7), size)
    expected = fmpq_mat(size, size, [entry for row in entries for entry in row])
    assert model("2/7").generator(size) == expected
    assert model(2, 7).generator(size) == 7 * expected


@both
@pytest.mark.parametrize("lam", [Fraction(1, 3), 1, 9])
def test_against_the_intensity_matrix(model, lam):
    law = truncated_law(model is DiagonalLadder, lam, 80)
    for n, probability in enumerate(model(lam).front_distribution(12, 40)):
        assert_encloses(probability, law[n], 40)
        assert_encloses(model(lam).front_probability(n, 40), law[n], 40)
        assert_encloses(model(2 * lam, 2).front_tail(n, 40), sum(law[n:]), 40)


@both
@pytest.mark.parametrize("lam", [Fraction(1, 200), 1, Fraction(3**50, 2**80), 10**30])
def test_far_into_the_tail(model, lam):
    with precise(30):
        tail = tails(model is DiagonalLadder, lam)
        expected = tail(1000) - tail(1001)
        assert_encloses(model(lam).front_tail(1000, 30), tail(1000), 30)
    assert_encloses(model(lam).front_probability(1000, 30), expected, 30)
    assert_encloses(model(lam).front_distribution(1001, 30)[-1], expected, 30)


def test_a_tiny_rate_has_a_law_of_mass_one():
    model = Ladder("1e-300")
    parts = [*model.front_distribution(20, 150), model.front_tail(20, 150)]
    assert_encloses(Interval(sum(x.lower for x in parts), sum(x.upper for x in parts)), 1, 149)


def test_the_ends():
    with pytest.raises(ValueError, match="no stationary distribution"):
        Ladder(0).front_probability(0)
    with pytest.raises(ValueError, match="no stationary distribution"):
        Ladder(Interval(0, 1)).front_distribution(3)
    assert_encloses(DiagonalLadder(0).front_probability(2, 30), truncated_law(True, 0, 60)[2], 30)
    assert Ladder("inf").front_distribution(2) == [Interval(1), Interval(0)]
    assert Ladder(1).front_distribution(0) == []
    with pytest.raises(ValueError, match="exact finite vertical"):
        Ladder("inf").generator(3)


def paper_coefficients(model, lam, n):
    """The paper's starting values and its four-term recurrences `n` and `n2`."""
    if model is Ladder:
        x = [2 + lam, 2 * lam**2 + 7 * lam + 2, 6 * lam**3 + 26 * lam**2 + 22 * lam + 2]
        y = [lam, 2 * lam**2 + 3 * lam, 6 * lam**3 + 14 * lam**2 + 6 * lam]
    else:
        x = [5 + lam, 28 + 17 * lam + 2 * lam**2, 226 + 226 * lam + 68 * lam**2 + 6 * lam**3]
        y = [1 + lam, 8 + 9 * lam + 2 * lam**2, 66 + 98 * lam + 44 * lam**2 + 6 * lam**3]
    b, constant, last = (lam, 3, 1) if model is Ladder else (2 + lam, 4, 2)
    for k in range(4, n + 1):
        for z in x, y:
            z.append((b * k + 3) * z[-1] - (b * (k - 2) + constant) * z[-2] + last * z[-3])
    return x[n - 1], y[n - 1]


@both
def test_coefficients(model):
    generator = random.Random(3)
    numbers = [1, 2, 3, 10, 12, 36, 49, 2**31, 2**61 - 1, 2**62, 2**64 + 1, 6**40]
    for _ in range(120 * EFFORT):
        lam = fmpq(generator.choice([0, *numbers]), generator.choice(numbers))
        n = int(10 ** generator.uniform(0, 2.7))
        exact = model(lam).coefficients(n)
        assert exact == paper_coefficients(model, lam, n)
        assert all(value.p.gcd(value.q) == 1 for value in exact)
        digits = generator.randint(1, 60)
        for interval, value in zip(model(lam).coefficient_bounds(n, digits), exact, strict=True):
            assert_encloses(interval, value, digits)


@both
@pytest.mark.parametrize("lam", [fmpq(1), fmpq(7, 10)])
def test_large_coefficients_modulo_a_prime(model, lam):
    n, prime = 60_000, 2**61 - 1
    expected = paper_coefficients(model, flint.nmod(lam.p, prime) / lam.q, n)
    exact = model(lam).coefficients(n)
    assert tuple(flint.nmod(x.p, prime) / x.q for x in exact) == expected
    assert all(x.p.gcd(x.q) == 1 for x in exact)
    for value, interval in zip(exact, model(lam).coefficient_bounds(n, 30), strict=True):
        assert value in interval
        assert interval.ball.rel_accuracy_bits() > 100


@both
@pytest.mark.parametrize("n", [*range(1, 10), 40, 301, 512])
def test_coefficient_polynomials(model, n):
    assert model.coefficient_polynomials(n) == paper_coefficients(model, flint.fmpz_poly([0, 1]), n)


def test_coefficients_of_inexact_rates():
    with pytest.raises(ValueError, match="not an interval"):
        Ladder(Interval(1, 2)).coefficients(3)
    assert Ladder(Interval(1, 2)).coefficient_bounds(2) == (Interval(11, 24), Interval(5, 14))
    assert Ladder(0.5).coefficients(1) == (to_fmpq(2.5), to_fmpq(0.5))
