"""Pictures. Each function draws on the given `Axes`, or on a new one, and returns it.

Matplotlib is optional: it comes with the extra `plot`.
"""

import math
from typing import Any

import numpy as np

from ladderfpp._arguments.rates import Number, bounds, real
from ladderfpp._interval import Interval
from ladderfpp._lattices import LimitShape
from ladderfpp._lattices.spatial import Spatial
from ladderfpp._model.two_rails import TwoRailModel
from ladderfpp._numbers import describe, integer
from ladderfpp._strips.periodic import Periodic
from ladderfpp._symmetric.models import DiagonalLadder, Ladder, SymmetricModel

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path
except ImportError as error:
    raise ImportError("plotting needs Matplotlib: pip install matplotlib") from error

from ladderfpp.plot import _graph, _growth
from ladderfpp.plot._text import rate_text

__all__ = [
    "front",
    "graph",
    "growth",
    "limit_shape",
    "passage_times",
    "small_rates",
    "speed_curves",
]

_POINTS = 400
_RATE_LABEL = "λ = vertical / horizontal"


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


def graph(
    model: TwoRailModel | Periodic | Spatial, ax: Axes | None = None, *, columns: int | None = None
) -> Axes:
    """A piece of the model's graph, with the rate and the law of each kind of edge.

    It has `columns` cells to a side: by default 4, and fewer beyond two dimensions. A cylinder
    is cut open: its row 0 appears again at the top, in hollow dots.
    """
    if not isinstance(model, TwoRailModel | Periodic | Spatial):
        raise TypeError(f"model must be a ladder, a strip or a lattice, not {describe(model)}")
    if columns is None:
        columns = min(4, 6 - getattr(model, "dimension", 1))
    columns, ax = integer(columns, "columns", 2, 100), _axes(ax)
    _graph.draw(model, ax, columns)
    return ax


def limit_shape(shape: LimitShape, ax: Axes | None = None) -> Axes:
    """The band between `shape.inner` and `shape.outer`, in which the shape's boundary lies."""
    if not isinstance(shape, LimitShape):
        raise TypeError(f"shape must be what lattice.limit_shape() gives, not {describe(shape)}")
    rings = shape.outer, shape.inner[::-1]  # a hole runs the other way
    band = Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in rings))
    ax = _axes(ax)
    ax.add_patch(PathPatch(band, facecolor=(0.84, 0.15, 0.16, 0.25), edgecolor="C3", zorder=2))
    return _per_unit_of_time(ax)


def growth(
    lattice: Spatial, ax: Axes | None = None, *, time: Number = 100, seed: Any = None
) -> Axes:
    """A simulated infection, in which each cell has the colour of the time that first reached it.

    Lengths are divided by `time`, so `limit_shape` can draw on the same axes.
    """
    if not isinstance(lattice, Spatial):
        raise TypeError(f"lattice must be a lattice of two dimensions, not {describe(lattice)}")
    until, ax = _rate_on_axis(time, "time"), _axes(ax)
    _growth.draw(lattice, ax, until, seed)
    return _per_unit_of_time(ax)


def _per_unit_of_time(ax: Axes) -> Axes:
    ax.set(aspect="equal", xlabel="x / time", ylabel="y / time")
    ax.autoscale()
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # importing it chooses a backend

        return pyplot.subplots(layout="compressed")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a Matplotlib Axes or None, not {describe(ax)}")
    return ax


def _offscreen_axes(model: object = None) -> Axes:
    height = 5.2 if isinstance(model, Spatial) else 0.7 * getattr(model, "width", 2)
    return Figure(figsize=(6.4, min(max(3.6, height), 24)), layout="compressed").add_subplot()


def _rate_on_axis(value: Number, name: str) -> float:
    rate = float(Interval(*bounds(real(value, name))))
    if not 1e-300 <= rate <= 1e300:
        raise ValueError(f"{name} must be from 1e-300 to 1e300, not {describe(value)}")
    return rate


def _set_title(ax: Axes, model: TwoRailModel) -> None:
    rates = (
        f"{name}\N{NO-BREAK SPACE}{rate_text(rate)}" for name, rate in model._arguments().items()
    )
    ax.set_title(f"{type(model).__name__}: {', '.join(rates)}", fontsize="medium", wrap=True)
