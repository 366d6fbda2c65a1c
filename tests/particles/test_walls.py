"""The searches for walls: how tight they are, and that they answer for any graph."""

import math
import random
from fractions import Fraction

import pytest
from schemes import (
    CUBIC,
    HEXAGONAL,
    TRIANGULAR,
    checked,
    graph_of,
    grow,
    grown,
    random_case,
    rechecked,
    square,
    strip,
)

from ladderfpp import Ladder
from ladderfpp._bounds.particles.normals import best_normal
from ladderfpp._bounds.walks import search as walks
from ladderfpp._graphs.graph import inner
from ladderfpp._graphs.isometries import isometries
from ladderfpp._laws import EXPONENTIAL, Discrete, Gamma, LogNormal, Uniform, Weibull
from ladderfpp._search.effort import Effort
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost
from ladderfpp.checker import identity

LAWS = EXPONENTIAL, Uniform(0, 1), Uniform(1, 2), Gamma(2), Discrete({0: 1, 1: 9}), 1 + EXPONENTIAL


# The upper figures are from simulation, or exact.
@pytest.mark.parametrize(
    ("graph", "normal", "length", "least", "true"),
    [
        (square(), (1, 0), 1, 0.363, 0.405),
        (square(), (1, 1), 2**0.5, 0.369, 0.41),
        (square(), (2001, 1000), 2237, 0.364, 0.41),
        (TRIANGULAR, (2, 1), 2, 0.231, 0.26),
        (HEXAGONAL, (2, 1), 2 / 3**0.5, 0.529, 0.58),
        (CUBIC, (1, 0, 0), 1, 0.2315, 0.257),
        (CUBIC, (1, 1, 1), 3**0.5, 0.243, 0.27),
        (strip(32), (1,), 1, 0.345, 0.42),
        (strip(32, closed=True), (-1,), 1, 0.363, 0.42),
        (square(1, Uniform(0, 1)), (1, 0), 1, 0.262, 0.314),
        (square(1, Discrete({1: 1, 2: 1})), (1, 0), 1, 1.211, 1.32),
        (square(1, Discrete({0: 1, 1: 3})), (1, 0), 1, 0.21, 0.396),
        (square(1, Discrete({1: 1})), (1, 0), 1, 0.9999, 1),
        (strip(2, law=Discrete({0: 1, 1: 1})), (1,), 1, 0.07, 9 / 28),
    ],
)
def test_known_time_constants(graph, normal, length, least, true):
    assert least < length / grown(graph, normal, 3000).upper < true


def test_on_the_ladder_the_particles_come_close():
    speed = Ladder(1).speed()
    assert speed.upper < grown(strip(2), (1,), 3000).upper < 1.01 * speed.lower


def test_walks_that_remember_more_tell_that_zeros_do_not_percolate():
    graph = square(1, Discrete({0: 35, 1: 65}))
    assert not grown(graph, (1, 0), 4).sections()
    assert 0.02 < 1 / grown(graph, (1, 0), 1000).upper < 0.3


@pytest.mark.parametrize("law", [Discrete({0: 1}), Discrete({0: 3, 1: 2})])
def test_zeros_that_percolate_give_no_wall(law):
    wall = grown(square(1, law), (1, 0), 60)
    assert (wall.upper, wall.sections()) == (math.inf, [])


def test_the_better_lemma_is_chosen():
    assert grown(square(1, Uniform(0, 1)), (1, 0), 100).lemma == "particles"
    assert grown(square(1000, Uniform(0, 1)), (1, 0), 100).lemma == "walks"


@pytest.mark.parametrize("seed", range(24))
def test_any_graph_gets_a_wall_that_both_readers_accept(seed):
    rng = random.Random(seed)
    spread = Fraction(10) ** rng.choice([0, 1, 4, 30, 200] if seed % 2 else [0, 1, 3])
    graph, normal = random_case(rng, LAWS[: 1 if seed % 2 else None], [1, spread, 1 / spread])
    (section,) = grown(graph, normal, rng.choice([1, 10, 100])).sections()
    assert rechecked(graph, section.proof).upper == section.upper
    assert abs(checked(graph, section.proof) / section.upper - 1) < 1e-9
    loop = graph.edges[-1 if graph.edges[-1].source == graph.edges[-1].target == 0 else -2]
    alone = inner(section.proof.normal, loop.offset) * loop.rate / loop.law.capped_mean(None)[1]
    assert section.upper >= abs(alone)


