import copy
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import gmpy2
import mpmath
import numpy as np
import pytest
import scipy.stats
import sympy
from flint import arb, fmpq, fmpz
from oracles import EFFORT, assert_agree, run_python

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder, Recurrence, special
from ladderfpp._arguments.rates import rate
from ladderfpp._kernels.core.short_numbers import short_positive
from ladderfpp._laws import Uniform
from ladderfpp._numbers import rational

HALVES = [
    Fraction(1, 2),
    Decimal("0.50"),
    0.5,
    np.float16(0.5),
    np.float64(0.5),
    np.longdouble(0.5),
]
HALVES += [fmpq(1, 2), arb(0.5), Interval("1/2"), gmpy2.mpq(1, 2), sympy.Rational(1, 2)]
HALVES += [mpmath.mpf(0.5), mpmath.iv.mpf(0.5), gmpy2.mpfr(0.5), sympy.Float(0.5), np.array(0.5)]
HALVES += [
    "[0.5, 1/2]",
    "1_000/2_0.0_0e0_2",
    "1/2",
    "2/4",
    "0.5",
    " 0.5 ",
    "+.5",
    "5E-1",
    "1 / 2",
    "1.5/3",
    "0.05e+001",
    np.str_("0.5"),
]
TWOS = [2, fmpz(2), np.uint8(2), gmpy2.mpz(2), sympy.Integer(2), "2.", Decimal("2E0")]
INFINITIES = [math.inf, "inf", " +Infinity", Decimal("Infinity"), np.float32("inf"), arb("inf")]
INFINITIES += [mpmath.inf, gmpy2.inf(), sympy.Float("inf"), np.longdouble("inf")]


@pytest.mark.parametrize(
    ("given", "expected"),
    [(x, Fraction(1, 2)) for x in HALVES]
    + [(x, 2) for x in TWOS]
    + [(x, math.inf) for x in INFINITIES]
    + [(x, 0) for x in (0, -0.0, "-0", "0e999999999999", "0/5")]
    + [(kind(0), 0) for kind in (mpmath.mpf, gmpy2.mpfr, sympy.Float, np.float16)]
    + [(0.1, Fraction(0.1)), ("0.1", Fraction(1, 10)), ("1e-30", Fraction(1, 10**30))],
    ids=repr,
)
def test_kinds_of_rate(given, expected):
    assert Ladder(given).vertical == expected
    assert Ladder(given) == Ladder(expected)


@pytest.mark.parametrize("half", [Fraction(np.int64(1), 2), Fraction(gmpy2.mpq(1, 2))], ids=repr)
def test_a_fraction_of_foreign_integers(half):
    assert GeneralLadder(bottom=half).bottom == Fraction(1, 2)
    assert half in Interval(0, 1)


def test_the_shortcut_agrees_with_fractions():
    generator = random.Random(12)
    taken = 0
    for _ in range(3000 * EFFORT):
        p, q = (2 ** generator.randint(0, 65) + generator.randint(-1, 1) for _ in range(2))
        text = "".join(generator.choices("0123456789" * 3 + "./", k=generator.randint(0, 60)))
        scientific = "".join(generator.choices("012.e-/\0", k=generator.randint(0, 7)))
        for value in p, -p, p / (q + 1), Fraction(p, q + 1), fmpq(p, q + 1), text, scientific:
            if (short := short_positive(value)) is not None:
                full = Fraction(str(value) if isinstance(value, fmpq) else value)
                assert (short.p, short.q) == full.as_integer_ratio()
                assert short > 0
                taken += 1
    assert taken > 6000


def test_a_ball_is_read_as_its_exact_ends():
    generator = random.Random(15)
    for _ in range(2000 * EFFORT):
        sizes = generator.choice([1, 30, 62, 200]), generator.choice([1, 30])
        exponent = generator.randint(-300, 100)
        exponents = exponent, exponent + sizes[0] - sizes[1] - generator.choice([-1, 0, 1, 2, 170])
        pairs = [(generator.getrandbits(n) + 1, e) for n, e in zip(sizes, exponents, strict=True)]
        ball = arb(*pairs)
        middle, radius = (m * fmpq(2) ** e for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))
        if middle >= radius:
            assert rate(ball, "x") == (middle - radius, middle + radius)
        else:
            with pytest.raises(ValueError, match="includes negative"):
                rate(ball, "x")


