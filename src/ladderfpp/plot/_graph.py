"""The picture of a graph."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ladderfpp._arguments.rates import Rate, Span, bounds
from ladderfpp._graphs.graph import rational
from ladderfpp._lattices.spatial import Spatial
from ladderfpp._laws import EXPONENTIAL, Law
from ladderfpp._model.two_rails import TwoRailModel
from ladderfpp._numbers import log2
from ladderfpp._strips import Cylinder, PeriodicGraph, Strip
from ladderfpp.plot import _edges, _layout
from ladderfpp.plot._layout import Link
from ladderfpp.plot._text import law_text, rate_text

_TWO_RAILS = (0, 0, (1,)), (1, 1, (1,)), (0, 1, (0,)), (0, 1, (1,)), (1, 0, (1,))


class _Kind(NamedTuple):
    """Edges that share a colour and a label."""

    rate: Rate
    law: Law
    links: list[Link]


def draw(model: Any, ax: Axes, columns: int) -> None:
    numbered = [(n, kind) for n, kind in enumerate(_kinds(model)) if _is_there(kind)]
    links = [link for _, kind in numbered for link in kind.links]
    if isinstance(model, Spatial):
        cell = _layout.balanced(model._graph().sites, model._float_basis(), links)
    else:
        cell = _layout.rows(getattr(model, "width", 2) + isinstance(model, Cylinder), links)
    vertices, courses = _layout.layout(*cell, links, columns)
    laws, left = {kind.law for _, kind in numbered}, iter(courses)
    kinds = [
        _edges.Kind(
            _label(kind, len(laws) > 1),
            number,
            _slowness(kind),
            np.concatenate([next(left) for _ in kind.links]),
        )
        for number, kind in numbered
    ]
    if len(laws) == 1 and laws != {EXPONENTIAL}:
        ax.set_title(f"time: {law_text(*laws)}, divided by the rate", fontsize="medium")
    size = min(6, 100 / math.sqrt(vertices.size))
    solid = vertices[:, :-1] if isinstance(model, Cylinder) else vertices
    ax.plot(*solid.reshape(-1, 2).T, "ko", markersize=size)
    if isinstance(model, Cylinder):
        ax.plot(*vertices[:, -1].T, "ko", markersize=size, markerfacecolor="white")
    _edges.draw(ax, kinds, vertices.reshape(-1, 2))


def _kinds(model: Any) -> list[_Kind]:
    if isinstance(model, TwoRailModel):
        pairs = zip(model._edges(), _TWO_RAILS, strict=True)
        return [_Kind(rate, EXPONENTIAL, [link]) for rate, link in pairs]
    if isinstance(model, Strip | Cylinder):
        vertical, horizontal, rising, falling = zip(
            model._rates.values(), model._laws.values(), strict=True
        )
        gaps = range(model.width - isinstance(model, Strip))
        return [
            _Kind(*horizontal, [(i, i, (1,)) for i in range(model.width)]),
            _Kind(*vertical, [(i, i + 1, (0,)) for i in gaps]),
            _Kind(*rising, [(i, i + 1, (1,)) for i in gaps]),
            _Kind(*falling, [(i + 1, i, (1,)) for i in gaps]),
        ]
    if isinstance(model, PeriodicGraph):
        given = list(model._given())
    else:
        given = [
            (source, target, offset, Span(rational(low), rational(high)), law)
            for source, target, offset, low, high, law in model._graph().edges
        ]
    alike: dict[tuple[Rate, Law], _Kind] = {}
    for source, target, offset, rate, law in given:
        alike.setdefault((rate, law), _Kind(rate, law, [])).links.append((source, target, offset))
    kinds = sorted(filter(_is_there, alike.values()), key=_slowness, reverse=True)
    if len(kinds) <= _edges.COLOURS:
        return kinds
    return [kind._replace(links=[link]) for kind in kinds for link in kind.links]  # label each


def _is_there(kind: _Kind) -> bool:
    return bool(kind.links and (isinstance(kind.rate, float) or bounds(kind.rate).high))


def _label(kind: _Kind, with_law: bool) -> str:
    rate = rate_text(kind.rate)
    if not with_law:
        return rate
    if kind.law == EXPONENTIAL:
        return f"rate {rate}"
    return law_text(kind.law) if rate == "1" else f"{law_text(kind.law)}, rate {rate}"


def _slowness(kind: _Kind) -> float:
    mean = rational(kind.law.capped_mean(None)[1])
    if isinstance(kind.rate, float) or not mean:
        return -math.inf
    return math.log10(2) * log2(mean / bounds(kind.rate).high)
