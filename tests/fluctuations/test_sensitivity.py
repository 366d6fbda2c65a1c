"""The gradient and the inverse of the speed, against the speed itself."""

import math
import random
from fractions import Fraction

import mpmath
import pytest
from oracles import EDGES, EFFORT, assert_agree, assert_encloses, bessel_speed, fraction, precise

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder


def general(*rates):
    return GeneralLadder(**dict(zip(EDGES, rates, strict=False)))


def with_rate(rates, edge, rate):
    return general(*(rate if name == edge else x for name, x in zip(EDGES, rates, strict=True)))


@pytest.mark.parametrize("model", [Ladder, DiagonalLadder])
@pytest.mark.parametrize("lam", [Fraction(1, 50), 1, 10**6])
def test_the_gradient_of_the_bessel_formula(model, lam):
    step = Fraction(1, 10**40)
    low, middle, high = (
        fraction(bessel_speed(model is DiagonalLadder, lam + k * step, 90)) for k in (-1, 0, 1)
    )
    slope = (high - low) / (2 * step)
    gradient = model(3 * lam, 3).speed_gradient(30)
    assert list(gradient) == ["vertical", "horizontal"]
    assert_encloses(gradient["vertical"], slope, 30)
    assert_encloses(gradient["horizontal"], middle - lam * slope, 30)


@pytest.mark.parametrize(
    "rates",
    [
        (1, 2, 3, 4, 5),
        (1, 1, 2, 1, 1),  # moving one rate breaks the symmetry
        (1, 1, 0, 1, 1),
        (1, 2, "1e-6", 0, 0),
        (1, 2, 0, 3, 0),
        (0, 1, 0, 2, 3),
        (0, 0, "1e-3", 1, 3),
        (0, 0, 2, 3, 0),
        (0, 0, 0, 2, 3),
        ("1e-3", "2e-3", 0, 1, 3),
    ],
)
def test_secants_bracket_the_gradient(rates):
    """The time constant is concave in each mean edge time."""
    rates = list(map(Fraction, rates))
    model = general(*rates)
    gradient, time = model.speed_gradient(10), model.time_constant(50)
    assert list(gradient) == [edge for edge, rate in zip(EDGES, rates, strict=True) if rate]
    for edge, slope in gradient.items():
        rate = getattr(model, edge)
        step = 1 / rate / 10**14
        right, left = (
            (with_rate(rates, edge, 1 / (1 / rate + x)).time_constant(50) - time) / x
            for x in (step, -step)
        )
        assert_agree([slope, Interval(right, left) / (rate * time) ** 2], 10)


@pytest.mark.parametrize(
    ("model", "gradient"),
    [
        (Ladder(0, 5), {"horizontal": 1}),
        (Ladder(math.inf, 5), {"horizontal": 2}),
        (DiagonalLadder(math.inf, 5), {"horizontal": 4}),
        (general(2, 3), {"bottom": 0, "top": 1}),
        (general(2, 0, 3), {"bottom": 1, "vertical": 0}),
        (general(2, 0, 0, 3), {"bottom": 1, "rising": 0}),
        (general(0, 2, 0, 3), {"top": 1, "rising": 0}),
    ],
)
def test_exact_gradients(model, gradient):
    assert model.speed_gradient() == {edge: Interval(x) for edge, x in gradient.items()}


def test_the_gradient_by_a_tiny_rate():
    step, tiny = Fraction(1, 10**40), "1e-10000"
    middle, high = (fraction(bessel_speed(True, lam, 90)) for lam in (step, 2 * step))
    gradient = DiagonalLadder(tiny).speed_gradient()
    assert_encloses(gradient["vertical"], (high - middle) / step, 15)
    assert_encloses(gradient["horizontal"], middle, 15)
    for rates in (1, 2, 3, 4, 5), (1, 2, 1, 0, 1), (1, 3, "1e-4", "1e-4", "1e-4"):
        for edge in "top", "rising":
            low, high = (with_rate(rates, edge, x).speed(60) for x in (0, step))
            slope = with_rate(rates, edge, tiny).speed_gradient(8)[edge]
            assert_agree([slope, (high - low) / step], 8)


def test_a_gradient_that_is_tiny_itself():
    """To first order it is proportional to the top rail's rate."""
    slope = general(1, "1e-10000", 1).speed_gradient()["vertical"]
    high, low = (general(1, "1e-40", 1 + Fraction(k, 10**20)).speed(100) for k in (1, -1))
    assert slope * 10**10000 / ((high - low) * 10**60 / 2) - 1 in Interval("-1e-15", "1e-15")


def test_equal_rails_that_never_meet_have_no_gradient():
    for model in general(2, 2), general(Interval(1, 3), 2):
        with pytest.raises(ValueError, match="gradient does not exist"):
            model.speed_gradient()


