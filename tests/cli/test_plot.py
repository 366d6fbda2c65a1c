import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from oracles import bessel_speed, fraction, run_python, truncated_law

from ladderfpp import (
    Cylinder,
    DiagonalLadder,
    GeneralLadder,
    Interval,
    Ladder,
    PeriodicGraph,
    Strip,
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
    assert len(ax.lines) == 2 + 3 + 2 + 1


def drawn_edges(ax):
    return sorted(
        tuple(line.get_xydata()[[0, -1]].flat) for line in ax.lines if line.get_marker() != "o"
    )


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
    assert {label.get_text(): label.get_position() for label in ax.texts}["5"] == (1.2, 1)


def test_a_new_axes_and_bad_arguments(ax):
    matplotlib.use("agg")
    assert [label.get_text() for label in plot.graph(Ladder("inf")).texts] == ["1", "1", "∞"]
    with pytest.raises(TypeError, match="ax must be"):
        plot.speed_curves(Ladder)
    with pytest.raises(TypeError, match="model must be"):
        plot.graph(ax)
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
