"""What a list of states refers to: heights along a normal, symmetries that keep them, windows."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from ladderfpp._graphs.graph import Edge, Graph, Vector, Vertex, inner, rational, scaled, shifted
from ladderfpp._graphs.isometries import applied, fixes_normal
from ladderfpp._numbers import log2
from ladderfpp._search.bracket import line, symmetry_lines
from ladderfpp.checker import WINDOW, Symmetry, identity

_PACE_BITS = 60  # by which the strongest edge outweighs the weakest in `levelled`, at most


class Layout(NamedTuple):
    """Bit i of a state at the site s stands for windows[s][i], as seen from s of the cell 0."""

    normal: Vector
    heights: Vector
    symmetries: tuple[Symmetry, ...]
    windows: tuple[tuple[Vertex, ...], ...] = ()

    @property
    def size(self) -> int:
        return len(self.windows[0])

    def rise(self, source: int, target: int, offset: Vector) -> int:
        return inner(self.normal, offset) + self.heights[target] - self.heights[source]

    def steepest(self, graph: Graph) -> int:
        return max(abs(self.rise(*edge[:3])) for edge in graph.edges)

    def keeps_rises(self, graph: Graph) -> bool:
        return all(
            self.rise(g.images[e.source], *seen(g, e.source, e[1:3])) == self.rise(*e[:3])
            for g in self.symmetries
            for e in graph.edges
        )

    def upward(self, site: int) -> list[Symmetry]:
        """The symmetries that take the site to its greatest image."""
        top = max(g.images[site] for g in self.symmetries)
        return [g for g in self.symmetries if g.images[site] == top]

    def state(self, site: int, cells: Iterable[Vertex] = ()) -> int:
        """The number under which these cells of the site's window are listed."""
        upward, cells = self.upward(site), list(cells)
        top = upward[0].images[site]
        images = ({seen(g, site, cell) for cell in cells} for g in upward)
        window = self.windows[top]
        sets = (sum(1 << window.index(c) for c in image if c in window) for image in images)
        return top << self.size | max(sets)

    def orbits(self) -> dict[int, tuple[int, Symmetry]]:
        """For each site, one that is earlier in this dict, or itself, and a symmetry from there."""
        found: dict[int, tuple[int, Symmetry]] = {}
        for first in reversed(range(len(self.heights))):
            queue = [] if first in found else [first]
            found.setdefault(first, (first, self.symmetries[0]))
            for site in queue:
                for g in self.symmetries:
                    if g.images[site] not in found:
                        found[g.images[site]] = site, g
                        queue.append(g.images[site])
        return found

    def padded(self, windows: Sequence[Sequence[Vertex]]) -> "Layout":
        """With these windows, below which idle cells make up for unequal sizes."""
        size, filled = max(map(len, windows)), []
        for site, window in enumerate(windows):
            far = 1 + max((abs(x) for _, cell in window for x in cell), default=0)
            idle = ((site, (far + i,) * len(self.normal)) for i in range(size - len(window)))
            filled.append((*idle, *window))
        return self._replace(windows=tuple(filled))

    def seeds(self, graph: Graph, memory: bool = True) -> list[int]:
        """The states that know nothing, and with `memory` those that know one neighbour."""
        parents = (self.state(step.source, [step[1:3]]) for step in graph.steps() if memory)
        return list(dict.fromkeys([*parents, *map(self.state, range(graph.sites))]))

    def remembers(self, graph: Graph, states: int) -> bool:
        """Whether windows, and a list of that many states, have room for all the seeds."""
        near = [list({step[1:3]: 0 for step in steps}) for steps in graph.steps_by_site()]
        fits = max(map(len, near)) <= room(graph.sites)
        return fits and len(self.padded(near).seeds(graph)) <= states

    def lines(self) -> Iterator[str]:
        yield line("normal", *self.normal) + line("heights", *self.heights)
        yield from symmetry_lines(self.symmetries)
        yield line("window", self.size)
        yield from (line(site, *cell) for window in self.windows for site, cell in window)


def room(sites: int) -> int:
    """The most cells that a window can have."""
    return WINDOW - (sites - 1).bit_length()


def seen(symmetry: Symmetry, head: int, vertex: Vertex) -> Vertex:
    """The image of a vertex, as seen from that of the head."""
    site, cell = vertex
    shift = shifted(symmetry.shifts[site], symmetry.shifts[head], -1)
    return symmetry.images[site], shifted(applied(symmetry.matrix, cell), shift)


def pace(edge: Edge) -> Fraction:
    """About one over the mean time. If that is 0, it is taken for tiny."""
    return edge.rate / (edge.law.capped_mean(None, 16)[1] or Fraction(1, 2**_PACE_BITS))


def levelled(graph: Graph, normal: Vector, symmetries: Sequence[Symmetry], fine: int = 1) -> Layout:
    """Heights for a multiple of the normal, at least by `fine`, and the symmetries that fix it.

    Each site is about at the mean height of its neighbours, so that weights need no wide range.
    A symmetry adds one constant to these means, and rounding keeps that if the constants are whole.
    """
    roots = _roots(graph)
    fixing = (g for g in symmetries if len(roots) == 1 and fixes_normal(g, normal))
    kept = tuple(dict.fromkeys([identity(graph.dimension, graph.sites), *fixing]))
    means = _mean_heights(graph, normal, roots)
    lifts = (means[g.images[0]] + inner(normal, g.shifts[0]) for g in kept)
    multiple = math.lcm(*(int(lift.q) for lift in lifts))
    if any(mean.q > 1 for mean in means):
        fine *= 4 * graph.sites
    multiple *= -(-fine // multiple)
    heights = tuple(int((multiple * mean).floor()) for mean in means)
    return Layout(scaled(normal, multiple), heights, kept)


def _roots(graph: Graph) -> list[int]:
    """The first site of each class of connected sites."""
    roots, left = [], set(range(graph.sites))
    while left:
        roots.append(min(left))
        left -= set(graph.part(roots[-1]).cells)
    return roots


def _mean_heights(graph: Graph, normal: Vector, roots: Sequence[int]) -> list[fmpq]:
    kinds = {edge[3:]: edge for edge in graph.edges}
    paces = {kind: round(log2(rational(pace(edge)))) for kind, edge in kinds.items()}
    weakest = max(paces.values()) - _PACE_BITS
    laplacian, pull = fmpq_mat(graph.sites, graph.sites), fmpq_mat(graph.sites, 1)
    for root in roots:
        laplacian[root, root] = 1
    for step in (step for step in graph.steps() if step.source not in roots):
        weight = 1 << max(paces[step[3:]] - weakest, 0)
        laplacian[step.source, step.source] += weight
        laplacian[step.source, step.target] -= weight
        pull[step.source, 0] += weight * inner(normal, step.offset)
    means: list[fmpq] = laplacian.solve(pull).entries()
    return means
