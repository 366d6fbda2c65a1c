"""Each kind of polynomial and list means what its own library says, or is refused."""

import array
import collections
import math
import pickle
import random
import re
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from numpy import polynomial
from oracles import fraction

from ladderfpp import Interval, Recurrence

n, k = sympy.symbols("n k")


def values(given):
    """The polynomial at n = 1, ..., 6."""
    return list(map(fraction, Recurrence([0], [0], inhomogeneous=given).terms(7)[1:]))


@pytest.mark.parametrize(
    "given",
    [
        "(n + 1)^2 - 3*n",
        "n**2 − n + 1",
        "n(n - 1) + 1",
        "-(-n^2 + 2n/2) + 2^-1 + .5e0",
        "(2^3^2 * n^2)/512 - n - -1",
        np.poly1d([1, -1, 1]),
        polynomial.Polynomial([1, -1, 1]),
        (n + 1) ** 2 - 3 * n,
        k * (k - 1) + 1,
        sympy.Poly(n**2 - n + 1),
        sympy.Poly(n**2 - n + 1, n, domain="EX"),
        sympy.ring("n", sympy.QQ)[0](n**2 - n + 1),
        flint.fmpz_poly([1, -1, 1]),
        flint.fmpq_poly([1, -1, 1]),
        flint.arb_poly([1, -1, 1]),
    ],
)
def test_spellings_of_one_polynomial(given):
    assert Recurrence([given], [1], 0, given, given) == Recurrence(
        [[1, -1, 1]], [1], 0, [1, -1, 1], [1, -1, 1]
    )


def test_the_highest_power_comes_first_in_poly1d():
    assert Recurrence([np.poly1d([1, 0])], [1]).terms(5) == [1, 1, 2, 6, 24]


@pytest.mark.parametrize(
    "basis", ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"]
)
@pytest.mark.parametrize("maps", [{}, {"domain": [0, 3]}, {"domain": [5, -2], "window": [1, 4]}])
def test_numpy_series(basis, maps):
    series = getattr(polynomial, basis)([3, -1, 0.5, 2, 7], **maps)
    assert list(map(float, values(series))) == pytest.approx(series(np.arange(1, 7)), rel=1e-12)


@pytest.mark.parametrize(
    "given",
    [0.5, "1/2", " .5 ", Fraction(1, 2), Decimal("0.5"), np.float32(0.5), sympy.S.Half],
)
def test_plain_numbers(given):
    assert values(given) == [Fraction(1, 2)] * 6


def test_random_text_means_what_python_says():
    generator = random.Random(9)

    def text(depth):
        if not depth:
            return generator.choice(["n", "n", "2", "7", "-3"])
        form = generator.choice(["{} + {}", "{} - {}", "{} * {}", "-({})**2 * {}", "({}) / 4 + {}"])
        return form.format(text(depth - 1), text(generator.randrange(depth)))

    for _ in range(200):
        written = text(4)
        exact = re.sub(r"\d", r"F(\g<0>)", written)
        assert values(written) == [eval(exact, {"F": Fraction, "n": i}) for i in range(1, 7)]


class Iterates:
    def __init__(self, entries):
        self.entries = entries

    def __iter__(self):
        return iter(self.entries)


@pytest.mark.parametrize(
    "container",
    [
        tuple,
        iter,
        Iterates,
        collections.deque,
        collections.UserList,
        np.array,
        np.ma.array,
        pd.Series,
        pd.Index,
        sympy.Matrix,
        sympy.Array,
        lambda x: range(x[0], x[-1] + 1),
        lambda x: array.array("d", x),
        lambda x: memoryview(array.array("i", x)),
        lambda x: dict(enumerate(x)).values(),
        lambda x: np.array(x, dtype=object),
        lambda x: pd.Series([0, *x])[1:],
        lambda x: sympy.Tuple(*x),
        lambda x: flint.fmpz_mat([x]),
        lambda x: flint.fmpq_mat([x]).transpose(),
    ],
)
def test_containers(container):
    given = Recurrence([container([1, 2, 3])], container([4, 5]), leading=container([6, 7]))
    assert given == Recurrence([[1, 2, 3]], [4, 5], leading=[6, 7])


def test_arrays_of_coefficients():
    assert Recurrence(np.array([[1, 2], [3, 4]]), [0, 1]) == Recurrence([[1, 2], [3, 4]], [0, 1])
    assert Recurrence(np.array([1, 1]), [0, 1]) == Recurrence([[1], [1]], [0, 1])


class Descending(Iterates):
    def __call__(self, x):
        return np.polyval(self.entries, x)