@pytest.mark.parametrize("law", [Weibull(2), LogNormal(1)])
def test_transforms_by_quadrature_leave_the_checker_room(law):
    (section,) = grown(square(1, law), (1, 0), 4).sections()
    assert checked(square(1, law), section.proof) == pytest.approx(section.upper, 1e-15)


@pytest.mark.parametrize("law", [EXPONENTIAL, Gamma(2)])
def test_a_graph_in_several_parts_is_bounded_by_its_fastest(law):
    edges = [(0, 0, (1, 0)), (1, 1, (1, 0), 3), (1, 1, (0, 1), 3), (3, 4, (0, 0))]
    wall = walks.wall(graph_of(edges, law), (1, 0), [identity(2, 5)], Effort(None, 300))
    alone = 3 * grown(square(1, law), (1, 0), 300).upper
    assert 0.98 < grow(wall, 300).upper / alone < 1.05


@pytest.mark.parametrize("power", [20, 300])
def test_a_very_fast_edge_joins_its_ends(power):
    """The hexagonal lattice becomes the square one."""
    edges = [(0, 1, (0, 0), 10**power), (0, 1, (-1, 0)), (0, 1, (0, -1))]
    assert grown(graph_of(edges), (1, 0), 100).upper == pytest.approx(1 / 0.29825, 1e-3)


def test_a_negligible_edge_leaves_the_lists_their_use():
    edges = [(0, 0, (1, 0)), (0, 0, (0, 1)), (0, 0, (1, 1), "1e-40")]
    assert 0.355 < 1 / grown(graph_of(edges), (1, 0), 3000).upper < 0.405


@pytest.mark.parametrize("graph", [HEXAGONAL, square(1, Discrete({0: 1, 1: 3}))])
def test_a_resumed_search_ends_as_tight(graph):
    early, unbroken = grown(graph, (2, 1), 1000), grown(graph, (2, 1), 9000)
    wall = walks.wall(graph, (2, 1), isometries(graph), Effort(None, 9000))
    wall.resume([rechecked(graph, section.proof) for section in early.sections()])
    assert (wall.upper, wall.size) == (early.upper, 1000)
    assert grow(wall, 9000).upper - unbroken.upper < (early.upper - unbroken.upper) / 20


def test_the_wall_is_the_same_on_any_number_of_threads(monkeypatch):
    found = set()
    for threads in "1", "2":
        monkeypatch.setenv("LADDERFPP_THREADS", threads)
        found.add(limits.run(lambda: grown(HEXAGONAL, (2, 1), 9000).upper, Cost(1), "a test"))
    assert len(found) == 1


@pytest.mark.parametrize(
    ("graph", "direction", "normal"),
    [
        (square(5), (3, 0), (1, 0)),
        (TRIANGULAR, (1, 0), (2, 1)),
        (HEXAGONAL, (-1, 0), (-2, -1)),
        (CUBIC, (1, 1, 1), (1, 1, 1)),
        (strip(3), (1,), (1,)),
    ],
)
def test_normals_that_are_known(graph, direction, normal):
    assert best_normal(graph, direction, isometries(graph)) == normal


def test_the_normal_is_nearly_the_best():
    graph, direction = square("1/100"), (10, 1)
    normals = best_normal(graph, direction, isometries(graph)), (1, 10), (1, 6), (1, 3)
    first, *others = (inner(n, direction) / grown(graph, n, 300).upper for n in normals)
    assert first > 0.99 * max(others)


def test_constant_times_have_a_diamond_for_their_shape():
    graph = square(1, Discrete({1: 1}))
    normal = best_normal(graph, (3, 1), isometries(graph))
    assert 3.9 < inner(normal, (3, 1)) / grown(graph, normal, 5).upper <= 4