def test_long_floats_of_other_libraries_are_read_whole():
    mantissa = 3**200
    with mpmath.workprec(400):
        numbers = [mpmath.ldexp(mantissa, -500)]
    numbers += [sympy.Float(numbers[0], 130), gmpy2.mpfr(gmpy2.mpq(mantissa, 2**500), 400)]
    for number in numbers:
        expected = Fraction(mantissa, 2**500)
        assert Ladder(number).vertical == expected
        assert Interval(0) - number == Interval(-expected)
        assert Recurrence([[number]], [1]).term(1) == fmpq(mantissa, 2**500)
        assert special.s_lambda(number, 5) == special.s_lambda(expected, 5)
    assert Interval(mpmath.ldexp(-3, 10**15)) == -3 * Interval(2) ** 10**15


def test_intervals_of_mpmath():
    assert Ladder(mpmath.iv.mpf([0.25, 3])).vertical == Interval("1/4", 3)
    assert arb("3.14159265358979323846 +/- 1e-20").mid() in Interval(mpmath.iv.pi)
    assert "0.1" in Interval(mpmath.iv.mpf("0.1"))


def test_no_library_is_imported_to_read_a_number():
    script = """
    import sys, decimal, ladderfpp
    ladderfpp.Ladder(decimal.Decimal(2), "1_0").speed() * 0.5
    try:
        ladderfpp.Ladder(object())
    except TypeError:
        print(*sorted({"gmpy2", "mpmath", "numpy", "sympy"} & set(sys.modules)), "none")
    """
    assert run_python(script).strip() == "none"


@pytest.mark.parametrize("rates", [[1, 2], (1,), range(3), np.ones((2, 2))], ids=repr)
def test_an_array_of_rates_is_sent_to_speed_bounds(rates):
    with pytest.raises(TypeError, match="speed_bounds"):
        Ladder(rates)


@pytest.mark.parametrize("ball", [arb(1, 1), Interval(1, 2), mpmath.iv.mpf([1, 2])], ids=repr)
def test_an_error_does_not_list_the_type_that_it_refuses(ball):
    with pytest.raises(TypeError) as error:
        rational(ball, "x")
    assert type(ball).__name__ not in str(error.value).partition(", not ")[0]
    with pytest.raises(TypeError, match=r"Interval, .* not an object of type sympy\.Interval"):
        Ladder(sympy.Interval(1, 2))


@pytest.mark.parametrize(
    "law",
    [
        Uniform(0, 1),
        Uniform,
        scipy.stats.uniform(1, 2),
        scipy.stats.expon,
        "uniform(0,1)",
        "1 + Gamma(2)",
        "discrete(0: 1/2, 1: 1/2)",
        "exponential",
    ],
)
def test_a_law_is_sent_to_times(law):
    for build in Ladder, lambda x: DiagonalLadder(1, x), lambda x: GeneralLadder(top=x):
        with pytest.raises(
            ValueError if type(law) is str else TypeError, match=r"not a law.*times="
        ):
            build(law)
    for model in Ladder, DiagonalLadder, GeneralLadder:
        with pytest.raises(TypeError, match=r"Strip\(2, times="):
            model(times=law)


