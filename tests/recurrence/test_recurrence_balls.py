import random
from fractions import Fraction

import flint
import mpmath
import pytest
from flint import arb, fmpq
from oracles import EFFORT, assert_encloses, precise, to_fmpq

from ladderfpp import Interval, Recurrence


def cos_1(bits):
    with flint.ctx.workprec(bits):
        return arb(1).cos(), 2 * arb(1).cos()


@pytest.mark.parametrize("n", [2, 50, 5000, 10**18])
def test_a_rotation_keeps_its_digits(n):
    with precise(60):
        truth = mpmath.sin(n) / mpmath.sin(1)
    assert_encloses(Recurrence([cos_1(400)[1], -1], [0, 1]).bounds(n, 30), truth, 30)


def test_legendre_polynomials_at_a_ball():
    x, twice = cos_1(400)
    with flint.ctx.workprec(500):
        legendre = Recurrence([[-x, twice], "1 - n"], [1, x], leading="n")
        truth = cos_1(500)[0].legendre_p(5000)
    assert_encloses(legendre.bounds(5000, 30), Interval(truth).lower, 30)


def test_a_ball_in_a_solution_that_cancels():
    """The integrals of x^n e^(x-1) over [0, 1] lose log2(n!) bits, which the ball has to spare."""
    with flint.ctx.workprec(4000):
        integrals = Recurrence(["-n"], [1 - arb(-1).exp()], inhomogeneous=1)
    with precise(30):
        truth = mpmath.hyp1f1(1, 402, -1) / 401
    assert_encloses(integrals.bounds(400, 30), truth, 30)


def assert_range(answer, values, digits):
    low, high = min(values), max(values)
    assert 0 <= low - to_fmpq(answer.lower) <= abs(low or high) / 10**digits
    assert 0 <= to_fmpq(answer.upper) - high <= abs(high or low) / 10**digits


@pytest.mark.parametrize("digits", [15, 60])
@pytest.mark.parametrize("n", [3, 200])
@pytest.mark.parametrize("coefficient", [1, "n", "1/3"])
@pytest.mark.parametrize("ends", [(1, 2), (0, "1/3"), ("1e-80", "1e80")])
def test_initial_intervals_give_the_range(ends, coefficient, n, digits):
    values = [Recurrence([coefficient], [x]).term(n) for x in ends]
    assert_range(Recurrence([coefficient], [Interval(*ends)]).bounds(n, digits), values, digits)
    values = [Recurrence([coefficient, -1], [x, y]).term(n) for x in ends for y in (3, 4)]
    answer = Recurrence([coefficient, -1], [Interval(*ends), "[3, 4]"]).bounds(n, digits)
    assert_range(answer, values, digits)


def test_random_choices_from_the_intervals_are_enclosed():
    generator = random.Random(6)

    def numbers(count):
        """Intervals, and a point of each."""
        points = [Fraction(generator.randint(-9, 9), generator.randint(1, 3)) for _ in range(count)]
        sides = [generator.choice([0, 0, -1, 1]) * Fraction(1, 10**60) for _ in points]
        return [Interval(*sorted([x, x + e])) for x, e in zip(points, sides, strict=True)], points

    narrow = 0
    for _ in range(cases := 120 * EFFORT):
        order, length = generator.randint(1, 4), generator.randint(1, 3)
        rows, initial = [numbers(length) for _ in range(order)], numbers(order)
        forcing, start = numbers(generator.randint(0, 3)), generator.randint(-50, 5)
        leading = generator.choice([([-3], [-3]), ([Interval(2, 2 + fmpq(1, 10**60))], [2])])
        balls, points = (
            Recurrence([row[i] for row in rows], initial[i], start, leading[i], forcing[i])
            for i in (0, 1)
        )
        n = start + generator.choice([0, 5, 40, 150])
        answer, truth = balls.bounds(n, 20), points.terms(n - start + 1)[-1]
        assert truth in answer
        narrow += to_fmpq(answer.upper - answer.lower) * 10**20 <= abs(truth)
    assert narrow > 0.85 * cases  # the others are 0, or cancel


def test_exact_terms_say_why_they_cannot():
    recurrence = Recurrence([1, [2, arb(1, 0.5)]], [0, 1])
    for call in recurrence.term, recurrence.terms:
        with pytest.raises(ValueError, match=r"coefficients\[1\]\[1\] is known only.*use bounds"):
            call(5)
    assert Recurrence([arb(2)], [Interval(3)]).term(4) == 48


@pytest.mark.parametrize("leading", [Interval(-1, 1), [Interval("-7.5", "-6.5"), 1]])
@pytest.mark.parametrize("coefficient", [1, 0])
def test_a_leading_interval_that_holds_zero(leading, coefficient):
    with pytest.raises(ValueError, match="leading may vanish"):
        Recurrence([coefficient], [1], leading=leading).bounds(200)


def test_text_in_brackets_is_neither_a_list_nor_an_interval():
    with pytest.raises(ValueError, match=r"give the list itself, or Interval\(text\)"):
        Recurrence([" [1, 2]"], [1])


def width(interval):
    return to_fmpq(interval.upper - interval.lower)


def test_a_rule_that_is_constant_after_a_common_factor():
    answer = Recurrence(["n + 1"], [Interval(1, 2)], leading="n + 1").bounds(10**12)
    assert Interval(1, 2) in answer
    assert width(answer) < fmpq(1001, 1000)


@pytest.mark.parametrize("start", [0, 10**6, -(10**15)])
@pytest.mark.parametrize("inexact", ["coefficient", "inhomogeneous"])
def test_a_forcing_term_keeps_its_digits_from_any_start(inexact, start):
    near, n = Interval(1, 1 + fmpq(1, 10**40)), start + 10**6
    coefficient, top = (near, 1) if inexact == "coefficient" else (1, near)
    truth = Recurrence([1], [0], start, inhomogeneous="n^6 - 3n").term(n)
    recurrence = Recurrence([coefficient], [0], start, inhomogeneous=[0, -3, 0, 0, 0, 0, top])
    assert_encloses(recurrence.bounds(n, 30), truth, 30)


def test_an_interval_in_a_forcing_term_gives_the_range():
    total = 10**18 * (10**18 + 1) // 2
    answer = Recurrence([1], [0], inhomogeneous=[0, Interval(1, 2)]).bounds(10**18)
    assert_range(answer, [fmpq(total), fmpq(2 * total)], 15)


def test_an_interval_without_weight_in_a_solution_that_cancels():
    recurrence = Recurrence(["10/3", -1, 0], [Interval(0, 1), 1, "1/3"])
    assert_encloses(recurrence.bounds(1000), fmpq(1, 3**999), 15)
    vanishing = Recurrence(["2/3", "-2/9", 0], [Interval(0, 1), 0, 1]).bounds(4001)
    assert 0 in vanishing
    assert width(vanishing) < fmpq(1, 10**3000)
