"""Each route is cut short, so that only its remainder keeps the true value inside."""

import itertools
import math
import random

import pytest
from flint import fmpq
from oracles import assert_agree, fraction

from ladderfpp import GeneralLadder
from ladderfpp._arguments.rates import Span
from ladderfpp._fluctuations import Box, formulas, quick, series
from ladderfpp._fluctuations.ceiling import ceilings, scalar_ceilings
from ladderfpp._fluctuations.fraction import ContinuedFraction
from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Sketch
from ladderfpp._fluctuations.layer import Layer, _centres, _exponential, _Step
from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.minors import Minors, from_matrices, to_matrices
from ladderfpp._fluctuations.ranges import ends
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.fluctuations.jets import Ring, dot


def tilted(numerators, prec=200, radius=-9):
    """A graph with the rates numerators / 64, and its sketch."""
    rates, ring = [fmpq(x) / 64 for x in numerators], Ring(prec)
    theta, x = ring.number(0).lifted(2, t=radius), ring.number(1).lifted(2, xi=radius)
    return Graph([ring.number(rate).lifted(2) for rate in rates], theta, x), Sketch(rates)


def spans(matrices):
    places = [(i, j) for i in range(3) for j in range(3 - i)]
    return [ends(x.coefficient(*p).balls()[0]) for m in matrices for x in m for p in places]


def assert_holds(rough, truth, width):
    """And the rough one is really rough: rounding alone would not have covered its error."""
    pairs = list(zip(spans(rough), spans(truth), strict=True))
    assert all(fraction(y.high - y.low) < 1e-80 for _, y in pairs)
    assert all(x.low <= y.high and y.low <= x.high for x, y in pairs)
    assert max(fraction(x.high - x.low) for x, _ in pairs) < width
    assert max(abs(fraction(x.low + x.high - y.low - y.high)) for x, y in pairs) > 1e-40


def by_series(numerators):
    return to_matrices(series.sums(tilted(numerators, 500)[0], True, 400))


@pytest.mark.parametrize("depth", [0, 2, 6])
@pytest.mark.parametrize(
    ("numerators", "kind"), [((64, 40, 30, 9, 0), KEEP), ((9, 0, 30, 64, 40), CHANGE)]
)
def test_the_tail_of_the_fraction(numerators, kind, depth):
    graph, sketch = tilted(numerators)
    rough = ContinuedFraction(sketch, kind).enclose(
        graph, graph.weights[kind], [(0, depth, 200)], True
    )
    assert_holds(rough, by_series(numerators), 10 ** (5 if depth == 0 else 1 - depth / 2))


@pytest.mark.parametrize("depth", [0, 1, 5])
def test_the_tail_of_the_quick_variance(depth):
    """For b = 2 the bounds hold from the depth 0 on."""
    rough, truth = (map(ends, quick.fraction(1, Ball(2, 200), n)) for n in (depth, 60))
    for x, y in zip(rough, truth, strict=True):
        assert x.low < y.low < y.high < x.high < x.low + fmpq(3, 10**depth)


@pytest.mark.parametrize("cutoff", [-100, 10, 30])
def test_the_tail_of_the_series(cutoff):
    numerators = 10, 20, 64, 30, 15
    rough = to_matrices(series.sums(tilted(numerators)[0], True, cutoff))
    assert_holds(rough, by_series(numerators), 2.0 ** (14 - max(cutoff, 5)))


@pytest.mark.parametrize("numerators", [(64, 50, 2, 1, 2), (2, 1, 2, 64, 30)])
@pytest.mark.parametrize(
    ("count", "most", "width"),
    [(0, 2, 1e7), (4, 70, 1e3), (1, 26, 1e7), (25, 26, 1)],
    ids=["no steps", "a short layer", "one short step", "few terms"],
)
def test_the_remainders_of_the_layer(numerators, count, most, width):
    graph, sketch = tilted(numerators, radius=-11)
    truth = to_matrices(series.sums(tilted(numerators, 500, -11)[0], True, 400))
    assert_holds(Layer(sketch).enclose(graph, count, most, True), truth, width)


@pytest.mark.parametrize("numerators", [(64, 50, 2, 1, 2), (2, 1, 2, 64, 30)])
def test_the_layer_meets_the_series(numerators):
    graph, sketch = tilted(numerators, 70, -11)
    truth = to_matrices(series.sums(tilted(numerators, 500, -11)[0], True, 400))
    assert_holds(Layer(sketch).solve(graph, True), truth, 1e-10)


@pytest.mark.parametrize("numerators", [(64, 50, 2, 1, 2), (2, 1, 2, 64, 30)])
def test_one_short_taylor_step(numerators):
    """From the true values at one lag to those at the lag 0, both by the series."""
    graph, length = tilted(numerators, 500, -11)[0], fmpq(1, 8)
    truth = to_matrices(series.sums(graph, True, 400))
    expansions, growths = zip(*(_exponential(h * length, 30) for h in graph.steps), strict=True)
    graph.weights = [w / growth for w, growth in zip(graph.weights, growths, strict=True)]
    start = from_matrices(to_matrices(series.sums(graph, True, 400)))
    step = _Step(Minors(graph, True), start, graph.weights, expansions, length)
    for most in 4, 8, 14:
        assert_holds(to_matrices(step.sums(Ball(0, 2), most)), truth, 10 ** (7 - most))