NO_LISTS = [
    {0: 1, 1: 2},
    {1, 2},
    {1: 0, 2: 0}.keys(),
    b"12",
    bytearray(b"12"),
    memoryview(b"12"),
    Descending([1, 2]),
    np.ones((2, 2, 2)),
    pd.DataFrame([[5, 6], [7, 8]]),
    flint.nmod_poly([1, 2], 7),
    flint.fmpz_mod_poly_ctx(7)([1, 2]),
    flint.acb_poly([1, 2]),
    flint.fmpz_series([1, 2]),
    flint.fmpz_mat([[1, 2], [3, 4]]),
    sympy.Matrix([[1, 2], [3, 4]]),
    mpmath.matrix([[1, 2], [3, 4]]),
    None,
    True,
    1j,
]


@pytest.mark.parametrize("given", NO_LISTS)
def test_what_merely_iterates_is_no_polynomial(given):
    with pytest.raises(TypeError, match=r"coefficients\[0\] must be a real number") as error:
        Recurrence([given], [1])
    accepted = str(error.value).rpartition(", not ")[0]
    assert type(given).__name__ not in re.findall(r"\w+", accepted)


@pytest.mark.parametrize(
    "given",
    [*NO_LISTS, "12", np.poly1d([1, 2]), polynomial.Legendre([1, 2]), sympy.Poly(n + 2), n + 2],
)
def test_what_merely_iterates_is_no_list(given):
    with pytest.raises(TypeError, match="initial must be a list of numbers"):
        Recurrence([1], given)
    with pytest.raises(TypeError, match="coefficients must be a list of polynomials"):
        Recurrence(given, [1, 1])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("", "ends too soon"),
        ("(n + 1", "ends too soon"),
        ("x + 1", "'x' is unexpected"),
        ("n!", "'!' is unexpected"),
        ("2 3", "'3' is unexpected"),
        ("1,5", "',' is unexpected"),
        ("len('n')", "'len' is unexpected"),
        ("1/2n", "ambiguous"),
        ("2^3n", "ambiguous"),
        ("1/n", "put it in leading"),
        ("n^-1", "put it in leading"),
        ("1/(n - n)", "divides by zero"),
        ("2^n", "depends on n"),
        ("n^0.5", "whole numbers as exponents"),
        ("9^9^9", "too long"),
        ("n^201", "degree above 200"),
        ("(n + 1)^(10^100)", "degree above 200"),
        pytest.param("(" * 10**5, "nested", id="parentheses"),
        pytest.param("1+" * 10**6 + "1", "operations", id="long"),
        (n * k, "the only variable"),
        (sympy.Poly(k, n), "the only variable"),
        (sympy.Poly(n + 3, modulus=2), "modulo"),
        (sympy.ring("n", sympy.GF(5))[1], "modulo"),
        (sympy.sin(n), "SymPy's sin"),
        (sympy.pi * n, "as a ball"),
        (sympy.sqrt(2), "whole numbers as exponents"),
        ((n + 1) ** 10**9, "degree above 200"),
        (polynomial.Polynomial([1, math.nan]), "finite"),
        (polynomial.Polynomial([1, 1], domain=[2, 2]), "one point"),
    ],
)
def test_refused_polynomials(given, message):
    with pytest.raises(ValueError, match=message):
        Recurrence([given], [1])


def test_value_semantics():
    plain = Recurrence([1, "n/2"], [0, 1], inhomogeneous="n - n")
    assert repr(plain) == (
        "Recurrence(coefficients=[[1], [0, '0.5']], initial=[0, 1], start=0, leading=[1])"
    )
    forced = Recurrence([1, "n/2"], [0, 1], inhomogeneous="n")
    assert forced != plain
    assert eval(repr(forced)) == forced
    for original in forced, Recurrence([[Interval(1, 2), 1]], [Interval("1/3", 1)]):
        copy = pickle.loads(pickle.dumps(original))
        assert (copy, hash(copy)) == (original, hash(original))
        assert copy.bounds(9) == original.bounds(9)


def test_sympy_objects_that_only_look_like_lists_or_like_one_symbol():
    with pytest.raises(TypeError, match="initial must be a list"):
        Recurrence([1, 1], sympy.Dict({0: 5, 1: 7}))
    with pytest.raises(ValueError, match="the index is the only variable"):
        Recurrence([sympy.Dummy("a") * sympy.Dummy("a")], [1])
    with pytest.raises(ValueError, match="contains SymPy's Indexed"):
        Recurrence([sympy.IndexedBase("a")[sympy.Symbol("n")]], [1])
