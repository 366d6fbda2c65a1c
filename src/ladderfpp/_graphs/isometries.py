"""The symmetries of a connected lattice: maps (s, x) -> (images[s], matrix x + shifts[s]).

A mistake in the search could cost states but not the truth, since `keeps` vets every symmetry.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat

from ladderfpp._graphs.graph import Edge, Graph, Vector, Vertex, inner, rank, scaled, shifted
from ladderfpp.checker import MAX_SYMMETRIES, Symmetry, identity

Matrix: TypeAlias = tuple[Vector, ...]

_MOST_WORK = 200_000  # arrows looked at in each of the two searches; then what is found must do


def applied(matrix: Matrix, x: Vector) -> Vector:
    return tuple(inner(row, x) for row in matrix)


def with_negatives(matrices: Iterable[Matrix]) -> list[Matrix]:
    """The shape is symmetric about the origin, even where the lattice is not."""
    return sorted({tuple(scaled(row, sign) for row in g) for g in matrices for sign in (1, -1)})


def summed(matrices: Sequence[Matrix]) -> Matrix:
    return tuple(tuple(map(sum, zip(*rows, strict=True))) for rows in zip(*matrices, strict=True))


def moved(symmetry: Symmetry, vertex: Vertex) -> Vertex:
    site, cell = vertex
    return symmetry.images[site], shifted(applied(symmetry.matrix, cell), symmetry.shifts[site])


def fixes_normal(symmetry: Symmetry, normal: Vector) -> bool:
    return applied(tuple(zip(*symmetry.matrix, strict=True)), normal) == normal


def keeps(graph: Graph, symmetries: Iterable[Symmetry]) -> bool:
    """Whether each is a bijection that takes the edges to the edges, with their rates and laws."""
    kinds: dict[Any, int] = {}
    steps = [(*step[:3], kinds.setdefault(step[3:], len(kinds))) for step in graph.steps()]
    counts = Counter(steps)

    def image(g: Symmetry, source: int, target: int, offset: Vector, kind: int) -> Any:
        there, cell = moved(g, (target, offset))
        return g.images[source], there, shifted(cell, g.shifts[source], -1), kind

    return all(
        abs(fmpz_mat(list(map(list, g.matrix))).det()) == 1
        and sorted(g.images) == list(range(graph.sites))
        and Counter(image(g, *step) for step in steps) == counts
        for g in symmetries
    )


def places(graph: Graph) -> list[list[fmpq]]:
    """Where in its cell each site lies if it is the mean of its neighbours, with site 0 at 0.

    Every symmetry is an affine map of this drawing.
    """
    laplacian, pull = fmpq_mat(graph.sites, graph.sites), fmpq_mat(graph.sites, graph.dimension)
    laplacian[0, 0] = 1
    for source, target, offset, *_ in (step for step in graph.steps() if step.source):
        laplacian[source, source] += 1
        laplacian[source, target] -= 1
        for axis, x in enumerate(offset):
            pull[source, axis] += x
    found: list[list[fmpq]] = laplacian.solve(pull).tolist()
    return found


def isometries(graph: Graph) -> tuple[Symmetry, ...]:
    """The identity first. They form a group, unless there are too many to list."""
    found = {identity(graph.dimension, graph.sites): None}
    if len(graph.part(0).periods) == graph.dimension:
        drawing = _Drawing(graph)
        matrices = list(islice(drawing.matrices([]), MAX_SYMMETRIES))
        share = MAX_SYMMETRIES // max(len(matrices), 1)
        for matrix in matrices:
            candidates = drawing.symmetries(matrix, {})
            found |= dict.fromkeys(islice((g for g in candidates if keeps(graph, [g])), share))
    return tuple(islice(found, MAX_SYMMETRIES))


class _Drawing:
    """The steps as arrows between the places, in units that make them whole."""

    def __init__(self, graph: Graph) -> None:
        numerators, unit = fmpq_mat(places(graph)).numer_denom()
        at = [tuple(map(int, row)) for row in numerators.tolist()]
        kinds: dict[Any, int] = {}

        def arrow(step: Edge) -> tuple[Vector, int]:
            vector = shifted(shifted(at[step.target], at[step.source], -1), step.offset, int(unit))
            return vector, kinds.setdefault(step[3:], len(kinds))

        self.graph, self.work = graph, 0
        self.stars = [[(step, *arrow(step)) for step in steps] for steps in graph.steps_by_site()]
        self.arrows = Counter(arrow[1:] for star in self.stars for arrow in star)
        vectors = fmpq_mat([list(vector) for vector, _ in self.arrows.elements()])
        form = (vectors.transpose() * vectors).inv().numer_denom()[0]  # symmetries keep it
        self.form = tuple(tuple(map(int, row)) for row in form.tolist())
        self.frame: list[tuple[Vector, int]] = []
        for each in sorted(self.arrows):
            if rank(v for v, _ in (*self.frame, each)) > len(self.frame):
                self.frame.append(each)
        self.inverse = fmpq_mat([list(vector) for vector, _ in self.frame]).inv()

    def matrices(self, images: Sequence[Vector]) -> Iterator[Matrix]:
        """Those that permute the arrows, and take the first of the frame to these."""
        if len(images) == len(self.frame):
            whole, unit = (self.inverse * fmpq_mat(list(map(list, images)))).numer_denom()
            matrix = tuple(tuple(map(int, row)) for row in whole.transpose().tolist())
            if unit == 1 and all((applied(matrix, v), k) in self.arrows for v, k in self.arrows):
                yield matrix
            return
        vector, kind = self.frame[len(images)]
        angles = [self._product(v, vector) for v, _ in self.frame[: len(images) + 1]]
        self.work += len(self.arrows)
        for image, other in self.arrows if self.work < _MOST_WORK else ():
            if other == kind and angles == [self._product(v, image) for v in (*images, image)]:
                yield from self.matrices([*images, image])

    def symmetries(self, matrix: Matrix, known: dict[int, Vertex]) -> Iterator[Symmetry]:
        """Candidates with this matrix, which take each known site of cell 0 to that vertex."""
        sites = range(self.graph.sites)
        self.work += len(sites)
        if known and self.work > 2 * _MOST_WORK:
            return
        if len(known) == len(sites):
            self.work += 8 * len(self.graph.edges)  # for vetting it
            yield Symmetry(matrix, *zip(*(known[site] for site in sites), strict=True))
        elif not known:
            for image in sites:
                yield from self.symmetries(matrix, {0: (image, self.graph.origin)})
        else:
            step, vector, kind = next(
                arrow
                for site in known
                for arrow in self.stars[site]
                if arrow[0].target not in known
            )
            image, shift = known[step.source]
            taken, wanted = dict(known.values()), (applied(matrix, vector), kind)
            back = shifted(shift, applied(matrix, step.offset), -1)
            for twin, *arrow in self.stars[image]:
                if tuple(arrow) == wanted and twin.target not in taken:
                    there = twin.target, shifted(back, twin.offset)
                    yield from self.symmetries(matrix, known | {step.target: there})

    def _product(self, x: Vector, y: Vector) -> int:
        return inner(x, applied(self.form, y))