def test_the_series_remainder_has_the_units_of_each_minor():
    numerators = [fmpq(x, 2**20) for x in (10, 20, 64, 30, 15)]
    rough, truth = (
        series.sums(tilted(numerators, 500, -29)[0], True, cutoff) for cutoff in (20, 400)
    )
    assert_holds([rough.values()], [truth.values()], 2.0**55)


def test_lower_norms_below_zero_prove_nothing():
    graph, sketch = tilted((10, 20, 64, 30, 15), radius=2)
    assert not series.sums(graph, False, 50)["d"].norm().is_finite()

    graph, sketch = tilted((64, 50, 2, 1, 2), radius=-11)
    graph.steps = graph.steps[0].lifted(2, t=0), graph.steps[1]
    assert not series.sums(graph, False, 50)["d"].norm().is_finite()
    assert not Layer(sketch).enclose(graph, 0, 2, False)[0][0, 0].norm().is_finite()

    box = Box([fmpq(1), fmpq(9), Span(fmpq(1, 10**6), fmpq(1)), fmpq(0), fmpq(0)], range(5))
    assert not formulas.slope(2, 50, box).evaluate(Ring(80, 1, 6)).norm().is_finite()


def test_a_midpoint_above_the_ceiling_proves_nothing():
    matrix = Matrix([Ring(64).number(fmpq(4, 3))] * 4)
    assert _centres([matrix], [[Ball(2, 64)] * 4])[1].is_positive()
    assert not _centres([matrix], [[Ball(1, 64)] * 4])[1].is_finite()


def test_the_exponential():
    for prec in 8, 100:
        value = ends(_exponential(Ring(prec).number(fmpq(1, 64)), 1)[1].balls()[0])
        truth = ends(Ball(fmpq(1, 64), 300).exp())
        assert value.low <= truth.low < truth.high <= value.high < value.low + fmpq(2) ** (6 - prec)


def test_no_ceiling_beyond_the_singularity():
    ring = Ring(64)
    one, zero = ring.number(1), ring.number(0)
    assert scalar_ceilings(one * 3, one)[0].is_finite()
    for decay in 2, -3:
        assert not scalar_ceilings(one * decay, one)[0].is_finite()
    assert ceilings([one] * 2, [one] * 2, [zero, one / 2], -8)[0][0].is_finite()
    assert not ceilings([one] * 2, [one] * 2, [one / 2, one * 3 / 4], -8)[0][0].is_finite()


@pytest.mark.parametrize(("dimensions", "degree"), [(1, 1), (1, 4), (2, 2), (3, 3)])
def test_taylor_models_hold_their_functions(dimensions, degree):
    generator, ring, plain = random.Random(degree), Ring(80, dimensions, degree), Ring(300)
    slopes = [[fmpq(generator.randint(-9, 9), 60) for _ in range(dimensions)] for _ in range(2)]

    def function(s):
        a, b = (sum((x * k for x, k in zip(s, row, strict=True)), s[0] * 0 + 2) for row in slopes)
        a, b = a.lifted(2, t=-2), b.lifted(2, xi=-2)
        return a**5, 1 / a, dot([a, b], [b, b]) / (a * b + 1)

    models = function([ring.coordinate(k) for k in range(dimensions)])
    for point in itertools.product([-1, fmpq(1, 3), 1], repeat=dimensions):
        monomials = [math.prod(map(pow, point, powers)) for powers in ring.exponents]
        for model, exact in zip(models, function(list(map(plain.number, point))), strict=True):
            assert (model.norm() * (1 + fmpq(1, 2**20)) - exact.norm()).is_positive()
            for place in (0, 0), (1, 0), (1, 1):
                balls = model.coefficient(*place).balls()
                value = ends(sum(x * k for x, k in zip(balls, monomials, strict=True)))
                truth = ends(exact.coefficient(*place).balls()[0])
                assert value.low <= truth.high
                assert truth.low <= value.high < value.low + ends(exact.norm()).high


def test_a_wide_quotient():
    ring = Ring(64)
    numerator, divisor = (ring.number(x).widened(Ball(1, 64)) for x in (-5, 3))
    low, high = ends((numerator / divisor).balls()[0])
    assert -3 - fmpq(1, 10**6) < low <= -3 < -1 <= high < 0
    assert not (1 / (divisor - 2)).balls()[0].is_finite()
    assert not (1 / Ring(64, 1, 3).coordinate(0)).balls()[0].is_finite()


def test_a_high_order_by_the_layer_and_by_the_series(monkeypatch):
    model, found = GeneralLadder(bottom="0.07", top="0.3", vertical="0.1", rising=7, falling=9), []
    for route in Layer, series.Series:
        monkeypatch.setattr(formulas, "routes", lambda _, sketch, *__, kind=route: [kind(sketch)])
        found.append(model.cumulant(5))
    assert_agree(found, 15)


def test_the_layer_takes_the_terms_that_it_is_charged_for(monkeypatch):
    extend, terms = _Step._extend, []
    monkeypatch.setattr(_Step, "_extend", lambda self: terms.append(1) or extend(self))
    graph, sketch = tilted((fmpq(1, 999), fmpq(1, 99), 0, 64, 9), 200, -20)
    Layer(sketch).solve(graph, False)
    count, most = Layer(sketch).steps(200)
    assert most / 6 < len(terms) / count < most / 2
