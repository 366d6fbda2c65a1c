"""The lemmas of docs/proofs/lattices.md, held against independent computations."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import fmpq
from grids import CUBIC, HEXAGONAL, SQUARE, TRIANGULAR, random_edges
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from ladderfpp import Lattice
from ladderfpp._bounds.runs import run_factor
from ladderfpp._certificates.shape import Flat, Shape, cheapest_mixture, hull, polar
from ladderfpp._certificates.subject import per_length
from ladderfpp._graphs.frame import Frame
from ladderfpp._graphs.isometries import isometries, keeps, moved
from ladderfpp._graphs.quotients import around, quotient, sublattices
from ladderfpp._graphs.tubes import Tube

IDENTITY = [((1, 0), (0, 1))]
KAGOME = [(0, 1, (0, 0)), (0, 2, (0, 0)), (1, 2, (0, 0))]
KAGOME += [(1, 0, (1, 0)), (2, 0, (0, 1)), (1, 2, (1, -1))]


def exact(*numbers):
    return tuple(fmpq(*Fraction(x).as_integer_ratio()) for x in numbers)


def floats(points):
    return np.array([[int(x.p) / int(x.q) for x in point] for point in points])


def frame(edges):
    graph = Lattice(edges)._graph()
    return Frame(graph, graph.part(0))


@pytest.mark.parametrize(
    ("edges", "order"),
    [
        (SQUARE, 8),
        ([(0, 0, (1, 0), 2), (0, 0, (0, 1))], 4),
        ([(0, 0, (1, 0)), (0, 0, (7, 1))], 8),
        ([(0, 0, (1, 0), 1, "uniform(0, 1)"), (0, 0, (0, 1))], 4),
        (TRIANGULAR, 12),
        (HEXAGONAL, 12),
        (KAGOME, 12),
        (CUBIC, 48),
        ([(0, 0, tuple(row)) for row in np.eye(4, dtype=int).tolist()], 384),
    ],
)
def test_the_symmetries_of_known_lattices(edges, order):
    graph = Lattice(edges)._graph()
    found = isometries(graph)
    assert len(set(found)) == order
    pairs = {frozenset({(i, graph.origin), (j, x)}) for i, j, x, *_ in graph.steps()}
    for g, pair in product(found, pairs):
        (i, x), (j, y) = (moved(g, vertex) for vertex in pair)
        assert {(i, graph.origin), (j, tuple(np.subtract(y, x)))} in pairs


def test_a_map_that_changes_a_rate_is_no_symmetry():
    turns = isometries(Lattice(SQUARE)._graph())
    graph = Lattice([(0, 0, (1, 0), 2), (0, 0, (0, 1))])._graph()
    assert sum(keeps(graph, [g]) for g in turns) == 4


@pytest.mark.parametrize("seed", range(12))
def test_a_quotient_keeps_the_rates_at_each_vertex(seed):
    """But for loops, which a long enough translation does not make."""
    edges = random_edges(seed)
    lattice = frame(edges)
    tube = quotient(lattice, [lattice.period((3, seed % 3))])
    strip = tube.cut(lattice.graph)

    def total(graph, site):
        return sum(step.rate for step in graph.steps() if step.source == site)

    assert [total(strip, i) for i in range(strip.sites)] == [
        total(lattice.graph, site) for site, _ in tube.rows
    ]


def test_a_tube_around_the_axis_is_a_strip():
    lattice = frame(SQUARE)
    strip = around(lattice, (1, 0), 5).cut(lattice.graph)
    assert sorted(edge.offset for edge in strip.edges) == [(0,)] * 4 + [(1,)] * 5


def test_rows_that_coincide_are_refused():
    with pytest.raises(ValueError, match="two rows of a tube are the same"):
        Tube((1, 0), ((0, 2),), ((0, (0, 0)), (0, (3, 2)))).cut(frame(SQUARE).graph)


@pytest.mark.parametrize(("index", "number"), [(1, 1), (6, 12), (7, 8)])
def test_the_sublattices_are_as_many_as_the_sum_of_the_divisors(index, number):
    found = list(sublattices([(1, 0), (0, 1)], index))
    assert len(set(found)) == number
    assert {round(abs(np.linalg.det(sides))) for sides in found} == {index}


@pytest.mark.parametrize("seed", range(20))
def test_the_cheapest_mixture_against_scipy(seed):
    rng, dimension = random.Random(seed), 2 + seed % 3
    half = [[rng.randint(-3, 3) for _ in range(dimension)] for _ in range(rng.randint(1, 9))]
    points = sorted({exact(*(sign * x for x in point)) for point in half for sign in (1, -1)})
    target = (1, *(rng.randint(-2, 2) for _ in range(dimension - 1)))
    mixture = cheapest_mixture(points, target)
    best = linprog(np.ones(len(points)), A_eq=floats(points).T, b_eq=target)
    assert bool(mixture) == best.success
    if mixture:
        assert [sum(a * p[k] for p, a in mixture.items()) for k in range(dimension)] == [*target]
        assert floats([[sum(mixture.values())]]).item() == pytest.approx(best.fun)


@pytest.mark.parametrize("seed", range(8))
def test_a_body_that_meets_the_flats_holds_the_inner_polygon(seed):
    """The body is as small as they allow: the hull of one point from each, far to one side."""
    rng = np.random.default_rng(seed)
    angles = np.arange(0, np.pi, np.pi / 24)
    walls = [exact(np.cos(a) / 1.2, np.sin(a) / 1.2) for a in angles]
    normals = [(int(100 * np.cos(a)), int(100 * np.sin(a))) for a in angles]
    flats = [Flat(exact(*np.divide(n, np.hypot(*n))), ((n[1], -n[0]),)) for n in normals]
    shape = Shape(IDENTITY, walls, flats)
    inner = floats(shape.points)
    assert 0.94 < np.linalg.norm(inner, axis=1).min() < 0.97
    ends = [floats(shape._segment(flat)) for flat in flats]
    for choice in np.zeros(24, int), np.arange(24) % 2, rng.integers(0, 2, 24):
        chosen = np.array([pair[k] for pair, k in zip(ends, choice, strict=True)])
        sides = ConvexHull(np.vstack([chosen, -chosen])).equations
        assert (inner @ sides[:, :2].T + sides[:, 2]).max() < 1e-12


def test_one_flat_without_a_mirror_bounds_no_time_constant():
    box = [exact(0.5, 0), exact(0, 0.5)]
    flat = Flat(exact(1, 0), ((0, 1),))
    assert Shape(IDENTITY, box, [flat]).speeds((1, 0)) == (0, 2)
    assert Shape([*IDENTITY, ((1, 0), (0, -1))], box, [flat]).speeds((1, 0)) == (1, 2)


def test_a_length_is_rounded_outward_unless_it_is_rational():
    basis, one = Lattice(SQUARE)._basis, Fraction(1)
    short, long = per_length(basis, (1, 1), one, one)
    assert short**2 < 2 < long**2 < short**2 + Fraction(1, 10**50)
    assert per_length(basis, (3, 4), one, one) == (5, 5)
    vague = Lattice(SQUARE, basis=[["[3, 6]", 0], [0, "[4, 8]"]])._basis
    assert per_length(vague, (-1, 1), one, one) == (5, 10)


def test_the_polar_of_a_square_is_a_diamond():
    square = [exact(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
    assert hull(square) == [exact(-1, -1), exact(1, -1), exact(1, 1), exact(-1, 1)]
    assert polar(square) == [exact(0, -1), exact(1, 0), exact(0, 1), exact(-1, 0)]


@pytest.mark.parametrize("ratio", ["1e-6", "0.01", "1", "7", "1000", "1e6"])
def test_a_run_is_at_least_as_fast_as_lemma_3_says(ratio):
    mean, lasts, length = 0, 1, 1
    while lasts > 1e-20:
        mean += lasts / (2 * float(ratio) + length)
        lasts *= 1 - length / (2 * float(ratio) + length)
        length += 1
    r = run_factor(Fraction(ratio))
    assert (r - 1) * (r + Fraction(1, 2)) <= Fraction(ratio)
    assert 0.85 < r * mean < 1
