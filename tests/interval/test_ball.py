"""The functions and tests of sign of the private Ball, against mpmath."""

import mpmath
import pytest
from flint import fmpq

from ladderfpp._kernels.core.ball import Ball


@pytest.mark.parametrize("name", ["exp", "log", "sqrt", "lgamma", "sin", "cos"])
def test_a_function_encloses_its_value_tightly(name):
    ball = getattr(Ball(fmpq(22, 7), 200), name)()
    with mpmath.workprec(400):
        value = getattr(mpmath, name.replace("lgamma", "loggamma"))(mpmath.mpf(22) / 7)
        low, high = (mpmath.ldexp(int(mantissa), shift) for mantissa, shift in ball.ends())
    assert low < value < high
    assert ball.accuracy() > 180


@pytest.mark.parametrize("name", ["log", "sqrt", "lgamma"])
def test_a_function_is_not_finite_outside_its_domain(name):
    assert not getattr(Ball(-1, 64).union(2), name)().is_finite()


def test_a_sign_is_claimed_only_when_certain():
    def signs(ball):
        names = "zero", "positive", "negative", "nonnegative", "nonpositive"
        return {name for name in names if getattr(ball, f"is_{name}")()}

    third = Ball(fmpq(1, 3), 64)
    assert signs(third) == signs(abs(-third)) == {"positive", "nonnegative"}
    assert signs(-third) == {"negative", "nonpositive"}
    assert signs(third * 0) == {"zero", "nonnegative", "nonpositive"}
    assert signs(third - third) == signs(third / 0) == signs((-third).log()) == set()
