"""The lemmas of docs/proofs/plane.md, written again on plain sets and held against the code."""

import math
import random
from fractions import Fraction

import mpmath
import pytest

from ladderfpp import checker
from ladderfpp._bounds.particles.neighbours import four_neighbours
from ladderfpp._bounds.particles.particles import Particles
from ladderfpp._bounds.particles.proof import Matrix, Rates, log_below
from ladderfpp._bounds.runs import run_factor
from ladderfpp._kernels.particles.moves import Window
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.lists import packed

STEPS = (1, 0), (-1, 0), (0, 1), (0, -1)
UNIT = Rates(Fraction(1), Fraction(1))


def plus(a, b, sign=1):
    return a[0] + sign * b[0], a[1] + sign * b[1]


class Scheme:
    def __init__(self, cells, weights):
        self.cells, self.weights = list(cells), weights

    def members(self, state):
        return frozenset(cell for i, cell in enumerate(self.cells) if state >> i & 1)

    def f(self, p):
        numbers = (sum(2 ** self.cells.index((x, sign * y)) for x, y in p) for sign in (1, -1))
        return self.weights.get(max(numbers))

    def cut(self, q):
        q = frozenset(q).intersection(self.cells)
        return q if self.f(q) else self.cut(q - {min(q, key=self.cells.index)})

    def learn(self, p, c):
        return after if c in (after := self.cut(p | {c})) else p

    def child(self, p, e):
        return self.cut(plus(c, e, -1) for c in p | {(0, 0)})

    def gamma(self, rates, z):
        rate = {e: rates.horizontal if e[0] else rates.vertical for e in STEPS}
        ratios = [0]
        for p in map(self.members, self.weights):
            own = self.weights[sum(2 ** self.cells.index(c) for c in p)]
            k = {c: sum(rate[e] for e in STEPS if plus(c, e) in p) for c in [*self.cells, (0, 0)]}
            total = sum(
                k[c] * (self.f(self.learn(p, c)) - own) for c in set(self.cells) - p if k[c]
            )
            total += sum(rate[e] * z ** e[0] * self.f(self.child(p, e)) for e in set(STEPS) - p)
            ratios.append(Fraction(total, own) - k[0, 0])
        return max(ratios)


def grown(rates, size):
    particles = Particles(rates, *four_neighbours(rates, size))
    while len(particles.table) < size:
        particles.grow(min(3 * len(particles.table), size))
    proof = particles.proof
    weights = {
        high << 64 | low: proof.potentials[i] for i, (low, high) in enumerate(proof.states.tolist())
    }
    return particles, Scheme(proof.cells, weights)


def random_scheme(rng):
    half = {(rng.randint(-3, 3), rng.randint(0, 2)) for _ in range(rng.randint(0, 14))}
    cells = sorted({(x, sign * y) for x, y in half for sign in (1, -1)} - {(0, 0)})
    rng.shuffle(cells)
    weights = {0: rng.randint(50, 99)}
    for _ in range(40):
        p = rng.sample(cells, rng.randint(0, min(len(cells), 4)))
        state = max(sum(2 ** cells.index((x, sign * y)) for x, y in p) for sign in (1, -1))
        weights[state] = rng.randint(50, 99) << rng.choice([0, 0, 0, 70])
    return Scheme(cells, weights)


