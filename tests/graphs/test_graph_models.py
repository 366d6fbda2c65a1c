"""The arguments of strips and lattices, and the graphs as values."""

import copy
import math
import pickle
import pickletools
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import ladderfpp
from ladderfpp import (
    CubicLattice,
    Cylinder,
    HexagonalLattice,
    Interval,
    Lattice,
    PeriodicGraph,
    SquareLattice,
    Strip,
    TriangularLattice,
)
from ladderfpp.laws import Discrete, Exponential, Gamma, Uniform

RUNG, RAILS = [[0, 1], [1, 0]], [[1, 0], [0, 1]]
SQUARE = [("a", "a", (1, 0)), ("a", "a", (0, 1))]
from_edges = PeriodicGraph.from_edges

MODELS = [
    Strip(3),
    Cylinder(3),
    Strip(3, "1/3", 0.7),
    Strip(3, times=Uniform(0.1, "1/3")),
    Strip(3, rising=1, times={"rising": 1 + Gamma(2), "vertical": Discrete({0: 1, 1: 2})}),
    Cylinder(4, math.inf, Interval(1, 2)),
    PeriodicGraph([[0, math.inf], [math.inf, 0]], [[1, Fraction(1, 3)], [0, Interval(1, 2)]]),
    PeriodicGraph(RUNG, RAILS, times={"within": 2, "across": [[Gamma(2), 0], [None, "uniform"]]}),
    PeriodicGraph(RUNG, RAILS, times=Gamma(2)),
    from_edges([(name := lambda: 0, name, 2, Interval(1, 2)), (name, 1, -3), (5, 5, 0)]),
    from_edges([(0, 0, 1), (0, 0, 1, 2), (0, 1, 0, math.inf)], times=Uniform()),
    from_edges([(0, 0, 1), (0, 0, 1, 1, Gamma(2)), (1, 1, 1, 0)]),
    from_edges([(k, k, 1) for k in range(40)]),
    Lattice(SQUARE),
    Lattice([*SQUARE, ("a", "b", (0, 0), 2, Gamma(2))], basis=[[1, 0], ["-1/2", Interval(1, 2)]]),
    SquareLattice(),
    SquareLattice("1/2", Interval(2, 3), times={"vertical": Uniform()}),
    TriangularLattice(),
    HexagonalLattice(times=Uniform()),
    CubicLattice(times={"z": 1}),
]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
def test_they_are_values(model):
    pickled = [pickle.loads(pickle.dumps(model, protocol)) for protocol in (0, 5)]
    names = {name: getattr(ladderfpp, name) for name in ladderfpp.__all__}
    for twin in copy.deepcopy(model), eval(repr(model), names), *pickled:
        assert (twin, hash(twin), twin.times) == (model, hash(model), model.times)
        assert twin._graph() == model._graph()
    assert MODELS.count(model) == 1
    for name in "width", "times", "vertical":
        with pytest.raises(AttributeError):
            setattr(model, name, 5)
    texts = {text for _, text, _ in pickletools.genops(pickle.dumps(model))}
    assert not any(str(text).startswith("ladderfpp._") for text in texts)


def test_exponential_times_leave_no_trace():
    assert repr(SquareLattice(2, times="gamma(1)")) == "SquareLattice(vertical=2, horizontal=1)"
    strip = Strip(3, times={"vertical": Exponential(), "rising": Uniform()})
    assert strip.times == Exponential()
    assert strip.__getstate__() == (
        1,
        ("width", 3),
        *(("vertical", "1/1"), ("horizontal", "1/1"), ("rising", "0/1"), ("falling", "0/1")),
    )
    rows = ("0/1", "1/1"), ("1/1", "0/1")
    state = PeriodicGraph(RUNG, RAILS, times=scipy.stats.expon()).__getstate__()
    assert state == (1, ("within", rows), ("across", rows[::-1]))


def test_each_edge_gets_its_law():
    laws = dict(
        zip(["vertical", "horizontal", "rising", "falling"], map(Gamma, [2, 3, 4, 5]), strict=True)
    )
    across = [[laws["horizontal"], laws["rising"]], [laws["falling"], laws["horizontal"]]]
    graph = PeriodicGraph(RUNG, np.ones((2, 2)), times={"within": "gamma(2)", "across": across})
    edges = [(0, 1, 0, 1, Gamma(2)), (0, 0, 1), (1, 1, 1), (0, 1, 1, 1, Gamma(4))]
    assert from_edges([*edges, (0, 1, -1, 1, Gamma(5))], times=Gamma(3)) == graph
    strip = Strip(2, 1, 1, 1, 1, times=laws)
    assert strip._graph() == graph._graph()
    strip.times.clear()
    assert strip.times == laws
    assert PeriodicGraph(graph.within, graph.across, times=graph.times) == graph
    assert Strip(3, times=scipy.stats.uniform(1, 2)) == Strip(3, times="1 + 2*uniform")


@pytest.mark.parametrize(
    ("lattice", "places", "degree"),
    [
        (SquareLattice(), [(0, 0)], 4),
        (TriangularLattice(), [(0, 0)], 6),
        (HexagonalLattice(), [(0, 0), (Fraction(1, 3),) * 2], 3),
        (CubicLattice(), [(0, 0, 0)], 6),
    ],
)
def test_named_lattices_have_edges_of_length_1(lattice, places, degree):
    steps = lattice._graph().steps_by_site()
    assert [len({step[:3] for step in own}) for own in steps] == [degree] * len(places)
    for step in (step for own in steps for step in own):
        along = np.add(
            step.offset, np.subtract(places[step.target], places[step.source], dtype=object)
        )
        cartesian = along @ np.array(lattice.basis, object)
        square = Interval(0) + sum(x * x for x in cartesian)
        assert 1 in square
        assert square.upper - square.lower < 1e-50


