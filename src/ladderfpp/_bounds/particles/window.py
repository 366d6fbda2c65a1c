"""Choosing the cells that a particle can know, and their order. Nothing here needs trust."""

import heapq
import math
from collections.abc import Mapping, Sequence

import numpy as np

from ladderfpp._bounds.particles import tuning
from ladderfpp._bounds.particles.layout import Layout, room, seen
from ladderfpp._graphs.graph import Graph, Vertex, inner, shifted
from ladderfpp._search.solver import Vector

Star = Sequence[tuple[int, tuple[int, ...], float]]  # steps: a site, an offset and a strength


def guessed_effects(
    graph: Graph, layout: Layout, strengths: Mapping[object, float], theta: float
) -> dict[int, dict[Vertex, float]]:
    """For one site of each orbit, the nearest cells, with a guess at what knowing each does.

    Nearness is the Green function of a random walk that dies. An edge's strength is its rate over
    the growth. What is ahead matters most, since the heavy descendants go there.
    """
    stars = [[(*s[1:3], strengths[s[3:]]) for s in steps] for steps in graph.steps_by_site()]
    found = {}
    for site in (site for site, (source, _) in layout.orbits().items() if site == source):
        near = _nearness(stars, (site, graph.origin))
        neighbours = {step[:2] for step in stars[site]}
        cells = sorted(near, key=lambda cell: (cell not in neighbours, -near[cell], cell))
        found[site] = {
            (s, x): near[s, x] * math.exp(min(tuning.PARTICLES_AHEAD * theta * height, 100))
            for s, x in cells[: room(graph.sites)]
            for height in [inner(layout.normal, x) + layout.heights[s] - layout.heights[site]]
        }
    return found


def ordered(layout: Layout, effects: Mapping[int, Mapping[Vertex, float]]) -> tuple[Layout, Vector]:
    """Windows of these cells, by rising effect, and the effect of each site's cells."""
    windows: dict[int, dict[Vertex, float]] = {}
    for site, (source, g) in layout.orbits().items():
        if site == source:
            fixing = [g for g in layout.symmetries if g.images[site] == site]
            own = effects[site]
            even = {c: max(own.get(seen(g, site, c), 0) for g in fixing) for c in own}
            windows[site] = dict(sorted(even.items(), key=lambda item: (item[1], item[0])))
        else:
            windows[site] = {seen(g, source, c): x for c, x in windows[source].items()}
    rows = [windows[site] for site in sorted(windows)]
    table = np.array([list(row.values()) for row in rows])
    return layout._replace(windows=tuple(map(tuple, rows))), table


def _nearness(stars: Sequence[Star], head: Vertex) -> dict[Vertex, float]:
    totals = [sum(step[2] for step in star) + tuning.PARTICLES_DAMPING for star in stars]
    # A step's length is what the Green function loses by it, along a line of such edges.
    lengths = {x: math.acosh(1 + tuning.PARTICLES_DAMPING / 2 / x) for s in stars for *_, x in s}
    index: dict[Vertex, int] = {}
    arrows, queue = [], [(0.0, head)]
    while queue and len(index) <= tuning.PARTICLES_CANDIDATES:
        distance, vertex = heapq.heappop(queue)
        if vertex not in index:
            index[vertex] = len(index)
            for site, offset, strength in stars[vertex[0]]:
                other = site, shifted(vertex[1], offset)
                arrows.append((index[vertex], other, strength / totals[vertex[0]]))
                if other not in index:
                    further = distance + lengths[strength] if vertex != head else 0.0
                    heapq.heappush(queue, (further, other))
    inside = [(i, index[other], share) for i, other, share in arrows if other in index]
    starts, ends, shares = map(np.array, zip(*inside, strict=True))
    near = np.zeros(len(index))
    for _ in range(tuning.PARTICLES_CANDIDATES):
        near[0] = 1
        near = np.bincount(starts, shares * near[ends], len(index))
    return {vertex: float(near[i]) for vertex, i in index.items() if i}
