import math
import random
from fractions import Fraction

import flint
import mpmath
import pytest
from oracles import (
    EFFORT,
    assert_agree,
    assert_encloses,
    bessel_speed,
    fraction,
    mp,
    precise,
    to_fmpq,
    truncated_law,
)

from ladderfpp import DiagonalLadder, Interval, Ladder
from ladderfpp._interval import certified
from ladderfpp._kernels.symmetric import fixed_point
from ladderfpp._kernels.symmetric.three_term import gap_ratio
from ladderfpp._numbers import log2
from ladderfpp._symmetric.step_costs import depth

MODELS = [Ladder, DiagonalLadder]
both = pytest.mark.parametrize("model", MODELS)


def truth(model, lam, digits):
    return bessel_speed(model is DiagonalLadder, lam, digits)


@both
@pytest.mark.parametrize("lam", [Fraction(1, 2), 1, Fraction(7, 10), 13])
def test_against_the_intensity_matrix(model, lam):
    diagonal = model is DiagonalLadder
    pi0 = truncated_law(diagonal, lam, 70)[0]
    assert_encloses(model(lam).speed(50), (1 + diagonal) * (1 + pi0), 50)


@both
@pytest.mark.parametrize("lam", ["1/100", "1/2", "1", "7/10", "2", "1000", "1e40"])
@pytest.mark.parametrize("digits", [1, 2, 15, 50, 1000])
def test_against_mpmath(model, lam, digits):
    speed = truth(model, Fraction(lam), digits)
    assert_encloses(model(lam).speed(digits), speed, digits)
    with precise(digits):
        assert_encloses(model(lam).time_constant(digits), 1 / speed, digits)


def test_schlemm_closed_form():
    with precise(500):
        z = mpmath.sqrt(2)
        expected = mpmath.mpf(3) / 4 - mpmath.besselj(0, z) / (2 * z * mpmath.besselj(1, z))
    assert_encloses(DiagonalLadder(0).time_constant(500), expected, 500)


@both
def test_random_sizes_and_word_limits(model):
    generator = random.Random(1)
    sizes = [1, 8, 30, 31, 32, 33, 55, 56, 57, 61, 62, 63, 64, 65, 127, 128, 129, 700]
    for _ in range(250 * EFFORT):
        p, q = (2 ** generator.choice(sizes) + generator.randint(-1, 2) for _ in range(2))
        lam = Fraction(p, q) if 50 * p > q else Fraction(q, p)
        horizontal = Fraction(generator.choice([1, 3, p]), generator.choice([1, 7, q]))
        digits = int(10 ** generator.uniform(0, 2.5))
        with precise(digits):
            expected = mp(horizontal) * truth(model, lam, digits)
        assert_encloses(model(lam * horizontal, horizontal).speed(digits), expected, digits)


@both
@pytest.mark.parametrize("lam", [Fraction(1, 50), Fraction(7, 10), 3, Fraction(3**90, 2**143)])
@pytest.mark.parametrize("depth", [1, 2, 3, 8, 20])
def test_the_bracket_holds_at_every_depth(model, lam, depth):
    """At these depths the truncation error is all that there is, and it is nearly attained."""
    u = 2 if model is DiagonalLadder else 1
    gap = certified(gap_ratio(u, to_fmpq(lam + 2 * (u - 1)), 1, 600, depth), 15)
    true_gap = 2 - 2 * u / fraction(truth(model, lam, 200))
    assert true_gap in gap
    error = (gap.lower + gap.upper) / 2 - true_gap
    assert 0 < (gap.upper - gap.lower) / 2 < error * max(60 / lam, 2 * (depth + 2) * (lam + 3))


@both
@pytest.mark.parametrize(
    ("lam", "digits"),
    [
        (Fraction(2**56 - 1, 2**55), 200),  # the longest short rate, and the shortest long one
        (Fraction(2**56 + 1, 2**55), 200),
        (Fraction(2**70 + 1, 2**69), 1300),  # a long rate that higher precision makes short
        (Fraction(2**70 + 1, 2**69), 1450),
        (Fraction(3**3000, 2**4755), 1450),  # plain ball steps, and blocks of them
        (Fraction(3**3000, 2**4755), 1550),
    ],
    ids=range(6),
)
def test_both_sides_of_each_switch(model, lam, digits):
    assert_encloses(model(lam).speed(digits), truth(model, lam, digits), digits)


@both
@pytest.mark.parametrize("digits", [12_000, 12_001])
def test_the_last_quick_call_and_the_first_budgeted_one(model, digits):
    assert_agree([model(1).speed(digits, method) for method in ("auto", "bessel")], digits)


