"""Across magnitudes and digits, each estimate of `special` stays near the work that is counted.

Work is counted in the terms and operations that were needed, at the lengths that they had, and
priced as `costs` prices one product. No clock is read.
"""

import math
import operator
import random
from fractions import Fraction
from functools import partial

import pytest
from flint import fmpq

from ladderfpp import special
from ladderfpp._kernels.core.ball import Ball, bessel_y
from ladderfpp._paper import bessel, explicit
from ladderfpp._symmetric import closed_forms
from ladderfpp._work import costs, limits


@pytest.fixture
def estimates(monkeypatch):
    """The estimated seconds of each attempt."""
    seen, require = [], limits.require

    def spy(cost, *others, **options):
        seen.append(cost.seconds)
        require(cost, *others, **options)

    monkeypatch.setattr(limits, "require", spy)
    return seen


def price(operations, bits):
    return operations * (costs.PYTHON_STEP + 2 * costs.multiplication(bits))


def terms(log_ratio, prec, least=0):
    """How many terms pass until they have fallen by prec bits from the largest."""
    count, size, largest = 0, 0.0, 0.0
    while count < least or size > largest - prec:
        count += 1
        size += log_ratio(count)
        largest = max(largest, size)
    return count


def bessel_terms(order, z, prec, second_kind):
    """Of the series that FLINT chooses. Its constant factor counts as one more series."""
    if z > 3 and 2 ** (z + 1) >= prec:
        count = terms(
            lambda k: math.log2(abs(order**2 - (k - 0.5) ** 2) / (2 * k) + 1e-300) - z, prec
        )
    else:
        poles = abs(order) if second_kind or (order < 0 and order % 1) else 0
        count = terms(lambda k: 2 * z - 2 - math.log2(k * (k + abs(order))), prec, poles)
    return (count + terms(lambda k: -math.log2(k), prec)) * (1 + second_kind)


@pytest.fixture
def bessel_work(monkeypatch):
    work = []

    def spy(function, order, z):
        nu, size = float(Ball(order, 64).to_arb()), float(z.log().to_arb()) / math.log(2)
        work.append(price(bessel_terms(nu, size, z.prec, function is bessel_y), z.prec))
        return function(order, z)

    for module, name in (bessel, "bessel_j"), (bessel, "bessel_y"), (closed_forms, "bessel_j"):
        monkeypatch.setattr(module, name, partial(spy, getattr(module, name)))
    return work


def power_of_ten(rng, least, most):
    return Fraction(rng.randint(700, 1400), 997) * Fraction(10) ** rng.randint(least, most)


def some_digits(rng):
    return int(10 ** rng.uniform(0, 3.1))


@pytest.mark.parametrize("seed", range(60))
def test_bessel_functions(seed, estimates, bessel_work):
    rng = random.Random(seed)
    b = power_of_ten(rng, *rng.choice([(-2, 1), (-2, 40), (-40, -6)]))
    n = rng.choice([-1, 1]) * power_of_ten(rng, -2, 3)
    function, arguments = rng.choice(
        [
            (special.j_hat, (n, 0, b)),
            (special.j_hat, (round(n * 10 ** rng.choice([1, 12] if b > 1e-3 else [1])), 0, b)),
            (special.y_hat, (n, 0, b)),
            (special.y_hat, (round(n), 0, b)),
            (special.upsilon, (n, "1/3", 0, b)),
            (special.delta, (n, "1/3", 0, b)),
            (special.ladder_growth, (max(b, Fraction(1, 300)),)),
        ]
    )
    function(*arguments, some_digits(rng))
    assert len(estimates) <= 2
    assert 1 / 8 < sum(estimates) / sum(bessel_work) < 8


@pytest.mark.parametrize("seed", range(40))
def test_the_series_on_diagonals(seed, estimates, monkeypatch):
    """The precision is what the value needs: neither raised much later, nor much too high."""
    rng = random.Random(seed)
    lam, i, digits = power_of_ten(rng, -30, 60), rng.choice([0, 1, 12]), some_digits(rng)
    function, first, series = rng.choice(
        [
            (special.s_lambda, (), 1),
            (special.s_series, ("-7/2",), 1),
            (special.s_sum, (i,), 1),
            (special.integral_i, (10**i,), 1),
            (special.integral_j, (10**i,), 1),
            (special.limit_l, (i,), 3),
            (special.diagonal_growth, (), 3),
        ]
    )
    attempts, refine = [], special.refine

    def spy(route, *others, **options):
        def watched(prec):
            balls = route(prec)[1]()
            attempts.append((prec, min(ball.accuracy() for ball in balls)))
            return balls

        return refine(lambda prec: (route(prec)[0], partial(watched, prec)), *others, **options)

    monkeypatch.setattr(special, "refine", spy)
    function(*first, lam, digits)
    prec, accuracy = attempts[-1]
    needed = 3.33 * digits + prec - accuracy
    assert len(attempts) <= 2
    assert prec < 1.5 * needed + 250
    # Γ(2α) needs as many terms as the slowest of the series, whatever α is.
    work = series * price(terms(lambda k: -math.log2(k), needed + 64), needed)
    assert 1 / 4 < sum(estimates) / work < 8


class Counted:
    """An exact number that adds the price of each operation on it to `work`."""

    def __init__(self, value, work):
        self.value, self.work = value, work

    def _apply(self, operation, x, y):
        x, y = (fmpq(getattr(operand, "value", operand)) for operand in (x, y))
        result = operation(x, int(y.p) if operation is operator.pow else y)
        short, long = sorted([x.height_bits() + 64, y.height_bits() + 64])
        if operation is operator.pow:
            short = long = result.height_bits() + 64
        self.work.append(costs.PYTHON_STEP / 4 + long / short * 2 * costs.multiplication(short))
        return Counted(result, self.work)


for _name in "add", "sub", "mul", "truediv", "pow":
    _op = getattr(operator, _name)
    setattr(Counted, f"__{_name}__", lambda x, y, op=_op: x._apply(op, x, y))
    setattr(Counted, f"__r{_name}__", lambda x, y, op=_op: x._apply(op, y, x))


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_formulas(seed, estimates):
    rng = random.Random(seed)
    lam = rng.choice([Fraction(1), Fraction(0.7), power_of_ten(rng, -30, 30)])
    name, arguments = rng.choice(
        [
            ("f_term", (1, *(int(10 ** rng.uniform(0, 3)) for _ in range(3)))),
            ("f_hat", (1, rng.randint(10, 50))),
            ("explicit_terms", (rng.randint(10, 25),)),
        ]
    )
    getattr(special, name)(*arguments, lam)
    work = []
    getattr(explicit, name)(*arguments, Counted(fmpq(*lam.as_integer_ratio()), work))
    assert 1 / 4 < estimates[-1] / sum(work) < 30
