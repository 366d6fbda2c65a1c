"""Any lattice in any direction, and its shape, as users call them."""

import pickle
from fractions import Fraction

import grids
import numpy as np
import pytest
from grids import CUBIC, HEXAGONAL, SQUARE, TRIANGULAR, random_edges

from ladderfpp import (
    CubicLattice,
    Cylinder,
    HexagonalLattice,
    Interval,
    Lattice,
    SquareLattice,
    Strip,
    TriangularLattice,
    verify,
)
from ladderfpp.laws import Discrete, Uniform


def meet(one, other):
    return one.lower <= other.upper and other.lower <= one.upper


def reach(polygon, vector):
    """How many times the vector fits in the polygon, whose corners run anticlockwise."""
    sides = np.roll(polygon, -1, axis=0) - polygon
    normals = np.column_stack([sides[:, 1], -sides[:, 0]])
    return 1 / (normals @ vector / (normals * polygon).sum(axis=1)).max()


@pytest.mark.parametrize(
    ("lattice", "edges", "radius", "directions", "spread"),
    [
        (SquareLattice(), SQUARE, 250, [(1, 1), (2, 1), (-1, 5)], 1.45),
        (TriangularLattice(), TRIANGULAR, 250, [(1, 0), (1, 1)], 1.4),
        (HexagonalLattice(), HEXAGONAL, 150, [(1, 0), (1, 1)], 1.3),
        (CubicLattice(), CUBIC, 45, [(1, 0, 0), (1, 1, 1), (2, 1, 0)], 1.75),
    ],
)
def test_named_lattices_against_dijkstra(lattice, edges, radius, directions, spread):
    times = grids.arrival_times(edges, radius)
    for direction in directions:
        mu = lattice.time_constant(states=1000, direction=direction)
        assert grids.time_constant(times, direction, lattice.basis) in mu
        assert mu.upper < spread * mu.lower


@pytest.mark.parametrize("seed", range(6))
def test_random_lattices_against_dijkstra(seed):
    dimension = 2 + (seed == 5)
    edges, basis = random_edges(seed, dimension), np.eye(dimension) + np.eye(dimension, k=1) / 2
    direction = (seed % 3 - 1, 2, 1)[:dimension]
    mu = Lattice(edges, basis=basis).time_constant(states=300, direction=direction)
    times = grids.arrival_times(edges, 150 if dimension == 2 else 35)
    assert grids.time_constant(times, direction, basis) in mu
    assert mu.upper < (2 if dimension == 2 else 3.6) * mu.lower


@pytest.mark.parametrize(
    ("law", "draw", "inside"),
    [
        (Uniform(0, 1), lambda rng, n: rng.random(n), ("0.24", "0.4")),
        (Discrete({1: 1, 2: 1}), lambda rng, n: rng.integers(1, 3, n), ("1.2", "1.37")),
        (Discrete({0: 1, 1: 3}), lambda rng, n: rng.random(n) > 0.25, ("0.19", "0.5")),
    ],
)
def test_other_laws_against_dijkstra(law, draw, inside):
    mu = SquareLattice(times=law).time_constant(states=3000)
    assert grids.time_constant(grids.arrival_times(SQUARE, 200, draw), (1, 0)) in mu
    assert mu in Interval(*inside)


def test_zero_times_that_percolate():
    lattice = SquareLattice(times=Discrete({0: 3, 1: 1}))
    mu = lattice.time_constant(states=300)
    assert mu.lower == 0 < mu.upper < 0.03
    with pytest.raises(ValueError, match="time constant may be 0"):
        lattice.speed(states=30)


def test_another_basis_or_a_doubled_cell_gives_bounds_that_meet():
    plain = SquareLattice().time_constant(states=500, direction=(1, 1))
    skew = Lattice([(0, 0, (1, 0)), (0, 0, (-3, 1))], basis=[[1, 0], [3, 1]])
    doubled = [(0, 1, (0, 0)), (1, 0, (1, 0)), (0, 0, (0, 1)), (1, 1, (0, 1))]
    twice = Lattice([(0, 0, (2, 0)), (0, 0, (0, 1))], basis=[["1/2", 0], [0, 1]])
    for mu in (
        skew.time_constant(states=500, direction=(-2, 1)),
        Lattice(doubled, basis=[[2, 0], [0, 1]]).time_constant(states=500, direction=(1, 2)),
        twice.time_constant(states=500, direction=(2, 1)),
    ):
        assert Interval("0.4", "0.42") in mu in Interval("0.33", "0.55")
        assert meet(mu, plain)