def test_a_lattice_is_its_edges():
    plane = SquareLattice("1/2", Interval(2, 3))
    assert (plane.vertical, plane.horizontal) == (Fraction(1, 2), Interval(2, 3))
    table = pd.DataFrame({"source": 7, "target": 7, "dx": [-1, 0], "dy": [0, 1]})
    lattice = Lattice(table.assign(rate=["[2, 3]", 0.5]), basis=np.eye(2))
    assert (lattice._graph(), lattice.basis) == (plane._graph(), plane.basis)
    assert Lattice(table) == Lattice(SQUARE) == Lattice([(0, 0, row) for row in np.eye(2)])
    assert isinstance(plane, Lattice)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Strip(0), ValueError, "width must be from 1 to 32"),
        (lambda: Cylinder(33), ValueError, "width must be from 1 to 32"),
        (lambda: Strip(3.0), TypeError, "width must be an integer"),
        (lambda: Strip(3, rising=-1), ValueError, "rising must be non-negative"),
        (lambda: Strip(3, horizontal=math.inf), ValueError, "horizontal must be finite"),
        (lambda: Strip(3, math.nan), ValueError, "vertical must be"),
        (lambda: Strip(3, horizontal=0), ValueError, "no path leads forward"),
        (lambda: Strip(3, 0, 0, 1), ValueError, "no path leads forward"),
        (lambda: Strip(3, Uniform()), TypeError, "give the law as `times`"),
        (lambda: Strip(3, 1, scipy.stats.expon()), TypeError, "give the law as `times`"),
        (lambda: Strip(3, times=-1), ValueError, "non-negative"),
        (lambda: Strip(3, times=[1.0, 2.5]), TypeError, "not a list of samples"),
        (lambda: Strip(3, times={0: 1, 1: 1}), TypeError, "Discrete({time: weight})"),
        (lambda: Strip(3, times={"rung": 1}), ValueError, "vertical, horizontal, rising, falling"),
        (lambda: Strip(3, times={"rising": "pareto(1)"}), ValueError, "times['rising']"),
        (lambda: PeriodicGraph(RUNG, RAILS, times={"vertical": 1}), ValueError, "within, across"),
        (lambda: PeriodicGraph(RUNG, RAILS, times=RUNG), TypeError, "{'within': ..., 'across'"),
        (lambda: PeriodicGraph(RUNG, RAILS, times={"across": [1, 2]}), TypeError, "samples"),
        (lambda: PeriodicGraph(RUNG, RAILS, times={"across": [[1]]}), ValueError, "same shape"),
        (
            lambda: PeriodicGraph(RUNG, RAILS, times={"within": [[0, 1], [2, 0]]}),
            ValueError,
            "times['within'] must be symmetric",
        ),
        (
            lambda: PeriodicGraph(RUNG, RAILS, times={"across": [[1, 1], [1, None]]}),
            ValueError,
            "times['across'][1][1] is empty",
        ),
        (lambda: from_edges([(0, 0, 1, 1, 2)], times=3), ValueError, "would change nothing"),
        (lambda: SquareLattice(0, 1), ValueError, "vertical must be positive"),
        (lambda: SquareLattice(1, 0), ValueError, "horizontal must be positive"),
        (lambda: SquareLattice(1, Interval(0, 1)), ValueError, "horizontal must be positive"),
        (lambda: SquareLattice(-1, 1), ValueError, "vertical"),
        (lambda: SquareLattice(math.inf, 1), ValueError, "vertical must be finite"),
        (lambda: SquareLattice(1, math.nan), ValueError, "horizontal"),
        (lambda: SquareLattice([1, 2], 1), TypeError, "vertical"),
        (lambda: CubicLattice(times={"vertical": 1}), ValueError, "x, y, z"),
        (lambda: Lattice(SQUARE, times={"vertical": 1}), TypeError, "fifth entry"),
        (lambda: Lattice([*SQUARE, ("a", "a", (0, 0, 1))]), ValueError, "3 in edges[2]"),
        (lambda: Lattice([(0, 0, 1)]), ValueError, "use PeriodicGraph.from_edges"),
        (lambda: Lattice([(0, 0, (1,) * 5)]), ValueError, "dimension must be"),
        (lambda: Lattice([(0, 0, 1, 0), (0, 0, 0, 1)]), ValueError, "offset is a tuple"),
        (lambda: Lattice([(0, 0, (1, k)) for k in range(33)]), ValueError, "degree 66"),
        (lambda: Lattice([(k, k + 1, (1, 0)) for k in range(32)]), ValueError, "33 sites"),
        (lambda: Lattice([*SQUARE, ("a", "a", (1001, 0))]), ValueError, "limit of ±1,000"),
        (lambda: Lattice(SQUARE, basis=np.eye(3)), ValueError, "basis must be 2 by 2"),
        (lambda: Lattice(SQUARE, basis=[1, 2]), TypeError, "basis[0] must be a list"),
        (lambda: Lattice(SQUARE, basis=[[1, 0], [0, math.inf]]), ValueError, "basis[1][1]"),
        (lambda: Lattice(SQUARE, basis=[[1, 2], [2, 4]]), ValueError, "singular"),
    ],
)
def test_bad_arguments_name_the_cause(call, error, words):
    with pytest.raises(error, match=re.escape(words)):
        call()
