"""Choosing the cells that can be known, and their order. Nothing here needs trust."""

import heapq
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from ladderfpp._bounds.particles.layout import Layout, room, seen
from ladderfpp._graphs.graph import Edge, Graph, Vertex, shifted
from ladderfpp._search import tuning
from ladderfpp._search.solver import Vector

Star: TypeAlias = Sequence[tuple[int, tuple[int, ...], float]]  # steps: site, offset, strength


def with_windows(
    graph: Graph, layout: Layout, strength: Callable[[Edge], float]
) -> tuple[Layout, Vector]:
    """The nearest cells to each site, by rising effect, and a guess at the effect of each.

    An edge's strength is about its rate over the growth.
    """

    def step(edge: Edge) -> tuple[int, tuple[int, ...], float]:
        relative = max(strength(edge), 1e-100) / tuning.PARTICLES_USUAL
        return *edge[1:3], tuning.PARTICLES_USUAL * max(relative, relative**tuning.PARTICLES_WEAK)

    stars = [list(map(step, steps)) for steps in graph.steps_by_site()]
    ranks: dict[int, dict[Vertex, float]] = {}
    for site, (source, g) in layout.orbits().items():
        if site == source:
            ranks[site] = _ranks(layout, site, _nearest(layout, stars, (site, graph.origin)))
        else:
            ranks[site] = {seen(g, source, cell): rank for cell, rank in ranks[source].items()}
    layout = layout.padded([list(ranks[site]) for site in range(graph.sites)])
    table = [[ranks[s].get(c, -math.inf) for c in cells] for s, cells in enumerate(layout.windows)]
    return layout, np.exp(tuning.PARTICLES_PRIOR * np.maximum(np.array(table), -50))


def _ranks(layout: Layout, site: int, distances: dict[Vertex, float]) -> dict[Vertex, float]:
    """In rising order, up to 0. What is ahead matters most, since heavy descendants go there."""
    rises = {cell: layout.rise(site, *cell) for cell in distances}
    top = max(map(abs, rises.values()), default=0) or 1
    ahead = {cell: rise / top for cell, rise in rises.items()}
    slope = min((distances[c] / ahead[c] for c in ahead if ahead[c] > 0), default=0)
    ranks = sorted((tuning.PARTICLES_AHEAD * slope * ahead[c] - distances[c], c) for c in ahead)
    return {cell: rank - ranks[-1][0] for rank, cell in ranks}


def _nearest(layout: Layout, stars: Sequence[Star], head: Vertex) -> dict[Vertex, float]:
    """The neighbours and the nearest other cells, in whole orbits, with their distances."""
    site, distances = head[0], _distances(stars, head)
    fixing = [g for g in layout.symmetries if g.images[site] == site]
    neighbours, chosen = {step[:2] for step in stars[site]}, dict[Vertex, float]()
    for cell in sorted(distances, key=lambda c: (c not in neighbours, distances[c], c)):
        if cell not in chosen and len(chosen) < room(len(stars)):
            orbit = dict.fromkeys((seen(g, site, cell) for g in fixing), distances[cell])
            if len(chosen | orbit) > room(len(stars)) and cell not in neighbours:
                break
            chosen |= orbit
    return dict(list(chosen.items())[: room(len(stars))])


def _distances(stars: Sequence[Star], head: Vertex) -> dict[Vertex, float]:
    """Minus the log of the chance that a random walk, which dies at rate 1, reaches the head."""
    totals = [1 + sum(step[2] for step in star) for star in stars]
    index: dict[Vertex, int] = {}
    arrows, queue = [], [(0.0, head)]
    while queue and len(index) <= tuning.PARTICLES_CANDIDATES:
        length, vertex = heapq.heappop(queue)
        if vertex not in index:
            index[vertex] = len(index)
            for site, offset, strength in stars[vertex[0]]:
                other = site, shifted(vertex[1], offset)
                arrows.append((index[vertex], other, strength / totals[vertex[0]]))
                if other not in index:  # the length is the distance along a line of such edges
                    further = length + math.acosh(1 + 0.5 / strength) if vertex != head else 0.0
                    heapq.heappush(queue, (further, other))
    inside = [(0, 0, 0.0), *((i, index[end], share) for i, end, share in arrows if end in index)]
    starts, ends, shares = map(np.array, zip(*inside, strict=True))
    chances = np.zeros(len(index))
    for _ in range(tuning.PARTICLES_CANDIDATES):
        chances[0] = 1
        chances[:] = np.bincount(starts, shares * chances[ends], len(index))
    return {vertex: -math.log(chances[i] + 1e-300) for vertex, i in index.items() if i}
