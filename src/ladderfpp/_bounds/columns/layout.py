"""Which rows and edges a chain follows, and in what order. Nothing here needs trust."""

import heapq
import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import pairwise

from ladderfpp._bounds.columns.sweep import Sweep
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import Permutation, symmetries
from ladderfpp._search import tuning


def quickest_cycle(graph: Graph, means: Sequence[Fraction]) -> set[int]:
    """The edges of a way forward whose mean time is about the least, and is 0 if any way's is."""
    unit = min((mean for mean in means if mean), default=1) / Fraction(2**16)
    steps: list[list[tuple[int, int, int, int]]] = [[] for _ in range(graph.sites)]
    for index, (edge, mean) in enumerate(zip(graph.edges, means, strict=True)):
        for step in edge, edge.backward():
            steps[step.source].append((math.ceil(mean / unit), step.offset[0], step.target, index))

    # The quickest path across more columns than there are rows meets some row twice.
    heap = [(0, 0, row, (0, -1), -1) for row in range(graph.sites)]
    found: dict[tuple[int, int], tuple[int, tuple[int, int], int]] = {}
    while True:
        time, behind, row, previous, index = heapq.heappop(heap)
        if (here := (-behind, row)) not in found and behind <= 0:
            found[here] = time, previous, index
            if -behind > 3 * graph.sites:
                break
            for length, offset, target, index in steps[row]:
                heapq.heappush(heap, (time + length, behind - offset, target, here, index))
    path = [here]
    while found[path[0]][2] >= 0:
        path.insert(0, found[path[0]][1])
    visits = ([k for k, v in enumerate(path) if v[1] == row] for row in range(graph.sites))
    *_, first, last = min(
        (Fraction(found[path[j]][0] - found[path[i]][0], path[j][0] - path[i][0]), j - i, i, j)
        for places in visits
        for i, j in pairwise(places)
        if path[j][0] > path[i][0]
    )
    return {found[vertex][2] for vertex in path[first + 1 : last + 1]}


def rows_around(graph: Graph, cycle: Collection[int], times: Sequence[Fraction]) -> list[int]:
    """All rows: first those of the cycle, and then always the one that is best joined to them."""
    rows = sorted({row for index in cycle for row in graph.edges[index][:2]})
    least = min(time for time in times if time) if any(times) else 1
    while len(rows) < graph.sites:
        pull = {row: 0.0 for row in range(graph.sites) if row not in rows}
        for edge, time in zip(graph.edges, times, strict=True):
            if len(outside := [row for row in edge[:2] if row in pull]) == 1:
                pull[outside[0]] += max(float(least / time), 1e-300) if time else 2
        rows.append(max(pull, key=pull.__getitem__))
    return rows


def contractions(graph: Graph, order: Sequence[int], times: Sequence[Fraction]) -> list[int]:
    """Edges within a column, each of which merges two groups of rows: the quick and small first."""
    groups, found = [frozenset([row]) for row in range(graph.sites)], []
    within = [(i, *graph.edges[i][:2]) for i in order if not graph.edges[i].offset[0]]
    while within := [(i, a, b) for i, a, b in within if groups[a] != groups[b]]:
        index, a, b = min(within, key=lambda e: times[e[0]] * len(groups[e[1]] | groups[e[2]]))
        merged = groups[a] | groups[b]
        groups = [merged if row in merged else group for row, group in enumerate(groups)]
        found.append(index)
    return found


def sweep_of(graph: Graph, edges: Collection[int]) -> Sweep:
    """Row by row, each next to the last, so that the frontier stays short."""
    neighbours: dict[int, set[int]] = {}
    for i, j, *_ in (graph.edges[index] for index in edges):
        neighbours.setdefault(i, set()).add(j)
        neighbours.setdefault(j, set()).add(i)
    places: dict[int, int] = {}

    def urgency(row: int) -> tuple[int, ...]:
        earlier = [places[other] for other in neighbours[row] if other in places]
        return max(earlier, default=-1), len(earlier) - len(neighbours[row] - {row}), -row

    while len(places) < len(neighbours):
        places[max(neighbours.keys() - places.keys(), key=urgency)] = len(places)

    def turn(index: int) -> tuple[int, ...]:
        i, j, (offset,), *_ = graph.edges[index]
        if offset:
            return places[j], 0, places[i], index
        return max(places[i], places[j]), 1, -min(places[i], places[j]), index

    return Sweep(graph, sorted(edges, key=turn), _symmetries(graph, edges, sorted(places)))


def _symmetries(graph: Graph, edges: Collection[int], rows: list[int]) -> list[Permutation]:
    if len(rows) > tuning.COLUMNS_SYMMETRIC_ROWS:
        return []
    kept = (graph.edges[index] for index in sorted(edges))
    moved = (e._replace(source=rows.index(e.source), target=rows.index(e.target)) for e in kept)
    found = symmetries(Graph(1, len(rows), tuple(moved)))[1 : tuning.COLUMNS_SYMMETRIES]
    return [
        tuple(rows[p[rows.index(i)]] if i in rows else i for i in range(graph.sites)) for p in found
    ]
