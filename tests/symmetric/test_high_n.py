"""The routes that need no n steps: their remainders, their switches and their estimates."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise

import mpmath
import pytest
from flint import fmpq
from oracles import EFFORT, fraction, mp, precise, tails

from ladderfpp import DiagonalLadder, Interval, Ladder
from ladderfpp._kernels.core.ball import Ball, bessel_y, goal_bits, pi
from ladderfpp._symmetric import high_order, laplace, law, newton, power_series
from ladderfpp._symmetric.family import DIAGONAL, LADDER
from ladderfpp._symmetric.high_order import METHODS, Method
from ladderfpp._work import limits

both = pytest.mark.parametrize("model", [Ladder, DiagonalLadder])


def assert_holds(interval, truth, digits):
    """Like `assert_encloses`, for exponents that no Fraction can hold."""
    mantissa, exponent = mpmath.frexp(truth)
    scaled = Ball(interval.ball, 4 * digits + 99).shifted(-int(exponent))
    scaled = Interval(scaled.to_arb())
    slack = Fraction(1, 10 ** (digits + 12))
    assert scaled.lower - slack <= fraction(mantissa) <= scaled.upper + slack
    assert (scaled.upper - scaled.lower) * 10**digits <= fraction(mantissa)


def continuant(u, b, first, last):
    """Lemma 1's sum, which may be cut short because its terms fall like those of J."""
    size, nu = last - first + 1, 2 / b
    total, k = 0, 0
    while True:
        product = b ** (size - 2 * k) * mpmath.rf(nu + first + k, size - 2 * k)
        term = (-u) ** k * mpmath.binomial(size - k, k) * product
        if abs(term) < abs(total) * mpmath.eps:
            return total
        total, k = total + term, k + 1


@both
@pytest.mark.parametrize("lam", [1, Fraction(1, 30), Fraction(3**504, 2**800), 10**40])
@pytest.mark.parametrize(("n", "digits"), [(10**5, 5), (10**17, 30), (2**60, 80)])
def test_against_closed_forms(model, lam, n, digits):
    with precise(digits + 60):
        tail = tails(model is DiagonalLadder, lam)
        assert_holds(model(lam).front_tail(n, digits), tail(n), digits)
        assert_holds(model(lam).front_probability(n, digits), tail(n) - tail(n + 1), digits)
        u, b = (2, 2 + mp(lam)) if model is DiagonalLadder else (1, mp(lam))
        even, odd = (continuant(u, b, i, n) - continuant(u, b, i, n - 1) for i in (1, 2))
        for bounds, sign in zip(model(lam).coefficient_bounds(n, digits), (1, -1), strict=True):
            assert_holds(bounds, even + sign * u * odd, digits)


@pytest.mark.parametrize("x", ["1/1000", 1, 12, 25, 40, 100])
def test_tiny_rates_follow_airys_functions(x):
    """The limit in which λ falls and x = n λ**(1/3) stays fixed."""
    model, n = Ladder("1e-48"), int(Fraction(x) * 10**16)
    with precise(12):
        x, ai, bi = mp(x), mpmath.airyai, mpmath.airybi
        a_n = 2 * mpmath.pi * (ai(0) * bi(x, 1) - bi(0) * ai(x, 1))
        b_n = mpmath.pi * (bi(0, 1) * ai(x, 1) - ai(0, 1) * bi(x, 1)) / 10**16
        limit = ai(x) / ai(0), -ai(x, 1) / ai(0) / 10**16, a_n, b_n
        ours = model.front_tail(n), model.front_probability(n), *model.coefficient_bounds(n)
        for interval, value in zip(ours, limit, strict=True):
            assert abs(mp(interval.lower) / value - 1) + abs(mp(interval.upper) / value - 1) < 1e-10


