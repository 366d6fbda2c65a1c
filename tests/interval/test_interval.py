import copy
import math
import operator
import pickle
import random
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

import flint
import pytest
import sympy
from oracles import EFFORT

from ladderfpp import Interval, Ladder, Recurrence
from ladderfpp._interval import certified
from ladderfpp._kernels.core.ball import Ball

TINY = Fraction(1, 10**400)


def random_fraction(generator):
    numerator = generator.choice([generator.getrandbits(90), 10**12 - 1, 125, 1, 0])
    denominator = generator.choice([1, 3, 2**40, 10**9, generator.getrandbits(70) + 1])
    scale = Fraction(10) ** generator.choice([0, 0, generator.randint(-330, 280)])
    return generator.choice([1, -1]) * Fraction(numerator, denominator) * scale


def test_random_intervals_against_fractions_and_decimals():
    generator = random.Random(11)
    for _ in range(1500 * EFFORT):
        low, high = sorted(random_fraction(generator) for _ in range(2))
        interval, digits = Interval(low, high), generator.randint(1, 30)
        assert (interval.lower, interval.upper) == (low, high)
        assert float(interval) == float((low + high) / 2)
        point = random_fraction(generator)
        assert (point in interval) == (low <= point <= high)
        assert interval in Interval(interval.ball)
        assert interval in eval(repr(interval))
        assert Interval(str(interval)) == eval(repr(interval))
        expected = [
            Context(digits, rounding).divide(end.numerator, end.denominator)
            for end, rounding in [(low, ROUND_FLOOR), (high, ROUND_CEILING)]
        ]
        assert list(map(Decimal, format(interval, f".{digits}")[1:-1].split(", "))) == expected


def test_the_formats_of_a_float_round_outward():
    generator = random.Random(13)
    for _ in range(1000 * EFFORT):
        low, high = sorted(random_fraction(generator) for _ in range(2))
        interval, places = Interval(low, high), generator.randint(0, 25)
        fixed = format(interval, f".{places}f")[1:-1].split(", ")
        scaled = [Fraction(text) * 10**places for text in fixed]
        assert scaled == [math.floor(low * 10**places), math.ceil(high * 10**places)]
        assert {len(text.partition(".")[2]) for text in fixed} == {places}
        assert Interval(f"{interval:.{places}e}") == Interval(f"{interval:.{places + 1}}")
    for number in 0.0, 0.25, -1250.0, 2.0**-3:
        for spec in ".3f", ".3e", "f", "e":
            assert format(Interval(number), spec) == f"[{number:{spec}}, {number:{spec}}]"
    assert f"{Interval('-1e-9', '9.9999'):*>24.2e}" == "***[-1.00e-09, 1.00e+01]"
    assert f"{Interval('-1e-9'):.2f} {Interval('0.5'):.0f}" == "[-0.01, 0.00] [0, 1]"


@pytest.mark.parametrize("bits", [61, 62, 63, 64, 65, 127, 128, 129, 6400])
def test_endpoints_at_the_borders_of_words(bits):
    for n in 2**bits - 1, 2**bits, 2**bits + 1:
        x = Interval(-n, Fraction(1, n))
        assert (x.lower.as_integer_ratio(), x.upper.as_integer_ratio()) == ((-n, 1), (1, n))
        assert (-x).upper == n


def test_an_interval_reads_its_own_text():
    assert Interval("[1, 2]") == Interval(" [ 1,2 ] ") == Interval(1, 2)
    assert Interval("[-1/3, 1e5]", "[0, 1e6]") == Interval("-1/3", 10**6)
    for x in Ladder().speed(5000), Recurrence([["-1/10"]], [7]).bounds(10**15 + 1, 30):
        read = Interval(str(x))
        assert x in read
        assert abs(read / x - 1) < "1e-29"
    for text in "[1]", "[1, 2, 3]", "[1, 2", "[2, 1]", "[1, inf]", "[1, two]", "[[1, 2], 3]":
        with pytest.raises(ValueError, match="lower"):
            Interval(text)


class Measured(Interval):
    def __init__(self, value, error):
        super().__init__(value - error, value + error)


def test_a_subclass_copies_and_pickles_as_itself():
    x = Measured(3, 1)
    x.note = "it has a dictionary"
    for other in copy.copy(x), *(pickle.loads(pickle.dumps(x, protocol)) for protocol in (0, 5)):
        assert (type(other), other, hash(other)) == (Measured, x, hash(Interval(2, 4)))