def test_a_million_digits_against_flints_bessel_functions(monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", 3_322_100)
    two = flint.arb(2)
    expected = 2 / (1 + two.bessel_j(3) / two.bessel_j(2))
    speed = Ladder(1).speed(10**6)
    assert expected in speed
    assert speed.ball.rel_accuracy_bits() > 10**6 * math.log2(10) + 1


@both
@pytest.mark.parametrize("lam", ["1/300", "1/2", "7/10", "1", "2", "1e30"])
def test_all_methods_agree(model, lam):
    methods = ["auto", "recurrence", "bessel"] + ["series"] * (model is DiagonalLadder)
    assert_agree([model(lam, 3).speed(1000, method) for method in methods], 1000)
    assert_agree([model(lam, 3).time_constant(20, method) for method in methods], 20)


@pytest.mark.parametrize(
    ("model", "digits", "method"),
    [
        (Ladder("1e-9"), 15, "bessel"),
        (Ladder("1e-40"), 15, "recurrence"),
        (DiagonalLadder("7/10"), 10**7, "series"),
        (DiagonalLadder("7/10"), 10**7, "bessel"),
    ],
)
def test_a_hopeless_method_points_to_auto(model, digits, method):
    with pytest.raises(ValueError, match='use method="auto"'):
        model.speed(digits, method)


def test_unknown_methods():
    with pytest.raises(ValueError, match="'bessel', not 'series'"):
        Ladder().speed(method="series")
    with pytest.raises(TypeError, match="method must be"):
        Ladder().speed(method=None)


@pytest.mark.parametrize("method", ["auto", "recurrence", "bessel"])
def test_the_ends(method):
    assert Ladder(0).speed(method=method) == Interval(1)
    assert Ladder("inf").speed(method=method) == Interval(2)
    assert DiagonalLadder(math.inf, 3).speed(method=method) == Interval(12)
    assert_encloses(Ladder(0, 3).time_constant(40, method), Fraction(1, 3), 40)


@both
def test_machine_words_on_both_sides_of_their_limits(model):
    """So few digits leave the bracket wide, and fifteen leave little more than the rounding."""
    generator = random.Random(2)
    for _ in range(150 * EFFORT):
        lam = Fraction(2 ** generator.uniform(-9, generator.choice([3, 58])))
        horizontal = generator.choice([1, 1, 3, Fraction(2, 7)])
        digits = generator.choice([1, 4, 14, 15, 15, 16])
        with precise(30):
            speed = mp(horizontal) * truth(model, lam, 30)
            instance = model(lam * horizontal, horizontal)
            assert_encloses(instance.speed(digits), speed, digits)
            assert_encloses(instance.time_constant(digits), 1 / speed, digits)


def test_fixed_point_covers_its_rounding():
    generator, served = random.Random(4), 0
    for _ in range(400 * EFFORT):
        u, count = generator.randint(1, 2), generator.randint(1, 40)
        b = 2 * (u - 1) + Fraction(generator.getrandbits(generator.randint(90, 260)) + 1, 3**126)
        top, prec = count + generator.choice([0, 0, 2**40]), generator.choice([61, 125, 200, 500])
        if balls := fixed_point.pair(u, to_fmpq(b), top, count, prec):
            served, total, gap = served + 1, 1, 1
            for n in range(top, top - count, -1):
                gap += (n * b + 1 - u) * total
                total = gap + u * total
            for ball, exact in zip(balls, (total, gap), strict=True):
                assert exact in certified(ball, 300)
                assert ball.accuracy() >= prec - 9
    assert served > 100


@both
def test_the_cost_follows_the_depth_that_is_needed(model):
    """The kernel's own depth must meet the precision at once, and the estimate must be near it."""
    u, generator = 1 + (model is DiagonalLadder), random.Random(3)
    for size in [*range(-12, 130, 3), 200, 1000, 5000]:
        b = to_fmpq(2 * (u - 1) + Fraction(2) ** size * Fraction(generator.randint(8, 16), 8))
        first = generator.choice([1, 1, 30, 10**6, 10**17])
        prec = int(2 ** generator.uniform(6, 14))
        estimate = depth(log2(b), first, prec)

        def bits(steps):
            ball = certified(gap_ratio(u, b, first, prec + 40 * (steps > 0), steps), 15)  # noqa: B023
            return -log2(to_fmpq(ball.upper - ball.lower))

        assert bits(0) > prec - 4
        assert bits(math.ceil(2 * estimate)) > prec
        assert estimate < 4 or bits(int(estimate / 3)) < prec


@pytest.mark.parametrize("lam", ["1e25", "1e28", "1e30", "1e31"])
def test_large_rates_take_few_steps(lam):
    assert_encloses(Ladder(lam).speed(3200), truth(Ladder, Fraction(lam), 3200), 3200)


@both
def test_interval_rates_give_the_range_of_speeds(model):
    speed = model(Interval(0, 2), Interval(1, "1.5")).speed(30)
    least, greatest = model(0, 1).speed(40), model(2, "1.5").speed(40)
    assert least.lower - Fraction(1, 10**29) < speed.lower <= least.upper
    assert greatest.lower <= speed.upper < greatest.upper + Fraction(1, 10**29)
    inverse = model(Interval(1, 2)).time_constant(30)
    assert all(model(end).time_constant(60) in inverse for end in (1, "1.5", 2))


@both
@pytest.mark.parametrize("bits", [60, 335, 339, 343, 500])
def test_a_ball_rate_is_covered_and_tight(model, bits, monkeypatch):
    monkeypatch.setattr(flint.ctx, "prec", bits)
    rate = Interval(flint.arb.pi())
    speed = model(1, rate.ball).speed(100)
    ends = [model(1, end).speed(200) for end in (rate.lower, rate.upper)]
    assert all(end in speed for end in ends)
    spread = ends[1].upper - ends[0].lower
    assert speed.upper - speed.lower < spread * Fraction(101, 100) + speed.lower / 10**100
