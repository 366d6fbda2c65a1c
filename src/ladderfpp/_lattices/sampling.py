"""Random passage times and infections on an infinite lattice. Nothing here is certified."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mat
from numpy.typing import ArrayLike, NDArray

from ladderfpp._graphs.floods import Floats, Floods
from ladderfpp._graphs.graph import Graph, Vector
from ladderfpp._model.sampling import sample, seeded
from ladderfpp._numbers import describe, rational
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_MOST_INFECTED = 2**23  # vertices


class Infection(NamedTuple):
    """For each infected vertex, by rising time: its site, its cell's coordinates, and its time."""

    sites: NDArray[np.int64]
    cells: NDArray[np.int64]
    times: Floats


def destination(
    graph: Graph, basis: ArrayLike, direction: Vector, height: int
) -> tuple[Vector, float]:
    """The component's translation nearest to that distance along the direction, and its length."""
    periods, sides = _root(graph)[1], np.asarray(basis, float)
    if fmpz_mat([*map(list, periods), list(direction)]).rank() > len(periods):
        raise ValueError(f"no path leads in the direction {direction}")
    largest = max(map(abs, direction))
    along = np.array([x / largest for x in direction]) @ sides
    steps = reduced(periods, sides)
    spanned = steps.astype(float) @ sides
    counts = _nearest(spanned, height * along / math.hypot(*along))
    return tuple(counts @ steps), math.hypot(*counts.astype(float) @ spanned)


def passage_times(
    graph: Graph, basis: ArrayLike, direction: Vector, height: int, samples: int, seed: Any
) -> Floats:
    """From a site at the origin to its translate by the `destination`."""
    floods, (site, periods) = Floods(graph, "sampling on this lattice"), _root(graph)
    sides = np.asarray(basis, float)
    spacings = np.linalg.svd(reduced(periods, sides).astype(float) @ sides, compute_uv=False)

    def cells(height: int) -> float:
        """Two balls, each of half the distance."""
        return 2 * math.prod(min(height / spacing, 1e30) for spacing in spacings.tolist())

    def fill(times: Floats, height: int, generator: np.random.Generator) -> None:
        target = destination(graph, basis, direction, height)[0]
        ends = floods.masks([graph.origin]), floods.masks([target])
        for index in range(len(times)):
            flood = floods.new(generator)
            for side, cell in enumerate(ends):
                flood.start(side, cell, site)
            floods.finish(flood, cells(height))
            times[index] = flood.shortest

    return sample(fill, lambda height: floods.cost(cells(height)), height, samples, seed)


def infection(graph: Graph, time: Any, seed: Any) -> Infection:
    """All that is reached by that time from a site at the origin."""
    exact, generator = rational(time, "time"), seeded(seed)
    if not 0 <= exact < 10**300:
        raise ValueError(f"time must be from 0 to 1e300, not {describe(time)}")
    until, what = int(exact.p) / int(exact.q), f"the infection at time {describe(time)}"
    floods = Floods(graph, what)
    flood = floods.new(generator)

    def spread() -> Infection:
        flood.start(0, floods.masks([graph.origin]), _root(graph)[0])
        floods.finish(flood, 0, until, _MOST_INFECTED // graph.sites)
        (vertices,) = np.nonzero(flood.reached[:, 0] <= until)
        vertices = vertices[np.argsort(flood.reached[vertices, 0], kind="stable")]
        cells, sites = np.divmod(vertices, graph.sites)
        coordinates = floods.coordinates(flood.cells.states[cells])
        return Infection(sites, coordinates, flood.reached[vertices, 0])

    return limits.run(np.errstate(all="ignore")(spread), Cost(0.1), what)


def _root(graph: Graph) -> tuple[NDArray[np.int32], Sequence[Vector]]:
    """The first site of the unbounded component, and that component's periods."""
    part = graph.unbounded_parts()[0]
    return np.array([min(part.cells)], np.int32), part.periods


def reduced(periods: Sequence[Vector], sides: Floats) -> NDArray[np.object_]:
    """Short and nearly orthogonal periods that generate the same translations."""
    whole = [[int(x) for x in side] for side in sides * (2.0**60 / abs(sides).max())]
    given = fmpz_mat(list(map(list, periods)))
    _, change = (given * fmpz_mat(whole)).lll(True)
    return np.array([list(map(int, row)) for row in (change * given).tolist()], object)


def _nearest(vectors: Floats, point: Floats) -> NDArray[np.object_]:
    """The coefficients of the integer combination of reduced vectors that is nearest the point."""
    rounded = np.linalg.lstsq(vectors.T, point, rcond=None)[0].round()
    near = rounded + np.array(list(product([0, 1, -1, 2, -2], repeat=len(vectors))))
    best = near[np.linalg.norm(near @ vectors - point, axis=1).argmin()]
    return np.array(list(map(int, best)), object)
