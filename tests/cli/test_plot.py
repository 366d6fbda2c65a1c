import itertools

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path
from oracles import bessel_speed, fraction, run_python, truncated_law

from ladderfpp import (
    CubicLattice,
    Cylinder,
    DiagonalLadder,
    GeneralLadder,
    HexagonalLattice,
    Interval,
    Ladder,
    Lattice,
    PeriodicGraph,
    SquareLattice,
    Strip,
    TriangularLattice,
    plot,
)


@pytest.fixture
def ax():
    axes = Figure().add_subplot()
    yield axes
    axes.figure.draw_without_rendering()


def test_speed_curves(ax):
    assert plot.speed_curves(ax, stop=5) is ax
    ends = [line.get_ydata()[-1] for line in ax.lines[::2]]
    assert ends == pytest.approx([float(bessel_speed(kind, 5, 15)) for kind in (True, False)])


def test_small_rates(ax):
    curve, law = (line.get_ydata() for line in plot.small_rates(ax, start="1e-90").lines)
    np.testing.assert_allclose(curve[:100], law[:100], rtol=1e-12)


def test_front(ax):
    heights = [bar.get_height() for bar in plot.front(DiagonalLadder(2), ax, count=4).patches]
    assert heights == pytest.approx([float(fraction(p)) for p in truncated_law(True, 2, 30)[:4]])


def test_passage_times(ax):
    plot.passage_times(GeneralLadder(top=2), ax, height=400, samples=4000, seed=1)
    times, density = ax.lines[0].get_data()
    assert (times[0], times[-1]) == pytest.approx((160, 240))  # a gamma law: 200 ± 10
    assert density.sum() * (times[1] - times[0]) == pytest.approx(1, abs=1e-3)
    for bar in ax.patches:
        assert abs(bar.get_height() - np.interp(bar.get_center()[0], times, density)) < 0.006


def test_graph(ax):
    plot.graph(GeneralLadder(top="1/3", vertical=Interval(1, 2), falling=5), ax, columns=3)
    assert [label.get_text() for label in ax.texts] == ["1/3", "1…2", "5"]
    assert len(drawn_edges(ax)) == 2 + 3 + 2


def courses(ax):
    return ax.collections[0].get_segments()


def drawn_edges(ax):
    return sorted(tuple(course[[0, -1]].round(9).flat) for course in courses(ax))


def labels(ax):
    return [label.get_text() for label in ax.texts]


@pytest.mark.parametrize("model", [Strip(3, rising=2), Cylinder(2, rising=2)])
def test_a_cylinder_is_drawn_cut_open(ax, model):
    plot.graph(model, ax, columns=2)
    rails = [(0, i, 1, i) for i in range(model.width)]
    others = [(x, i, y, i + 1) for i in (0, 1) for x, y in [(0, 0), (1, 1), (0, 1)]]
    assert drawn_edges(ax) == sorted(rails + others)
    assert [label.get_text() for label in ax.texts] == ["1", "1", "2"]


def test_an_edge_bends_round_the_vertices_that_it_skips(ax):
    within, across = [[0, 0, 5], [0, 0, 0], [5, 0, 0]], [[0, 1, 0], [0, 0, 2], [0, 0, 3]]
    plot.graph(PeriodicGraph(within, across), ax, columns=2)
    assert drawn_edges(ax) == [(0, 0, 0, 2), (0, 0, 1, 1), (0, 1, 1, 2), (0, 2, 1, 2), (1, 0, 1, 2)]
    assert max(course[:, 0].max() for course in courses(ax)) == pytest.approx(1.2)


def test_long_and_parallel_edges_and_their_laws(ax):
    edges = [("a", "a", 5), ("a", "b", 0, 2, "uniform(0, 1/3)"), ("a", "b", 0, 1, "gamma(2)")]
    plot.graph(PeriodicGraph.from_edges(edges), ax)
    assert drawn_edges(ax) == sorted([(0, 0, 5, 0)] + [(x, 0, x, 1) for x in range(6)] * 2)
    assert len({tuple(course[10]) for course in courses(ax)}) == 13
    assert labels(ax) == ["gamma(2)", "rate 1", "uniform(0, 1/3), rate 2"]
    with pytest.raises(ValueError, match="an offset is too long"):
        plot.graph(PeriodicGraph.from_edges([(0, 0, 2**60)]), ax)


@pytest.mark.parametrize(("width", "rates"), [(2, 99), (3, 99), (4, 5), (4, 99), (9, 4), (9, 99)])
def test_no_label_covers_another(width, rates):
    random = np.random.default_rng(width).integers(1, rates, (2, width, width))
    model = PeriodicGraph(random[0] + random[0].T - 2 * np.diag(random[0].diagonal()), random[1])
    ax = plot.graph(model, plot._offscreen_axes(model))
    ax.figure.draw_without_rendering()
    boxes = [label.get_bbox_patch().get_window_extent() for label in ax.texts]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    named = labels(ax) or (ax.get_legend() and [x.get_text() for x in ax.get_legend().texts])
    every = {str(rate) for row in model.within + model.across for rate in row if rate}
    assert set(named) == every if named else ax.collections[0].colorbar
    assert named or width > 3


