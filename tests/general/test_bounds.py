"""Each truncation is made so coarse that the enclosure holds only thanks to its proved bound."""

import random

import pytest
from flint import fmpq
from oracles import EFFORT, fraction

from ladderfpp._general.chain import Chain
from ladderfpp._general.riccati import Riccati, Step
from ladderfpp._general.series import Series
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.general import exponentials

RESONANT = [(1, 0, 0, 1, 1), (1, 1, 0, 3, 1), (1, 1, 1, 4, 1), (5, 1, 1, 1, 1), (4, 1, 0, 1, 0)]
ONE_WEIGHT = [(9, 8, 1, 0, 0), (30, 30, 0, 1, 0), (0, 0, 1, 20, 9), (1, 0, 0, 9, 30)]
TWO_WEIGHTS = [(1, 2, 3, 4, 5), (40, 39, 1, 1, 2), (90, 3, 0, 1, 1), (1, 2, 0, 70, 20)]


def chain_of(rates):
    return Chain([fmpq(rate) for rate in rates])


def sums(chain, start, cutoff):
    return exponentials.sums(chain.leaving, chain.roots, chain.steps, chain.weights, start, cutoff)


def assert_inside(narrow, wide):
    assert wide.is_finite()
    assert wide.to_arb().contains(narrow.to_arb())


def psi_times(chain, masses):
    """Ψ(0) M, by writing M in terms of the two whole series."""
    ((a, c), first, _), ((b, d), second, _) = (sums(chain, s, 400) for s in (0, 1))
    x, y = d * masses[0] - b * masses[1], a * masses[1] - c * masses[0]
    return [(x * p + y * q) / (a * d - b * c) for p, q in zip(first, second, strict=True)]


@pytest.mark.parametrize("rates", RESONANT + ONE_WEIGHT + TWO_WEIGHTS, ids=str)
def test_the_residual_covers_what_the_series_drops(rates):
    chain, closest = chain_of(rates), 0.0
    for start in 0, 1:
        for cutoff in range(2, 60):
            masses, times, _ = sums(chain, start, cutoff)
            middles = [Ball(mass.to_arb().mid(), 400) for mass in masses]
            for truth, time in zip(psi_times(chain, middles), times, strict=True):
                error, radius = abs(float((truth - time).to_arb())), float(time.to_arb().rad())
                assert error <= radius + 2.0 ** -(cutoff + 20)  # for the radii of the masses
                assert radius < 2.0 ** (10 - cutoff)
                closest = max(closest, error / (radius + 2.0 ** -(cutoff + 20)))
    assert closest > 0.001


@pytest.mark.parametrize("rates", [(1, 1, 0, 3, 1), (5, 1, 1, 1, 1), (4, 1, 0, 1, 0)], ids=str)
def test_the_radius_is_the_whole_count_of_lemma_9(rates):
    """The lemma has slack, so containment alone would miss a lost factor or a lost slope."""
    chain = chain_of(rates)
    for start in 0, 1:
        for cutoff in range(0, 40):
            radius = sums(chain, start, cutoff)[1][0].to_arb().rad()
            count = fraction(dropped(chain, start, cutoff))
            assert count * (1 - 1e-6) <= float(radius) <= count * 1.01


def dropped(chain, start, cutoff):
    """The sum of the counts, by equations (4) in exact arithmetic, with the kernel's rounding."""
    total, generation, terms = fmpq(0), 0, {0: [fmpq(1), fmpq(0)]}
    while terms:
        children = {}
        for j, parts in terms.items():
            a = (start + j) % 2
            m, mu = chain.roots[a], chain.roots[start] + (generation - j) * chain.steps[0]
            mu += j * chain.steps[1]
            for power in (0, 1) if generation else ():
                bits = m.bit_length() - 1 + (power + 1) * (mu.bit_length() - 1)
                if (count := abs(parts[power]) / 2**bits) < fmpq(1, 2**cutoff):
                    total, parts[power] = total + count, fmpq(0)
            constant, slope = parts
            if mu != m:
                slope /= m - mu
                constant = (constant - slope) / (m - mu)
            elif generation:
                constant, slope = fmpq(0), constant
            slope /= chain.leaving[a] + mu
            constant = (constant + slope) / (chain.leaving[a] + mu)
            for child, weight in enumerate(chain.weights, start=j):
                if weight and (constant or slope):
                    old = children.get(child, (0, 0))
                    children[child] = [old[0] + weight * constant, old[1] + weight * slope]
        terms, generation = children, generation + 1
    return total