@pytest.mark.parametrize("seed", range(150))
def test_the_kernel_and_the_checker_compute_condition_g(seed):
    rng = random.Random(seed)
    scheme = random_scheme(rng)
    rates = Rates(*(Fraction(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(2)))
    z = 1 + Fraction(rng.randint(1, 30), 7)
    gamma = scheme.gamma(rates, z)
    assert checker.particle_growth(*rates, z, scheme.cells, scheme.weights) == gamma > 0
    matrix = Matrix(Window(scheme.cells), Table(packed(list(scheme.weights))))
    potentials = Integers(0).extend(list(scheme.weights.values()))
    assert matrix.speed_bound(rates, z, potentials) == gamma / log_below(z)


@pytest.mark.parametrize("vertical", [Fraction(1, 50), Fraction(1), Fraction(30)])
def test_a_grown_list_proves_what_it_claims(vertical):
    rates = Rates(vertical, Fraction(1))
    particles, scheme = grown(rates, 200)
    z = particles.proof.tilt
    assert particles.bound == scheme.gamma(rates, z) / log_below(z) < four_neighbours(rates, 4)[0]


@pytest.mark.parametrize("seed", range(6))
def test_every_edge_out_of_the_infection_carries_a_particle(seed):
    """Lemma 3, on one run of the clocks. Equal particles behave alike, so a set holds them."""
    rng = random.Random(seed)
    scheme = grown(UNIT, 100)[1] if seed % 2 else random_scheme(rng)
    infected = {(0, 0)}
    particles = {((0, 0), e, frozenset()) for e in STEPS}
    while len(infected) < 25:
        b = rng.choice(sorted(infected))
        c = plus(b, rng.choice(STEPS))
        infected.add(c)
        after = set()
        for a, u, p in particles:
            if (a, u) == (b, c):
                after |= {(u, plus(u, e), scheme.child(p, e)) for e in STEPS if e not in p}
            elif plus(b, u, -1) not in p:
                after.add((a, u, p))
            elif c != u:
                after.add((a, u, scheme.learn(p, plus(c, u, -1))))
        particles = after
        assert all({a, *(plus(u, cell) for cell in p)} <= infected for a, u, p in particles)
        outward = {(a, plus(a, e)) for a in infected for e in STEPS if plus(a, e) not in infected}
        assert outward <= {particle[:2] for particle in particles}


@pytest.mark.parametrize("ratio", ["1e-9", "1e-3", "0.1", "1", "10", "1e4", "1e12"])
def test_four_neighbours_count_the_paths_that_never_turn_back(ratio):
    """Their tilted Laplace transform has spectral radius 1, at nearly the best tilt."""
    bound, proof = four_neighbours(Rates(Fraction(ratio), Fraction(1)), 4)

    def radius(speed, z):
        gamma, v = speed * mpmath.log(z), mpmath.mpf(ratio)
        ahead, back, side = z / (1 + gamma), 1 / z / (1 + gamma), v / (v + gamma)
        steps = mpmath.matrix([[ahead, 0, 2 * side], [0, back, 2 * side], [ahead, back, side]])
        return max(map(abs, mpmath.eig(steps)[0]))

    with mpmath.workdps(40):
        speed, z = (mpmath.mpf(x.numerator) / x.denominator for x in (bound, proof.tilt))
        assert radius(speed, z) <= 1
        less = speed - (speed - 1) / 1000
        assert all(radius(less, z ** (k / 20)) > 1 for k in range(15, 26))


def test_four_neighbours_give_0_298():
    assert Fraction("0.2982") < 1 / four_neighbours(UNIT, 4)[0] < Fraction("0.2983")


@pytest.mark.parametrize("ratio", ["1e-6", "0.01", "1", "7", "1000", "1e6"])
def test_a_run_is_at_least_as_fast_as_lemma_2_says(ratio):
    mean, lasts, length = 0, 1, 1
    while lasts > 1e-20:
        mean += lasts / (2 * float(ratio) + length)
        lasts *= 1 - length / (2 * float(ratio) + length)
        length += 1
    r = run_factor(Fraction(ratio))
    assert (r - 1) * (r + Fraction(1, 2)) <= Fraction(ratio)
    assert 0.85 < r * mean < 1


@pytest.mark.parametrize("rise", ["1e-1200", "1e-20", "0.001", "1", "22/7", "63"])
def test_the_logarithm_is_rounded_down(rise):
    z = 1 + Fraction(rise)
    below = log_below(z)
    with mpmath.workdps(6000):
        true = mpmath.log(mpmath.mpf(z.numerator) / z.denominator)
        error = true - mpmath.mpf(below.numerator) / below.denominator
        assert 0 < error < true**3 * math.ldexp(1, -70)


@pytest.mark.parametrize("ratio", ["1e-6", "3e-6", "1e-5", "1e5"])
def test_a_solver_that_fails_costs_no_more_than_its_round(ratio):
    rates = Rates(Fraction(ratio), Fraction(1))
    particles, scheme = grown(rates, 2500)
    z = particles.proof.tilt
    gamma = checker.particle_growth(*rates, z, scheme.cells, scheme.weights)
    assert gamma / log_below(z) == particles.bound <= four_neighbours(rates, 4)[0]