def test_membership_is_exact():
    speed = Ladder().speed()
    assert all(x in speed for x in (speed.lower, speed.upper, speed))
    assert not any(x in speed for x in (speed.lower - TINY, speed.upper + TINY, math.nan, math.inf))
    assert 0.1 not in Interval("0.1")
    assert flint.fmpq(1, 10) in Interval("0.1")
    with pytest.raises(TypeError):
        assert None in speed


def test_float_breaks_ties_by_the_smaller_end():
    tie = 2 + Fraction(1, 2**52)
    assert float(Interval(0, tie)) == 1
    assert float(Interval(Fraction(1, 2**9000), tie)) == 1 + 2**-52
    assert float(Interval("1e400")) == math.inf
    assert float(Interval("-1e-400")) == 0


def test_comparisons():
    x = Interval(1, 2)
    decided = [x < 3, x <= 2, x >= 1, x > "1/2", x > 0, x < math.inf, x <= Interval(2, 3)]
    assert decided == [True] * 7
    assert [x < 1, x > 2, x >= 3, x <= -math.inf] == [False] * 4
    for compare, other in (operator.lt, 2), (operator.le, 1), (operator.gt, x), (operator.ge, 1.5):
        with pytest.raises(ValueError, match="undecided"):
            compare(x, other)
    with pytest.raises(ValueError, match="NaN"):
        assert x < math.nan


def test_sympy_does_not_compare_with_the_midpoint():
    speed, just_below = Ladder().speed(30), sympy.Rational("1.4647184276286947")
    assert (just_below < speed, just_below > speed) == (True, False)
    with pytest.raises(ValueError, match="undecided"):
        assert sympy.Rational(5, 4) < Interval(1, 2)


def test_a_short_midpoint_keeps_its_tiny_radius():
    bits = 2**26
    ball = Ball(1, bits).widened(Ball(1, bits).shifted(-bits))
    assert certified(ball, 15) < flint.fmpq(1, 1 << (bits - 1)) + 1
    with pytest.raises(ValueError, match="absurdly far apart"):
        assert ball.to_arb() in Interval(0, 2)
    assert flint.arb(0, 1) in Interval(-2, 2)


def test_printing_keeps_the_promised_width():
    for digits in 1, 15, 1000:
        lower, upper = map(Fraction, str(Ladder("7/10").speed(digits))[1:-1].split(", "))
        assert Ladder("7/10").speed(digits + 30) in Interval(lower, upper)
        assert (upper - lower) * 10**digits < lower
    assert str(Interval("-1e-9", 2500)) == "[-1e-9, 2500]"
    assert "<b>1.4647184276286947</b>" in Ladder().speed(20)._repr_html_().replace("0070", "")
    with pytest.raises(ValueError, match="format"):
        format(Interval(1), ".3d")


def test_padding_has_no_digits():
    assert f"{Interval(1, 2):14.1f}|{Interval(1, 2):*>10}" == "[1.0, 2.0]    |****[1, 2]"
    for spec in "020.2f", "020", ">020.3", "*^020.3e", "0<20.2f", "7>20":
        with pytest.raises(ValueError, match="not padded with digits"):
            format(Interval(1, 2), spec)


def test_a_million_digits():
    speed = Ladder().speed(10**6)
    assert len(str(speed)) < 200
    assert speed in eval(repr(speed))
    text = f"{speed:.1000002}"
    assert len(text) == 2 * 1_000_003 + 4
    assert speed in Interval(*text[1:-1].split(", "))
    assert speed.lower in speed
    assert float(speed) == 1.4647184276286947


def test_an_exponent_too_large_to_write_out():
    huge = Recurrence([[10]], [3]).bounds(10**15, 3)
    assert str(huge) == "[2.9999e+1000000000000000, 3.0001e+1000000000000000]"
    assert huge > 10**100
    assert float(huge) == math.inf
    with pytest.raises(ValueError, match="use str"):
        assert huge.lower


def test_bad_ends():
    with pytest.raises(ValueError, match="must not exceed"):
        Interval(2, 1)
    with pytest.raises(ValueError, match="upper must be finite"):
        Interval(1, "inf")


def test_an_exact_end_prints_at_once_to_any_digits():
    assert f"{Interval('-0.375', 2**70):.1000000000}" == f"[-0.375, {2**70}]"
    assert f"{Interval(0, 2.0**-30):.1000000000}" == "[0, 9.31322574615478515625e-10]"
