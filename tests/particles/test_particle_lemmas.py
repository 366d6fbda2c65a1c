"""The lemmas of docs/proofs/particles.md and walks.md, held against the code."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from schemes import (
    HEXAGONAL,
    SYMMETRIC,
    Scheme,
    checked,
    graph_of,
    grown,
    random_weights,
    rechecked,
    square,
)

from ladderfpp._bounds.particles.proof import Moves, log_below, powers_above
from ladderfpp._bounds.particles.search import Wall
from ladderfpp._bounds.particles.tables import Tables
from ladderfpp._bounds.walks.proof import Discounted
from ladderfpp._graphs.isometries import isometries
from ladderfpp._kernels.search.table import Table
from ladderfpp._laws import Gamma, Uniform
from ladderfpp._search.effort import Effort


def just_above(value, true):
    return true <= value <= true * (1 + Fraction(1, 10**15))


@pytest.mark.parametrize("seed", range(50))
def test_the_kernel_and_the_checker_compute_condition_g(seed):
    graph, proof = random_weights(seed)
    limit = Scheme(graph, proof).gamma() / log_below(proof.tilt)
    assert just_above(rechecked(graph, proof).upper, limit)
    assert checked(graph, proof) == pytest.approx(limit, 1e-15)


@pytest.mark.parametrize("seed", range(30))
def test_the_kernel_computes_condition_w(seed):
    graph, weights = random_weights(seed)
    scheme, tables = Scheme(graph, weights), Tables(graph, weights.layout, learning=False)
    sums = {state: scheme.births(state, lambda e: e.rate / (e.rate + 3)) for state in scheme.f}
    growth = Discounted(Fraction(3), weights).growth(Moves(tables, Table(weights.states)))
    assert just_above(growth, max(sums[state] / own for state, own in scheme.f.items()))


@pytest.mark.parametrize(("graph", "normal"), SYMMETRIC)
def test_a_grown_list_proves_what_it_claims(graph, normal):
    (section,) = grown(graph, normal, 60).sections()
    assert just_above(
        section.upper, Scheme(graph, section.proof).gamma() / log_below(section.proof.tilt)
    )
    assert section.upper < grown(graph, normal, 1).sections()[0].upper


class View:
    """A state, and a frame, which is a function on vertices."""

    def __init__(self, scheme, state, frame):
        self.scheme, self.state, self.frame = scheme, state, frame
        self.at = frame((state[0], scheme.graph.origin))
        self.known = frozenset(map(frame, state[1]))

    def then(self, state, turn, offset):
        if turn is None:
            return self
        g, shift = turn
        inverse = np.rint(np.linalg.inv(g.matrix)).astype(int)

        def frame(vertex):
            site = g.images.index(vertex[0])
            cell = inverse @ (np.add(vertex[1], shift) - g.shifts[site]) + offset
            return self.frame((site, tuple(cell.tolist())))

        return View(self.scheme, state, frame)

    def children(self):
        for step in self.scheme.steps[self.state[0]]:
            if step[1:3] not in self.state[1]:
                yield self.then(*self.scheme.child(self.state, step), step.offset)

    def hearing(self, b, c):
        """Rule 3."""
        for site, x in (cell for cell in self.state[1] if self.frame(cell) == b):
            for step in self.scheme.steps[site]:
                cell = step.target, tuple(np.add(x, step.offset).tolist())
                if c not in self.known and self.frame(cell) == c:
                    return self.then(*self.scheme.learn(self.state, cell), 0)
        return self


@pytest.mark.parametrize("seed", range(16))
def test_every_step_out_of_the_infection_carries_a_particle(seed):
    """Lemma 2, on one run of the clocks. Of particles that look alike, one is followed."""
    rng, (graph, proof) = random.Random(seed), random_weights(seed)
    if seed >= 8:
        graph, normal = SYMMETRIC[seed - 8]
        proof = grown(graph, normal, 60).sections()[0].proof
    scheme, origin = Scheme(graph, proof), (0, graph.origin)

    def ends(vertex):
        return [
            (e.target, tuple(np.add(vertex[1], e.offset).tolist())) for e in scheme.steps[vertex[0]]
        ]

    first = View(scheme, (0, frozenset()), lambda vertex: vertex)
    infected, particles = {origin}, [(origin, view) for view in first.children()]
    while len(infected) < 14:
        b = rng.choice(sorted(infected))
        c = rng.choice(ends(b))
        infected.add(c)
        after = []
        for a, view in particles:
            if (a, view.at) == (b, c):
                after += [(c, child) for child in view.children()]
            elif b not in view.known or view.at != c:
                after.append((a, view.hearing(b, c)))
        particles = list({(a, view.at, view.known): (a, view) for a, view in after}.values())
        assert all({a, *view.known} <= infected and view.at in ends(a) for a, view in particles)
        outward = {(a, u) for a in infected for u in ends(a) if u not in infected}
        assert outward <= {(a, view.at) for a, view in particles}


def test_uniform_times_are_compared_with_exponential_ones():
    """Lemma 4, between two corners of a square with one diagonal."""
    rng, rates = np.random.default_rng(1), np.array([1, 1, 0.5, 1, 0.7])
    paths = np.array([[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [1, 0, 0, 1, 1], [0, 1, 1, 0, 1]]).T
    uniform = (rng.random((10**5, 5)) / rates @ paths).min(axis=1)
    exponential = (rng.standard_exponential((10**5, 5)) / rates @ paths).min(axis=1)
    for gamma in 0.5, 2, 5:
        assert 0.4 < np.exp(-(gamma + 1) * uniform).mean() / np.exp(-gamma * exponential).mean() < 1

    graph = graph_of([(0, 0, (1, 0), 6, Uniform(0, 2)), (0, 0, (0, 1), 5)])
    (section,) = grown(graph, (1, 0), 60).sections()
    gamma = Scheme(graph_of([(0, 0, (1, 0), 3), (0, 0, (0, 1), 5)]), section.proof).gamma()
    assert section.upper == (gamma + 3) / log_below(section.proof.tilt)


@pytest.mark.parametrize("ratio", ["1e-9", "1e-3", "0.1", "1", "10", "1e4", "1e12"])
def test_the_closed_form_counts_the_paths_that_never_turn_back(ratio):
    """Their tilted Laplace transform has spectral radius 1, at nearly the best tilt."""
    graph = square(Fraction(ratio))
    (section,) = Wall(graph, (1, 0), isometries(graph), Effort(None, 4)).sections()

    def radius(speed, z):
        gamma, v = speed * mpmath.log(z), mpmath.mpf(ratio)
        ahead, back, side = z / (1 + gamma), 1 / z / (1 + gamma), v / (v + gamma)
        steps = mpmath.matrix([[ahead, 0, 2 * side], [0, back, 2 * side], [ahead, back, side]])
        return max(map(abs, mpmath.eig(steps)[0]))

    with mpmath.workdps(40):
        ends = section.upper, section.proof.tilt
        speed, z = (mpmath.mpf(x.numerator) / x.denominator for x in ends)
        assert radius(speed, z) <= 1
        less = speed - (speed - 1) / 1000
        assert all(radius(less, z ** (k / 20)) > 1 for k in range(15, 26))


@pytest.mark.parametrize("rise", ["1e-1200", "1e-20", "0.001", "1", "22/7", "63"])
def test_the_logarithm_is_rounded_down_and_powers_up(rise):
    z = 1 + Fraction(rise)
    below = log_below(z)
    with mpmath.workdps(6000):
        true = mpmath.log(mpmath.mpf(z.numerator) / z.denominator)
        error = true - mpmath.mpf(below.numerator) / below.denominator
        assert 0 < error < true**3 * math.ldexp(1, -70)
    for k, power in powers_above(z, [-37, -2, -1, 0, 1, 2, 9]).items():
        assert 0 <= power / z**k - 1 <= min(z - 1, 1) ** 2 / 2**60 * (abs(k) > 1)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda p: p._replace(layout=p.layout._replace(heights=(0, 5))), "rises"),
        (lambda p: p._replace(layout=p.layout._replace(normal=(1, 0))), "rises"),
        (lambda p: p._replace(states=p.states[:-1]), "empty state"),
        (lambda p: p._replace(layout=p.layout._replace(windows=((), ()))), "beyond the window"),
    ],
)
def test_broken_hypotheses_are_named(change, complaint):
    proof = grown(HEXAGONAL, (2, 1), 60).sections()[0].proof
    with pytest.raises(ValueError, match=complaint):
        rechecked(HEXAGONAL, change(proof))


def test_a_proof_is_refused_for_other_edges():
    proof = grown(square(), (1, 1), 60).sections()[0].proof
    with pytest.raises(ValueError, match="symmetry"):
        rechecked(square(2), proof)
    with pytest.raises(ValueError, match="exponential, or uniform from 0"):
        rechecked(square(1, Uniform(1, 2)), proof)
    with pytest.raises(ValueError, match="too large"):
        rechecked(square(), proof._replace(layout=proof.layout._replace(normal=(10**9, 10**9))))


def test_walks_with_too_small_a_discount_are_refused():
    graph = square(1, Gamma(2))
    proof = grown(graph, (1, 0), 60).sections()[0].proof
    lower = proof._replace(discount=proof.discount * Fraction(999, 1000))
    for check in rechecked, checked:
        with pytest.raises(ValueError, match="grows"):
            check(graph, lower)