def test_a_long_decimal():
    assert Ladder("0." + "3" * 10_000).vertical == Fraction(10**10_000 // 3, 10**10_000)


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        (-1, ValueError, "non-negative, not -1"),
        ("-1/2", ValueError, "non-negative, not '-1/2'"),
        (-math.inf, ValueError, "non-negative"),
        (math.nan, ValueError, "NaN"),
        (Decimal("NaN"), ValueError, "NaN"),
        (arb("nan"), ValueError, "NaN"),
        *((x, ValueError, "NaN") for x in (mpmath.nan, gmpy2.nan(), sympy.nan, np.float16("nan"))),
        *((x, ValueError, "non-negative") for x in (-mpmath.inf, -gmpy2.inf(), -sympy.oo)),
        *((x, ValueError, "too large") for x in (mpmath.mpf("1e9999999999"), gmpy2.exp2(10**8))),
        (mpmath.iv.mpf([1, "inf"]), ValueError, "unbounded"),
        (mpmath.pi, TypeError, "changes with mpmath's precision"),
        (arb(0, 1), ValueError, "includes negative"),
        ("0,5", ValueError, "comma"),
        ("1/0", ValueError, "divides by zero"),
        *(
            (text, ValueError, "not a number")
            for text in ("", ".", "e5", "1/", "1/2/3", "0x1", "1 2", "_1", "1__0", "1_.5")
        ),
        ("1e999999999999", ValueError, "too large"),
        (Decimal("1e-999999999999"), ValueError, "too small"),
        (arb(2) ** (10**12), ValueError, "too large"),
        (1 << 10**7, ValueError, "too large"),
        *(
            (x, TypeError, "must be an int")
            for x in (None, True, np.True_, 1j, [1], b"1", sympy.pi)
        ),
    ],
    ids=lambda x: type(x).__name__,
)
def test_bad_rates(given, error, message):
    with pytest.raises(error, match=f"vertical .*{message}"):
        Ladder(given)


@pytest.mark.parametrize("given", [0, "inf", Interval(0, 1)])
def test_bad_horizontal_rates(given):
    with pytest.raises(ValueError, match=r"horizontal must be .*positive"):
        DiagonalLadder(1, given)


@pytest.mark.parametrize(
    ("digits", "error"),
    [
        (0, ValueError),
        (10**12, ValueError),
        (15.0, TypeError),
        ("15", TypeError),
        (True, TypeError),
    ],
)
def test_bad_digits(digits, error):
    with pytest.raises(error, match="digits must be"):
        Ladder().speed(digits)


def test_other_integer_types_as_digits():
    assert_agree([Ladder().speed(digits) for digits in (30, np.int32(30), fmpz(30))], 30)


def stored_values():
    return [
        Ladder("7/10", 3),
        Ladder(Fraction(1, 3**10_000)),
        DiagonalLadder("inf", Interval("1/3", 2)),
        GeneralLadder(top=1, falling=0.1),
        Recurrence([["1/2", -1], []], [1, "-2/3", 5], start=-4, leading=[0, 0, 7]),
        Interval("-1/3", "1e5000"),
        Interval(0),
    ]


@pytest.mark.parametrize("value", [*stored_values(), Ladder().speed(5000)], ids=range(8))
def test_values_are_immutable_hashable_and_picklable(value):
    copies = [pickle.loads(pickle.dumps(value, protocol)) for protocol in range(6)]
    assert {value, copy.deepcopy(value), *copies} == {value}
    assert {repr(other) for other in copies} == {repr(value)}
    assert sum(value == other for other in stored_values()) <= 1
    for name in "vertical", "lower", "anything":
        with pytest.raises(AttributeError):
            setattr(value, name, 1)


def test_pickles_of_format_1_still_open():
    assert (
        pickle.loads((Path(__file__).parents[1] / "data" / "format1.pickle").read_bytes())
        == stored_values()
    )


def test_released_pickles_of_the_text_protocol_still_open():
    stored = (
        b"ccopy_reg\n_reconstructor\n(cladderfpp._interval\nInterval\nc__builtin__\nobject\nNtR"
        b"(I1\nI15\n((V0x1\nV0x3\nV0x0\nt(V0x1\nV0x1\nV0x1\ntttb."
    )
    assert pickle.loads(stored) == Interval("1/3", 2)


def test_new_pickles_name_only_public_classes():
    assert b"ladderfpp." not in pickle.dumps(stored_values())
    assert b"ladderfpp\nInterval" in pickle.dumps(Interval(0), 0)


def test_repr():
    assert repr(Ladder("1/3", "1e-9")) == "Ladder(vertical='1/3', horizontal='1e-9')"
    for value in DiagonalLadder("inf"), *stored_values()[3:5]:
        assert eval(repr(value)) == value
    assert Ladder() != DiagonalLadder()