@pytest.mark.parametrize(
    ("lattice", "directions"),
    [(HexagonalLattice(), 3), (TriangularLattice(), 3), (SquareLattice(), 2)],
)
def test_a_lattice_is_drawn_with_edges_of_one_length(ax, lattice, directions):
    plot.graph(lattice, ax)
    chords = np.array([complex(*(course[-1] - course[0])) for course in courses(ax)])
    assert abs(chords) == pytest.approx(abs(chords[0]))
    assert len(set((chords**2).round(6))) == directions


@pytest.mark.parametrize(
    "lattice",
    [CubicLattice(), Lattice([(0, 0, (1, 0)), (0, 0, (0, 1)), (0, 1, (0, 0)), (0, 2, (1, 0))])],
)
def test_no_vertex_hides_another(ax, lattice):
    vertices = plot.graph(lattice, ax).lines[0].get_xydata() @ [1, 1j]
    assert min(abs(a - b) for a, b in itertools.combinations(vertices, 2)) > 0.1


def test_titles_have_short_rates(ax):
    title = plot.front(Ladder(0.1, "1/3"), ax).get_title()
    assert title.split() == ["Ladder:", "vertical", "≈0.1,", "horizontal", "1/3"]


@pytest.mark.parametrize("offsets", [[(1, 0), (0, 1)], [(1, 1), (1, -1)], [(7, 1), (8, 1)]])
def test_growth_with_constant_times_is_the_hull_of_the_edges(ax, offsets):
    lattice = Lattice([(0, 0, x) for x in offsets], basis=[[2, 0], [1, 3]], times=1)
    (image,) = plot.growth(lattice, ax, time=6).images
    times, (left, _, low, _) = image.get_array(), image.get_extent()
    rows, columns = np.nonzero(~times.mask)
    centres = np.c_[left + columns, low + rows] + 0.5
    places = (image.get_transform() - ax.transData).transform(centres)
    steps = np.linalg.solve((np.array(offsets) @ [[2, 0], [1, 3]]).T, 6 * places.T)
    assert abs(steps).sum(axis=0) == pytest.approx(times[rows, columns].data, abs=1e-9)
    assert len(rows) == 2 * 6 * 7 + 1


def test_a_growth_ends_near_the_band_of_the_shape(ax):
    shape = SquareLattice().limit_shape(states=20)
    assert plot.limit_shape(shape, plot.growth(SquareLattice(), ax, time=40, seed=1)) is ax
    outer, inner = ax.patches[0].get_path().to_polygons()
    assert (outer[:-1] == shape.outer).all()
    assert (inner[-2::-1] == shape.inner).all()
    (image,) = ax.images
    corners = (image.get_transform() - ax.transData).transform(
        np.reshape(image.get_extent(), (2, 2)).T
    )
    tips = [(0, y) for y in corners[:, 1]] + [(x, 0) for x in corners[:, 0]]
    assert Path(1.05 * outer).contains_points(tips).all()
    assert not Path(0.9 * inner).contains_points(tips).any()


def test_a_missing_latex_is_one_line_and_leaves_the_file(fail, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (path := tmp_path / "picture.pgf").write_text("older")
    assert "needs LaTeX" in fail(f"plot graph -o {path}", 1)
    assert path.read_text() == "older"
    assert "'txt' is not supported" in fail(f"plot shape -o {tmp_path}/picture.txt")


def test_a_new_axes_and_bad_arguments(ax):
    matplotlib.use("agg")
    assert [label.get_text() for label in plot.graph(Ladder("inf")).texts] == ["1", "1", "∞"]
    with pytest.raises(TypeError, match="ax must be"):
        plot.speed_curves(Ladder)
    with pytest.raises(TypeError, match="model must be"):
        plot.graph(ax)
    with pytest.raises(TypeError, match="shape must be"):
        plot.limit_shape(SquareLattice())
    with pytest.raises(ValueError, match="two dimensions"):
        plot.growth(CubicLattice(), ax)
    with pytest.raises(ValueError, match="stop must be"):
        plot.speed_curves(ax, stop=-1)


def test_matplotlib_is_optional():
    script = """
    import sys
    sys.modules["matplotlib"] = None
    sys.stderr = sys.stdout
    from ladderfpp._cli import main
    assert main(["speed", "ladder"]) == 0
    assert main(["plot", "speeds", "-o", "unwritten.png"]) == 1
    """
    assert "needs Matplotlib" in run_python(script)
