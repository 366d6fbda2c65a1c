"""Pictures. Each function draws on the given `Axes`, or on a new one, and returns it.

Matplotlib is optional: it comes with the extra `plot`.
"""

import math
from typing import Any

import numpy as np

from ladderfpp._arguments.rates import Number, Rate, bounds, real, text
from ladderfpp._interval import Interval
from ladderfpp._model.two_rails import TwoRailModel
from ladderfpp._numbers import describe, integer, log2
from ladderfpp._strips import Cylinder, PeriodicGraph, Strip
from ladderfpp._symmetric.models import DiagonalLadder, Ladder, SymmetricModel

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ImportError as error:
    raise ImportError("plotting needs Matplotlib: pip install matplotlib") from error

__all__ = ["front", "graph", "passage_times", "small_rates", "speed_curves"]

_POINTS = 400
_RATE_LABEL = "λ = vertical / horizontal"

_Graph = TwoRailModel | Strip | Cylinder | PeriodicGraph
_Edge = tuple[int, int, int]  # (i, j, forward) joins each (x, i) to (x + forward, j)
_TWO_RAILS = (0, 0, 1), (1, 1, 1), (0, 1, 0), (0, 1, 1), (1, 0, 1)


def speed_curves(ax: Axes | None = None, *, stop: Number = 20) -> Axes:
    """The speed of both of the paper's models for λ from 0 to `stop`, and its limits."""
    # Crowd the points near 0, where the ladder's curve is vertical.
    rates = _rate_on_axis(stop, "stop") * np.linspace(0, 1, _POINTS) ** 3
    ax = _axes(ax)
    for model, label, limit in (DiagonalLadder, "ladder with diagonals", 4), (Ladder, "ladder", 2):
        (curve,) = ax.plot(rates, model.speed_bounds(rates)[0], label=label)
        ax.axhline(limit, color=curve.get_color(), linestyle=":", linewidth=1)
    ax.set(xlabel=_RATE_LABEL, ylabel="speed (dotted: λ = ∞)", xlim=(-rates[-1] / 100, rates[-1]))
    ax.legend(loc="center right")
    return ax


def small_rates(ax: Axes | None = None, *, start: Number = "1e-9") -> Axes:
    """The ladder's speed minus 1 from λ = `start` to 100, beside its cube-root law."""
    rates = np.geomspace(_rate_on_axis(start, "start"), 100, _POINTS)
    law = 3 ** (1 / 3) * math.gamma(2 / 3) / (2 * math.gamma(1 / 3))
    ax = _axes(ax)
    # The speed is 1 + π_0, and π_0 keeps its relative accuracy however small it is.
    ax.loglog(rates, [float(Ladder(lam).front_probability(0)) for lam in rates], label="ladder")
    ax.loglog(rates, law * np.cbrt(rates), "k--", linewidth=1, label=f"{law:.4f} λ$^{{1/3}}$")
    ax.set(xlabel=_RATE_LABEL, ylabel="speed − 1")
    ax.legend()
    return ax


def front(model: Ladder | DiagonalLadder, ax: Axes | None = None, *, count: int = 12) -> Axes:
    """The stationary probabilities of the front's first `count` states."""
    if not isinstance(model, SymmetricModel):
        raise TypeError(f"model must be a Ladder or a DiagonalLadder, not {describe(model)}")
    law = model.front_distribution(integer(count, "count", 1, 10_000))
    ax = _axes(ax)
    ax.bar(range(len(law)), [float(probability) for probability in law])
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="front n", ylabel="stationary probability $π_n$")
    _set_title(ax, model)
    return ax


def passage_times(
    model: TwoRailModel,
    ax: Axes | None = None,
    *,
    height: int = 1000,
    samples: int = 10_000,
    seed: Any = None,
) -> Axes:
    """Sampled times to reach `height`, and the normal law with the certified mean and variance.

    These are `height` times the time constant and `height` times `model.variance()`.
    """
    if not isinstance(model, TwoRailModel):
        raise TypeError(
            f"model must be a Ladder, DiagonalLadder or GeneralLadder, not {describe(model)}"
        )
    height, samples = integer(height, "height", 1), integer(samples, "samples", 2)
    tau, variance = model.time_constant(), model.variance()  # type: ignore[attr-defined]
    mean, spread = float(tau * height), float(tau) * math.sqrt(float(variance / tau**2) * height)
    if not 1e-150 < mean < 1e150:
        raise ValueError("the mean passage time must be from 1e-150 to 1e150; scale the rates")
    times = model.sample_passage_times(height, samples, seed)
    ax = _axes(ax)
    bins = min(80, round(2 * samples ** (1 / 3)))
    ax.hist(times, bins, density=True, alpha=0.6, label=f"{samples:,} samples")
    z = np.linspace(-4, 4, _POINTS)
    density = np.exp(-(z**2) / 2) / (spread * math.sqrt(2 * math.pi))
    law = f"normal law:\nmean {float(tau):.5g} n\nvariance {float(variance):.5g} n"
    ax.plot(mean + spread * z, density, "k", linewidth=1, label=law)
    ax.set(xlabel=f"time to reach height n = {height:,}", ylabel="density")
    _set_title(ax, model)
    ax.legend(fontsize="small")
    return ax