@pytest.mark.parametrize("digits", [1, 15, 60])
def test_the_rate_against_the_bessel_formula(digits):
    with precise(digits):
        truth = mpmath.findroot(lambda lam: bessel_speed(False, lam, digits) - 1.5, (1.2, 1.3))
    assert_encloses(Ladder(math.inf).rate_for("3/2", digits=digits), truth, digits)


@pytest.mark.parametrize("model", [Ladder, DiagonalLadder])
@pytest.mark.parametrize("lam", [Fraction(1, 10**6), 1, 10**6, 10**40])
def test_a_round_trip(model, lam):
    speed = model(lam, 3).speed(120)
    assert_encloses(model(7, 3).rate_for(speed, digits=40), lam, 40)
    assert_encloses(model(lam, 7).rate_for(speed, "horizontal", 40), 3, 40)


def test_round_trips_on_random_graphs():
    generator = random.Random(10)
    for _ in range(8 * EFFORT):
        rates = [Fraction(10 ** generator.uniform(-2, 2)) for _ in range(5)]
        rates[generator.randrange(5)] *= generator.randrange(2)
        speed = general(*rates).speed(45)
        for edge, rate in zip(EDGES, rates, strict=True):
            if rate:
                assert_encloses(with_rate(rates, edge, 1).rate_for(speed, edge), rate, 15)


def test_a_thousand_digits_of_a_rate():
    assert_encloses(Ladder().rate_for(Ladder("1/3").speed(1020), digits=1000), Fraction(1, 3), 1000)


@pytest.mark.parametrize(
    ("model", "speed", "edge", "rate"),
    [
        (Ladder(5, 2), 2, "vertical", 0),
        (Ladder(0), "7/3", "horizontal", Fraction(7, 3)),
        (DiagonalLadder(math.inf), 2, "horizontal", Fraction(1, 2)),
        (general(1, 2), 3, "bottom", 3),
        (general(1, 0, 5), 1, "top", 0),
        (general(0, 0, 0, 1, 3), 2, "rising", Fraction(3, 2)),
        (general(0, 0, 1, 3), 2, "vertical", 6),
        (general(1, 0, 1, 1), "4/3", "falling", 0),
        (general(1, 0, 1, 5), "4/3", "rising", 1),
    ],
)
def test_rates_in_closed_form(model, speed, edge, rate):
    assert_encloses(model.rate_for(speed, edge), rate, 15)


def test_intervals_give_the_whole_range_of_rates():
    found = Ladder(1, Interval(1, "1.1")).rate_for(Interval("1.4", "1.6"))
    least, greatest = (
        Ladder(1, "1.1").rate_for("1.4", digits=30),
        Ladder().rate_for("1.6", digits=30),
    )
    assert least in found
    assert greatest in found
    assert found in Interval(least * (1 - 1e-14), greatest * (1 + 1e-14))


@pytest.mark.parametrize("edge", ["rising", "falling"])
def test_the_limit_of_a_strong_diagonal(edge):
    rates = 1, 2, 3, 4, 5
    nearly = with_rate(rates, edge, 10**9).speed(30)
    assert_encloses(general(*rates).rate_for(nearly, edge), 10**9, 15)
    with pytest.raises(ValueError, match="out of range"):
        general(*rates).rate_for(nearly + Fraction(1, 10**6), edge)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Ladder().rate_for(2), ValueError, "out of range.* from 1 toward 2"),
        (lambda: Ladder().rate_for("0.99"), ValueError, "out of range.* from 1 toward 2"),
        (lambda: Ladder().rate_for(Interval("1.5", 3)), ValueError, "speed 3 is out of range"),
        (
            lambda: DiagonalLadder().rate_for(2),
            ValueError,
            r"from \[2.5845\d+, 2.5845\d+\] toward 4",
        ),
        (lambda: Ladder().rate_for(0, "horizontal"), ValueError, "out of range.* from 0 up"),
        (lambda: Ladder().rate_for(-1, "horizontal"), ValueError, "out of range"),
        (lambda: Ladder().rate_for(math.inf), ValueError, "speed must be finite"),
        (lambda: Ladder().rate_for(None), TypeError, "speed"),
        (lambda: Ladder().rate_for(1.5, "top"), ValueError, "one of vertical, horizontal"),
        (lambda: Ladder().rate_for(1.5, 30), TypeError, "edge"),
        (lambda: general(2).rate_for(2), ValueError, "the speed is 2 for every vertical rate"),
        (lambda: general("1e5000").rate_for(2), ValueError, r"the speed is 1e\+5000 for every"),
        (lambda: general(1, 2).rate_for(2, "bottom"), ValueError, "every bottom rate up to 2"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