def returns(chain):
    """U Ψ(0), from the series."""
    columns = [psi_times(chain, unit) for unit in [(1, 0), (0, 1)]]
    return [columns[s][a] * chain.leaving[a] for a in (0, 1) for s in (0, 1)]


@pytest.mark.parametrize("rates", ONE_WEIGHT, ids=str)
def test_every_depth_of_the_continued_fraction_encloses(rates):
    chain = chain_of(rates)
    route, truth = Riccati(chain), Series(chain).time_constant(300)
    for depth in 6, 10, 20:
        assert_inside(truth, route.enclose(depth, [], 200))
    assert route.enclose(6, [], 200).accuracy() < 60
    assert route.enclose(100, [], 200).accuracy() > 100


@pytest.mark.parametrize("rates", [(10**5, 10**5, 1, 0, 0), (0, 0, 1, 10**5, 3 * 10**5)], ids=str)
def test_the_ceiling_is_nearly_reached(rates):
    route = Riccati(chain_of(rates))
    deep, ceiling = (route.far_field(fmpq(0), depth, 100) for depth in (2000, 0))
    for entry, bound in zip(deep, ceiling, strict=True):
        highest = float(bound.to_arb().upper())
        assert 0.9 * highest <= float(entry.to_arb()) <= highest


@pytest.mark.parametrize("rates", [*TWO_WEIGHTS, (300, 200, 1, 3, 1)], ids=str)
def test_the_fast_term_is_paid_for(rates):
    chain = chain_of(rates)
    route, truth = Riccati(chain), returns(chain)
    enclosure = route.far_field(fmpq(0), 200, 200)
    for entry, ball in zip(truth, enclosure, strict=True):
        assert_inside(entry, ball)
    for lag in 1, 3, 10:
        layer = [Step(fmpq(k, 4), fmpq(k - 1, 4), 60, 200) for k in range(4 * lag, 0, -1)]
        ball = route.enclose(200, layer, 200)
        assert_inside(Series(chain).time_constant(200), ball)
        assert 1.44 * lag - 6 < ball.accuracy() < 1.44 * lag + 20


@pytest.mark.parametrize("rates", TWO_WEIGHTS, ids=str)
@pytest.mark.parametrize("length", [fmpq(1, 100), fmpq(1, 5)], ids=str)
def test_every_taylor_sum_encloses(rates, length):
    route = Riccati(chain_of(rates))
    truth = sum(route.transfer(Step(length, fmpq(0), 120, 400)), ())
    for terms in 1, 2, 5, 20:
        blocks = sum(route.transfer(Step(length, fmpq(0), terms, 400)), ())
        for entry, ball in zip(truth, blocks, strict=True):
            assert_inside(entry, ball)
            assert ball.to_arb().rad() < 1000 * 6.0**-terms


@pytest.mark.parametrize(
    ("rates", "length", "terms"), [((40, 39, 1, 0, 0), 5, 5), ((40, 39, 1, 1, 2), 4, 150)], ids=str
)
def test_a_long_taylor_step_needs_each_part_of_its_bound(rates, length, terms):
    route = Riccati(chain_of(rates))
    longer, short = (
        sum(route.transfer(Step(fmpq(length), fmpq(0), count, 1000)), ()) for count in (300, terms)
    )
    for entry, ball in zip(longer, short, strict=True):
        assert_inside(Ball(entry.to_arb().mid(), 1000), ball)


def test_the_two_routes_agree():
    generator = random.Random(10)
    for _ in range(40 * EFFORT):
        rates = [round(10 ** generator.uniform(0, 3)) for _ in range(5)]
        rates[2] *= generator.random() < 0.5
        chain, prec = chain_of(rates), generator.choice([30, 70, 140])
        series, riccati = Series(chain).time_constant(2 * prec), Riccati(chain).time_constant(prec)
        assert min(series.accuracy(), riccati.accuracy()) > prec - 16, rates
        assert series.to_arb().overlaps(riccati.to_arb()), rates