def graph(model: _Graph, ax: Axes | None = None, *, columns: int = 4) -> Axes:
    """A stretch of the model's graph, with the intensity of each kind of edge.

    A cylinder is cut open: its row 0 appears again at the top, in hollow dots.
    """
    if not isinstance(model, _Graph):
        raise TypeError(f"model must be a graph with finitely many rows, not {describe(model)}")
    columns, rows = integer(columns, "columns", 2, 100), getattr(model, "width", 2)
    ax = _axes(ax)
    for number, (rate, edges) in enumerate(_kinds(model)):
        if not edges or not (isinstance(rate, float) or bounds(rate).high):
            continue
        colour = f"C{number}"
        for edge in edges:
            xs, ys = _course(edge, np.linspace(0, 1, 21))
            for x in range(edge[2] - 1, columns - 1):
                ax.plot(x + xs, ys, color=colour, linewidth=2)
        i, j, forward = edge = edges[len(edges) // 2]
        x, y = _course(edge, 0.27 if forward and i != j else 0.5)  # away from where diagonals cross
        ax.text(
            (columns - 2) // 2 + x,
            y,
            _label(rate),
            color=colour,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": colour},
        )
    ax.plot([*range(columns)] * rows, np.repeat(range(rows), columns), "ko")
    if isinstance(model, Cylinder):
        ax.plot(range(columns), [rows] * columns, "ko", markerfacecolor="white")
    (left, low), (right, high) = ax.dataLim.get_points()
    ax.set(aspect="equal", xlim=(left - 0.2, right + 0.2), ylim=(low - 0.2, high + 0.2))
    ax.set_axis_off()
    return ax


def _kinds(model: _Graph) -> list[tuple[Rate, list[_Edge]]]:
    """Each rate with the edges that share its colour and its label."""
    if isinstance(model, TwoRailModel):
        return [(rate, [edge]) for rate, edge in zip(model._edges(), _TWO_RAILS, strict=True)]
    if isinstance(model, PeriodicGraph):
        return [(rate, [(i, j, forward)]) for i, j, forward, rate in model._edges()]
    vertical, horizontal, rising, falling = model._rates
    gaps = range(model.width - isinstance(model, Strip))
    return [
        (horizontal, [(i, i, 1) for i in range(model.width)]),
        (vertical, [(i, i + 1, 0) for i in gaps]),
        (rising, [(i, i + 1, 1) for i in gaps]),
        (falling, [(i + 1, i, 1) for i in gaps]),
    ]


def _course(edge: _Edge, along: Any) -> tuple[Any, Any]:
    """Points of an edge that ends in column 1. It bends round the vertices that it skips."""
    i, j, forward = edge
    x = along if forward else 1 + 1.6 * (1 - 1 / (j - i)) * along * (1 - along)
    return x, i + along * (j - i)


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # importing it chooses a backend

        return pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a Matplotlib Axes or None, not {describe(ax)}")
    return ax


def _offscreen_axes(rows: int) -> Axes:
    return Figure(figsize=(6.4, max(3.6, 0.7 * rows)), layout="constrained").add_subplot()


def _rate_on_axis(value: Number, name: str) -> float:
    rate = float(Interval(*bounds(real(value, name))))
    if not 1e-300 <= rate <= 1e300:
        raise ValueError(f"{name} must be from 1e-300 to 1e300, not {describe(value)}")
    return rate


def _set_title(ax: Axes, model: TwoRailModel) -> None:
    rates = (f"{name}\N{NO-BREAK SPACE}{_label(rate)}" for name, rate in model._arguments().items())
    ax.set_title(f"{type(model).__name__}: {', '.join(rates)}", fontsize="medium", wrap=True)


def _label(rate: Rate) -> str:
    if isinstance(rate, float):
        return "∞"
    low, high = bounds(rate)
    if low == high and len(exact := text(low)) <= 8:
        return exact
    if abs(log2(high)) < 1000 and high - low < high / 1000:
        return f"≈{float(Interval(high)):.3g}"
    return "…".join(Interval(low, high)._decimals(3))
