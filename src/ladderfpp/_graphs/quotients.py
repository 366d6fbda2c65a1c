"""Good tubes of a lattice: quotients, and the vertices around a line. Any tube would be sound."""

import math
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, product

import numpy as np
from flint import fmpz_mat

from ladderfpp._graphs.frame import Floats, Frame
from ladderfpp._graphs.graph import Vector, Vertex, inner, shifted
from ladderfpp._graphs.tubes import Tube, components, locator
from ladderfpp.checker import MAX_WIDTH

_MOST_VERTICES = 1000  # that the search for a path visits


def quotient(frame: Frame, glued: Sequence[Vector]) -> Tube | None:
    """All vertices, modulo these periods, one fewer than the rank. None if it is too wide."""
    step = frame.periods[0]
    if glued:  # the least step that leads out of their span
        normals = fmpz_mat(list(map(list, glued))).nullspace()[0]
        sides = fmpz_mat(list(map(list, frame.periods))) * normals
        step = frame.period(tuple(map(int, sides.hnf(True)[1].tolist()[0])))
    start = [_root(frame)]
    rows = _grown(frame, start, locator(step, glued), lambda vertex: 0, MAX_WIDTH + 1)
    if len(rows) > MAX_WIDTH:
        return None
    return _in_columns(frame, Tube(step, tuple(glued), tuple(rows)), across(frame, glued))


def around(frame: Frame, period: Vector, size: int) -> Tube | None:
    """A path along the period, and the vertices nearest to it, up to `size` for each period."""
    axis = frame.vector(period) / frame.length(period)

    def distance(vertex: Vertex) -> float:
        place = frame.place(vertex)
        return round(math.hypot(*(place - (place @ axis) * axis)), 9)

    rows = _grown(frame, _path(frame, period), locator(period, ()), distance, size)
    return _in_columns(frame, Tube(period, (), tuple(rows)), axis) if rows else None


def across(frame: Frame, glued: Sequence[Vector]) -> Floats:
    """A unit vector at right angles to them."""
    sides = np.array([*map(frame.vector, glued), np.zeros(frame.rank)])
    normal: Floats = np.linalg.svd(sides)[2][-1]
    return normal


def sublattices(periods: Sequence[Vector], index: int) -> Iterator[tuple[Vector, ...]]:
    """Each lattice that holds one in `index` of their integer combinations, in Hermite's form."""
    if not periods:
        yield from [()] * (index == 1)
        return
    for times in (k for k in range(1, index + 1) if index % k == 0):
        for rest in sublattices(periods[1:], index // times):
            for mixed in product(range(times), repeat=len(rest)):
                others = (shifted(x, periods[0], k) for x, k in zip(rest, mixed, strict=True))
                yield tuple(times * a for a in periods[0]), *others


def shortest(frame: Frame, glued: Sequence[Vector]) -> float:
    """About the length of the shortest loop in the quotient."""
    if not glued:
        return math.inf
    sides = np.rint(np.array(list(map(frame.vector, glued))) * 2.0**30).astype(int).tolist()
    rows = [tuple(map(int, row)) for row in fmpz_mat(sides).lll().tolist()]
    return math.sqrt(min(inner(row, row) for row in rows)) / 2**30


def _root(frame: Frame) -> Vertex:
    return min(frame.part.cells.items())


def _grown(
    frame: Frame,
    start: Sequence[Vertex],
    locate: Callable[[Vertex], tuple[object, int]],
    distance: Callable[[Vertex], float],
    size: int,
) -> list[Vertex]:
    """The start, and then the nearest neighbour of a new class, again and again up to `size`."""
    steps, order = frame.graph.steps_by_site(), count()
    found: dict[object, Vertex] = {}
    waiting = [(-1.0, next(order), vertex) for vertex in start]
    while waiting and (len(found) < size or waiting[0][0] < 0):
        site, cell = vertex = heappop(waiting)[2]
        if (kind := locate(vertex)[0]) not in found:
            found[kind] = vertex
            for there in ((step.target, shifted(cell, step.offset)) for step in steps[site]):
                heappush(waiting, (distance(there), next(order), there))
    return list(found.values())


def _path(frame: Frame, period: Vector) -> list[Vertex]:
    """From the root to its translate, by best-first search. It is empty if none is found."""
    steps, start = frame.graph.steps_by_site(), _root(frame)
    goal = start[0], shifted(start[1], period)
    aim, parents = frame.place(goal), {start: start}
    waiting = [(0.0, 0, start)]
    while waiting and goal not in parents and len(parents) < _MOST_VERTICES:
        _, edges, (site, cell) = heappop(waiting)
        for there in ((step.target, shifted(cell, step.offset)) for step in steps[site]):
            if there not in parents:
                parents[there] = site, cell
                left = round(math.hypot(*(frame.place(there) - aim)), 9)
                heappush(waiting, (edges + left, edges + 1, there))
    path = [goal] if goal in parents else []
    while path and path[-1] != start:
        path.append(parents[path[-1]])
    return path


def _in_columns(frame: Frame, tube: Tube, normal: Floats) -> Tube | None:
    """The same vertices, in columns that lie across the normal and are as long as the edges.

    A chain forgets its last rows first, so those are the hindmost, and neighbours stay together.
    """
    rise = frame.vector(tube.step) @ normal
    lags = (math.floor(frame.place(row) @ normal / rise + 1e-6) for row in tube.rows)
    rows = ((s, shifted(x, tube.step, -lag)) for (s, x), lag in zip(tube.rows, lags, strict=True))
    tube = tube._replace(rows=tuple(rows))
    try:
        tube = tube.narrowed(components(tube.cut(frame.graph, math.inf))[0])
    except ValueError:  # too wide
        return None
    axes = np.linalg.pinv(np.array([-normal / rise, *map(frame.vector, tube.glued)]))

    def position(row: Vertex) -> list[float]:
        place = frame.place(row)
        behind, *turns = place @ axes + 1e-7
        return np.round([behind, *np.mod(turns, 1), *place], 5).tolist()  # type: ignore[no-any-return]

    return tube._replace(rows=tuple(sorted(tube.rows, key=position)))