@pytest.mark.parametrize("lam", ["1e-7", "1e-12", "1e-30", "1e-45"])
def test_the_cut_equation_where_the_order_is_near_the_argument(lam):
    model, n = Ladder(lam), int(300 * float(lam) ** (-1 / 3))
    (below, _), (here, _) = (model.coefficient_bounds(m, 60) for m in (n - 1, n))
    flow = model.front_probability(n, 60) + n * Fraction(lam) * model.front_tail(n, 60)
    assert abs(flow / model.front_probability(n - 1, 60) - 1) < Fraction(1, 10**59)
    # By Lemma 4 of the bracket, with e_n = (a_n - a_{n-1}) / (n λ).
    wronskian = here * model.front_tail(n, 60)
    wronskian += (here - below) / (n * Fraction(lam)) * model.front_probability(n, 60)
    assert abs(wronskian - 2) < Fraction(1, 10**40)


def test_the_ladder_without_rungs_is_exact():
    assert Ladder(0).coefficient_bounds(2**60) == (Interval(2), Interval(0))
    assert Ladder(Interval(0, 1)).coefficient_bounds(10**17)[1] >= 0


@both
@pytest.mark.parametrize("ends", [("0.6", "0.7"), ("1e-40", "1e40")])
def test_monotone_quantities_take_the_values_at_the_ends(model, ends):
    def values(rate):
        return model(rate).front_tail(10**17, 30), *model(rate).coefficient_bounds(10**17, 30)

    for whole, *parts in zip(values(Interval(*ends)), *map(values, ends), strict=True):
        assert whole == (Interval(*parts) if parts[0] < parts[1] else Interval(*parts[::-1]))


def test_the_bounds_on_bessel_functions_hold_for_few_terms():
    generator, useful = random.Random(5), {laplace: 0, power_series: 0}
    for _ in range(60 * EFFORT):
        u, n = generator.choice([1, 2]), generator.randint(8, 900)
        nu = fmpq(generator.randint(1, 100), 100 if u == 2 else 1) / generator.choice([1, 10**6])
        plan = laplace.Plan(generator.randint(1, 12), generator.uniform(0.05, 0.3))
        with precise(60):
            order, z = mp(nu) + n, mpmath.sqrt(u) * mp(nu)
            j = mpmath.besselj(order, z, maxprec=10**4)
            y = -mpmath.pi * mpmath.bessely(order, z, maxprec=10**4)
        for sign, truth in (1, j), (-1, y):
            for method, choice in (laplace, plan), (power_series, generator.randint(1, 3)):
                ball = method.bessel(u, 2 / nu, n, sign, 150, choice)
                assert fraction(truth) in Interval(ball.to_arb())
                useful[method] += ball.accuracy() > 2
    assert min(useful.values()) > 10 * EFFORT


