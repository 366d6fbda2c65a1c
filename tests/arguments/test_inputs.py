import copy
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import gmpy2
import numpy as np
import pytest
import sympy
from flint import arb, fmpq, fmpz
from oracles import EFFORT, assert_agree

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder, Recurrence
from ladderfpp._kernels.core.short_numbers import short_positive
from ladderfpp._numbers import exact

HALVES = [
    Fraction(1, 2),
    Decimal("0.50"),
    0.5,
    np.float16(0.5),
    np.float64(0.5),
    np.longdouble(0.5),
]
HALVES += [fmpq(1, 2), arb(0.5), Interval("1/2"), gmpy2.mpq(1, 2), sympy.Rational(1, 2)]
HALVES += [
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


@pytest.mark.parametrize(
    ("given", "expected"),
    [(x, Fraction(1, 2)) for x in HALVES]
    + [(x, 2) for x in TWOS]
    + [(x, math.inf) for x in INFINITIES]
    + [(x, 0) for x in (0, -0.0, "-0", "0e999999999999", "0/5")]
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


def test_the_shortcut_agrees_with_the_full_conversion():
    generator = random.Random(12)
    taken = 0
    for _ in range(3000 * EFFORT):
        p, q = (2 ** generator.randint(0, 65) + generator.randint(-1, 1) for _ in range(2))
        text = "".join(generator.choices("0123456789./", k=generator.randint(0, 19)))
        for value in p, -p, p / (q + 1), Fraction(p, q + 1), fmpq(p, q + 1), text:
            if (short := short_positive(value)) is not None:
                full = exact(value, "x")
                assert (short.p, short.q) == (full.p, full.q)
                assert short > 0
                taken += 1
    assert taken > 6000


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
        (arb(0, 1), ValueError, "includes negative"),
        ("0,5", ValueError, "comma"),
        ("1/0", ValueError, "divides by zero"),
        *(
            (text, ValueError, "not a number")
            for text in ("", ".", "e5", "1/", "1/2/3", "0x1", "1 2")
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


def test_new_pickles_name_only_public_classes():
    assert b"ladderfpp." not in pickle.dumps(stored_values())
    assert b"ladderfpp\nInterval" in pickle.dumps(Interval(0), 0)


def test_repr():
    assert repr(Ladder("1/3", "1e-9")) == "Ladder(vertical='1/3', horizontal='1e-9')"
    for value in DiagonalLadder("inf"), *stored_values()[3:5]:
        assert eval(repr(value)) == value
    assert Ladder() != DiagonalLadder()