def test_only_the_ray_of_a_direction_counts():
    rays = (1, 1), (2, 2), ("1/3", Fraction(1, 3)), np.array([0.7, 0.7])
    assert len({SquareLattice().speed(states=50, direction=ray) for ray in rays}) == 1


def test_a_lattice_of_separate_lines_is_a_line():
    lines = Lattice([(0, 0, (3, 4), 2)])
    assert 10 in lines.speed(states=100, direction=(3, 4)) in Interval(10, 11)


def test_digits_hold_at_each_end_of_interval_rates():
    speed = SquareLattice("1e-20", Interval(1, 2)).speed(3)
    assert Interval(1, 2) in speed in Interval(1, "2.0001")


@pytest.mark.parametrize("graph", [Strip(32), Cylinder(32)])
def test_particles_bound_wide_strips(graph, tmp_path):
    certificate = graph.certificate(states=2000)
    assert Interval("2.2", "2.3") in certificate.speed in Interval(1, "3.1")
    certificate.save(tmp_path / "wide.cert")
    assert verify(tmp_path / "wide.cert") == certificate.speed


@pytest.fixture(scope="module")
def skew():
    edges, basis = random_edges(3), [[1, 0], [Fraction(1, 3), 2]]
    return edges, basis, Lattice(edges, basis=basis).limit_shape(states=100)


def test_the_simulated_shape_lies_between_the_polygons(skew):
    edges, basis, shape = skew
    times = grids.arrival_times(edges, 200)
    for direction in (1, 0), (2, 1), (1, 1), (1, 3), (0, 1), (-1, 1), (-3, 1):
        vector = direction @ np.array(basis, float)
        vector /= np.linalg.norm(vector)
        inner, outer = reach(shape.inner, vector), reach(shape.outer, vector)
        assert inner < 1 / grids.time_constant(times, direction, basis) < outer < 1.8 * inner
        mu = shape.time_constant(direction)
        assert [1 / outer, 1 / inner] == pytest.approx([mu.lower, mu.upper], 1e-12)


def test_the_polygons_are_rounded_away_from_the_band():
    shape = SquareLattice(3).limit_shape(states=30)
    for polygon, sign in (shape.inner, 1), (shape.outer, -1):
        for corner in polygon.tolist():
            x, y = map(Fraction, corner)
            ends = shape._shape.speeds((x.numerator * y.denominator, y.numerator * x.denominator))
            times = ends[sign < 0] * x.denominator * y.denominator
            assert 0 < sign * (times - 1) < 1e-14


def test_a_shape_is_saved_and_pickled(skew, tmp_path):
    shape = skew[2]
    twin = pickle.loads(pickle.dumps(shape))
    assert (twin.inner == shape.inner).all()
    assert (twin.outer == shape.outer).all()
    assert twin.time_constant((3, -7)) == shape.time_constant((3, -7))
    twin.save(tmp_path / "shape.cert")
    assert shape.time_constant() in 1 / verify(tmp_path / "shape.cert") in shape.time_constant()


def test_searches_elsewhere_give_the_same_shape():
    here, there = (TriangularLattice()._limit_shape(120, None, mapper) for mapper in (None, map))
    assert here.time_constant((3, 1)) == there.time_constant((3, 1))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: SquareLattice().speed(direction=(0, 0)), ValueError, "must not be zero"),
        (lambda: SquareLattice().speed(direction=(1, 0, 0)), ValueError, "must have 2 entries"),
        (lambda: SquareLattice().speed(direction="1,1"), TypeError, "must be a tuple"),
        (lambda: SquareLattice().speed(direction=45), TypeError, "must be a tuple"),
        (lambda: SquareLattice().speed(direction=(1, np.nan)), ValueError, "must be finite"),
        (lambda: SquareLattice().speed(direction=(1, "1e-9999")), ValueError, "too long"),
        (lambda: Lattice(SQUARE[1:]).speed(), ValueError, "no path leads in the direction"),
        (lambda: Lattice(SQUARE[:1]).limit_shape(), ValueError, "no path leads in the direction"),
        (lambda: Lattice(SQUARE, basis=[[1, 2], [2, 4]]), ValueError, "singular"),
        (lambda: Lattice([*SQUARE, (1, 1, (1, 1))]), ValueError, "2 unbounded components"),
        (lambda: CubicLattice().limit_shape(), ValueError, "for two dimensions"),
    ],
)
def test_bad_input_names_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