def assert_radius(ball, bound):
    """For a proved term that larger ones hide, so that no value would show its absence."""
    assert 1 - 1e-12 < float(ball.to_arb().rad()) / bound < 1.0001


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("u", "nu", "n"), [(1, 30, 40), (2, 1, 9)])
def test_the_bessel_radii_are_the_proved_ones(sign, u, nu, n):
    exp, sqrt = mpmath.exp, mpmath.sqrt
    mu, z, k, r = nu + n, sqrt(u) * nu, 4, mp("1/4")
    s = sqrt(mu**2 - z**2)
    alpha, epsilon = mpmath.acosh(mu / z), ((3 * s - mu) * r**3 / 6 + s * r**4 / 4) / (1 - r) ** 2
    centre = 2 * (k + 1) * exp(epsilon) * mpmath.fac2(k - 1) / (sqrt(s) * r) ** k
    sides = sqrt(s) * (alpha + 4 + 4 / (r * s)) * exp(epsilon - s * r**2 / 2)
    scale = (exp(s - mu * alpha) / sqrt(2 * mpmath.pi)) ** sign / sqrt(s)
    ball = laplace.bessel(u, fmpq(2, nu), n, sign, 99, laplace.Plan(k // 2, float(r)))
    assert_radius(ball, scale * (centre + sides))

    k = n - 1
    term = (z / 2) ** (2 * k + sign * mu) / mpmath.factorial(k)
    term *= mpmath.rgamma(mu + k + 1) if sign > 0 else mpmath.gamma(mu - k)
    ball = power_series.bessel(u, fmpq(2, nu), n, sign, 300, k)
    assert_radius(ball, exp(z / 2) * term + (sign < 0) * (exp(z / 2) + 4))


@pytest.mark.parametrize(("model", "family"), [(Ladder, LADDER), (DiagonalLadder, DIAGONAL)])
@pytest.mark.parametrize("lam", [fmpq(3, 70), fmpq(7, 10), fmpq(50)])
@pytest.mark.parametrize("n", [1, 6])
def test_lemma_5_holds_at_small_n_where_its_errors_matter(model, family, lam, n):
    def bessel(u, b, m, sign, prec):
        order, z = Ball(2 / b + m, prec), Ball(u, prec).sqrt() * (2 / b)
        return -pi(prec) * bessel_y(order, z)

    a_n, b_n = high_order.coefficients(Method(bessel, None), family, lam, n, 300)
    for ball, truth in zip((a_n, b_n), model(lam).coefficients(n), strict=True):
        assert truth in Interval(ball.to_arb())
    root, b = mpmath.sqrt(family.u), mp(family.offset + lam)
    j_0, j_1 = (root**m * mpmath.besselj(2 / b + m, 2 * root / b) for m in (0, 1))
    error = 3 * root**n * (1 + (5 / b + 2) * (j_0 + j_1)) / j_0
    assert_radius(a_n, error)
    assert_radius(b_n, error * (j_0 - j_1) / (j_0 + j_1) + 1)


@pytest.mark.parametrize("terms", [5, 8, 13, 30])
def test_newtons_bound_holds_for_few_terms(terms):
    lam, n = fmpq(1, 10**7), 300
    balls = newton.solutions(lam, n, 400, terms)
    e, f = [-1, 1], [1, 1]
    for m in range(1, n + 1):
        for x in e, f:
            x.append((2 + m * lam) * x[m] - x[m - 1])

    def differences(x):
        return [after - before for before, after in pairwise(x)]

    for ball, x in zip(balls, (differences(e), differences(f), e, f), strict=True):
        assert x[n] in Interval(ball.to_arb())
        assert terms - 12 < ball.accuracy() < 200
        rows = accumulate(range(terms - 1), lambda row, _: differences(row), initial=x[:terms])
        series = [row[0] * math.comb(n, j) for j, row in enumerate(rows)]
        assert_radius(ball, 3 * mp(sum(series[-3:])))


def test_no_bound_is_given_outside_the_hypotheses():
    with pytest.raises(ValueError, match="no bound"):
        newton.solutions(fmpq(1, 10**4), 300, 100, 10)
    for b, n, radius in (fmpq(1, 10**6), 100, 0.25), (fmpq(2), 4, 0.25), (fmpq(2), 20, 0.6):
        with pytest.raises(ValueError, match="no bound"):
            laplace.bessel(1, b, n, -1, 100, laplace.Plan(3, radius))
    with pytest.raises(ValueError, match="no bound"):
        power_series.bessel(1, fmpq(1), 10, -1, 100, 12)


def assert_routes_agree(routes, digits):
    answers = [evaluate() for _, evaluate in routes]
    for balls in zip(*answers, strict=True):
        assert all(ball.accuracy() >= goal_bits(digits) for ball in balls)
        differences = [ball - balls[0] for ball in balls]
        assert not any(x.is_positive() or x.is_negative() for x in differences)


@pytest.mark.parametrize("kind", [law.state, law.coefficients])
@pytest.mark.parametrize(
    ("family", "lam"),
    [(DIAGONAL, fmpq(0)), *((LADDER, fmpq(10) ** e) for e in (30, 0, -3, -9, -20, -40))],
)
@pytest.mark.parametrize("digits", [10, 100])
def test_both_sides_of_every_switch(kind, family, lam, digits):
    prec = goal_bits(digits) + 16

    def taken(n):
        quantity = kind(family, n)
        route = quantity._cheapest(lam, prec)[1]
        if not isinstance(route, partial):
            return route.__code__
        return route.args[0] if route.args[0] in METHODS else route.func

    switches = 0
    for power in range(60):
        low, high = 2**power, 2 ** (power + 1)
        if taken(low) == taken(high):
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if taken(middle) == taken(low) else (low, middle)
        switches += 1
        for n in low, high:
            routes = [r for r in kind(family, n).routes(lam, prec) if r[0].seconds < 0.2]
            assert_routes_agree(routes, digits)
            switches += len(routes) > 1
    assert switches >= 2


@pytest.mark.parametrize("count", [2, 51, 3000])
def test_a_whole_pass_ascends_and_descends_alike(count):
    routes = list(law.states(LADDER, count).routes(fmpq(1, 10**9), 120))
    assert len(routes) == 2
    assert_routes_agree(routes, 30)


def test_estimates_follow_the_work(monkeypatch):
    """One attempt is enough, its terms are not wasted, and its cost is bounded in n."""
    attempts, run = [], limits.run
    monkeypatch.setattr(limits, "run", lambda *call: attempts.append(call[1]) or run(*call))
    generator = random.Random(8)
    for _ in range(150 * EFFORT):
        family = generator.choice([LADDER, LADDER, DIAGONAL])
        size = generator.randint(*generator.choice([(-55, 3), (-400, 400)]))
        lam = fmpq(generator.randint(1, 99), 7) * fmpq(10) ** size
        n = int(2 ** generator.uniform(12, 60))
        digits = int(10 ** generator.uniform(0, 2.3))
        for kind in law.state, law.coefficients:
            attempts.clear()
            kind(family, n)(lam, digits)
            assert len(attempts) == 1
            assert attempts[0].seconds < 0.1

        prec = goal_bits(digits) + 16
        u, b = family.u, family.offset + lam
        if terms := power_series._terms_needed(u, b, n, prec):
            for sign in 1, -1:
                assert power_series.bessel(u, b, n, sign, prec).accuracy() >= prec
                accuracy = power_series.bessel(u, b, n, sign, prec, terms // 2).accuracy()
                assert terms < 3 or accuracy < prec
        if plan := laplace.plan(u, b, n, prec):
            shorter = plan._replace(moments=max(1, plan.moments // 2))
            for sign in 1, -1:
                assert laplace.bessel(u, b, n, sign, prec, plan).accuracy() >= prec
                accuracy = laplace.bessel(u, b, n, sign, prec, shorter).accuracy()
                assert plan.moments < 3 or accuracy < prec
        elif family is LADDER and newton.cost(lam, n, prec).seconds < 0.1:
            terms = newton._terms_needed(lam, n, prec)
            assert min(x.accuracy() for x in newton.solutions(lam, n, prec)) >= prec - 8
            accuracy = newton.solutions(lam, n, 4 * prec, terms)[0].accuracy()
            assert terms < 20 or terms > n or accuracy < 2 * prec + 8 * math.log2(n)


def test_two_ends_share_one_limit(monkeypatch):
    quantity, digits = law.state(LADDER, 10**17), 10**5
    seconds = quantity.cost(fmpq(3, 7), digits).seconds
    monkeypatch.setenv("LADDERFPP_MAX_SECONDS", str(int(1.5 * seconds)))
    monkeypatch.setattr(limits, "run", lambda *_: pytest.fail("work was started"))
    model = Ladder(Interval("3/7", "4/7"))
    for method in model.front_tail, model.front_probability, model.coefficient_bounds:
        with pytest.raises(ValueError, match="out of reach"):
            method(10**17, digits)
