"""The levels by which states are rounded, from gentle to coarse. Nothing here needs trust."""

import math
from collections.abc import Sequence

import numpy as np

from ladderfpp._bounds.columns.chain import Rule
from ladderfpp._bounds.columns.sweep import Sweep, Vertex
from ladderfpp._kernels.columns.states import INFINITE
from ladderfpp._search import tuning


def rules(sweep: Sweep, up: bool, scale: float, longest: int) -> list[Rule]:
    """For the frontier after each edge. The scale and the longest time are in the grids' unit."""
    lead = round(tuning.COLUMNS_LEAD[up] * scale)
    horizons, horizon = [], float(min(max(longest, scale) * len(sweep.frontiers[0]), 2**59))
    while horizon > -lead:
        horizons.append(horizon)
        step = scale * tuning.COLUMNS_HORIZON_STEP * max(horizon / scale, 1) ** 1.5
        horizon -= min(step, horizon / 2) if horizon > scale else step
    slacks = [tuning.COLUMNS_SLACK * (tuning.COLUMNS_HORIZON * scale - h) for h in horizons]
    pairs = zip(horizons, slacks, strict=True)
    levels = list(
        dict.fromkeys((math.floor(h), math.floor(s) if up else INFINITE) for h, s in pairs)
    )
    levels.append((-lead - 1, INFINITE - 1 if up else 0))
    table = np.array(list(zip(*levels, strict=True)), np.int64)
    losses = (1 + np.maximum(table[0] + lead, 0) / scale) ** -tuning.COLUMNS_FADING

    found = []
    for k, frontier in enumerate(sweep.frontiers[1:], 1):
        new = [column if frontier[0][0] == 0 else 0 for column, _ in frontier]
        hops = _hops(sweep.ends, k, frontier) if up else new
        margins = [round(tuning.COLUMNS_DETOUR_PER_EDGE * scale * count) for count in hops]
        allowances = np.array([[lead * flag for flag in new], margins], np.int64)
        onward = np.array([vertex in sweep.onward[k] for vertex in frontier], np.uint8)
        found.append(Rule(up, table, new.count(0), allowances, onward, losses))
    return found


def _hops(ends: Sequence[tuple[Vertex, Vertex]], k: int, frontier: list[Vertex]) -> list[int]:
    """For each vertex, how many of the edges to come lead to it from another one, up to 4."""
    neighbours: dict[Vertex, set[Vertex]] = {}
    for u, v in [*ends[k:], *(((x + 1, i), (y + 1, j)) for (x, i), (y, j) in ends)]:
        neighbours.setdefault(u, set()).add(v)
        neighbours.setdefault(v, set()).add(u)
    found = []
    for vertex in frontier:
        near, count = {vertex}, 0
        while count < 4 and len(near.intersection(frontier)) < 2:
            near, count = near.union(*(neighbours[v] for v in near)), count + 1
        found.append(count)
    return found
