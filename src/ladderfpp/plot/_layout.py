"""Where the vertices and the edges of a graph go in the plane."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._graphs.graph import Vector

Points: TypeAlias = NDArray[np.float64]  # the last axis is x, y
Link: TypeAlias = tuple[int, int, Vector]  # source, target, offset

_ALONG = np.linspace(0, 1, 21)[:, None]
_PROJECTION = np.array([[1, 0], [0, 1], [0.41, 0.27], [-0.23, 0.37]])  # oblique, past two axes
_MOST_EDGES = 50_000


class Layout(NamedTuple):
    vertices: Points  # by cell and site
    courses: list[Points]  # of each link: by copy, the points along it


def layout(sites: Points, sides: Points, links: Sequence[Link], columns: int) -> Layout:
    """A box of cells, `columns` to a side or as many as the longest edge needs."""
    reach = zip(*(offset for _, _, offset in links), strict=True)
    sizes = [max(columns, 1 + max(map(abs, steps))) for steps in reach]
    if np.prod(sizes, dtype=object) * len(links) > _MOST_EDGES:
        raise ValueError(
            f"the picture would have more than {_MOST_EDGES:,} edges: there are too many columns, "
            "or an offset is too long"
        )
    cells = np.array(list(itertools.product(*map(range, sizes))))
    corners = cells @ sides
    vertices = corners[:, None] + sites
    courses, seen = [], Counter[Link]()
    for source, target, offset in links:
        ends = cells + offset
        starts = vertices[((ends >= 0) & (ends < sizes)).all(axis=1), source]
        chord = sites[target] + np.array(offset) @ sides - sites[source]
        bow = _bow(vertices.reshape(-1, 2) - starts[len(starts) // 2], chord)
        bow += 0.17 * seen[source, target, offset]  # a parallel edge
        seen[source, target, offset] += 1
        right = np.array([chord[1], -chord[0]]) / (np.hypot(*chord) or 1)
        courses.append(starts[:, None] + _ALONG * (chord + 4 * bow * (1 - _ALONG) * right))
    return Layout(vertices, courses)


def _bow(vertices: Points, chord: Points) -> float:
    """How far an edge from the origin bends, to go round the vertices on its way."""
    along = vertices @ chord / (chord @ chord or 1)
    near = np.hypot(*(vertices - along[:, None] * chord).T) < 0.02
    return float(0.4 * (1 - 1 / (1 + np.sum(near & (along > 0.001) & (along < 0.999)))))


def rows(count: int, links: Sequence[Link]) -> tuple[Points, Points]:
    """The sites and the side of a strip's cell, which is wide enough to tell steep edges apart."""
    steepest = max(abs(target - source) * any(offset) for source, target, offset in links)
    side = max(1, 0.6 * steepest)
    return np.array([[0.0, row] for row in range(count)]), np.array([[side, 0.0]])


def balanced(count: int, basis: Any, links: Sequence[Link]) -> tuple[Points, Points]:
    """The sites and the sides of a lattice's cell. Each site is at the mean of its neighbours,
    which gives the usual picture of the honeycomb."""
    sides = basis @ _PROJECTION[: len(basis)] / abs(basis).max()
    incidence = np.zeros((len(links), count))
    for row, (source, target, _) in zip(incidence, links, strict=True):
        row[source] += 1
        row[target] -= 1
    spans = np.array([offset for _, _, offset in links], float) @ sides
    sites = np.linalg.lstsq(incidence, spans, rcond=None)[0]
    spacing = np.sqrt(np.prod(np.linalg.svd(sides, compute_uv=False)) / count)
    for site in range(1, count):  # a dead end, for one, would hide under its neighbour
        shifts = np.linalg.lstsq(sides.T, (sites[site] - sites[:site]).T, rcond=None)[0].T
        apart = sites[site] - sites[:site] - shifts.round() @ sides
        if np.hypot(*apart.T).min() < 0.01 * spacing:
            sites[site] += 0.45 * spacing * np.array([np.cos(0.9 * site), np.sin(0.9 * site)])
    return sites / spacing, sides / spacing
