"""The permutations of the rows that keep a graph, and an order of rows that ignores their names.

This is individualisation and refinement, with pruning by the symmetries found. A mistake here
could cost states but not the truth, since `keeps` vets every symmetry that is used.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

from ladderfpp._graphs.graph import Graph
from ladderfpp.checker import MAX_SYMMETRIES

T = TypeVar("T")
Permutation: TypeAlias = tuple[int, ...]


def labels(graph: Graph, rows: Sequence[int]) -> list[list[int]]:
    """For each two rows of a graph of dimension 1, a number that tells the edges between them."""
    between: dict[tuple[int, int], list[Any]] = {(i, j): [] for i in rows for j in rows}
    for source, target, (offset,), *kind in graph.steps():
        between.get((source, target), []).append((-abs(offset), offset, *kind))
    kinds = {pair: tuple(sorted(steps, reverse=True)) for pair, steps in between.items()}
    ranks = {kind: rank for rank, kind in enumerate(sorted(set(kinds.values())))}
    return [[ranks[kinds[i, j]] for j in rows] for i in rows]


def keeps(graph: Graph, permutations: Iterable[Sequence[int]]) -> bool:
    """Whether each is a permutation of the rows that takes each edge to one of its kind."""
    rows = list(range(graph.sites))
    table = labels(graph, rows)
    return all(
        sorted(g) == rows and [[table[i][j] for j in g] for i in g] == table for g in permutations
    )


def canonical_order(labels: Sequence[Sequence[int]]) -> tuple[Permutation, list[Permutation]]:
    """An order in which isomorphic matrices become equal, and generators of the symmetries."""
    rows = range(len(labels))
    leaves: dict[Any, tuple[Permutation, list[int]]] = {}
    generators: list[Permutation] = []

    def search(colours: list[int], path: list[int]) -> int:
        """Visit the orders that begin with `path`. Return the depth at which to go on."""
        colours = _refined(labels, colours)
        shared = [colour for colour in colours if colours.count(colour) > 1]
        if not shared:
            order = tuple(sorted(rows, key=colours.__getitem__))
            matrix = tuple(labels[i][j] for i in order for j in order)
            twin, twin_path = leaves.setdefault(matrix, (order, path))
            if twin_path == path:
                return len(path)
            generators.append(tuple(twin[colour] for colour in colours))
            return next(depth for depth, row in enumerate(path) if row != twin_path[depth])
        tried: list[int] = []
        for row in (row for row in rows if colours[row] == min(shared)):
            fixing = [g for g in generators if all(g[i] == i for i in path)]
            if row not in _closure(tried, fixing, tuple.__getitem__):
                tried.append(row)
                depth = search([2 * colours[i] + (i != row) for i in rows], [*path, row])
                if depth < len(path):
                    return depth
        return len(path)

    search([labels[i][i] for i in rows], [])
    return leaves[min(leaves)][0], generators


def symmetries(graph: Graph) -> list[Permutation]:
    """Symmetries, the identity first: the whole group, unless it is huge.

    A huge group gives conjugates of its generators. For a complete graph these are all the
    transpositions, which still bring each state to one form.
    """
    identity = tuple(range(graph.sites))
    generators = canonical_order(labels(graph, identity))[1]
    group = _closure([identity], generators, lambda g, h: tuple(g[i] for i in h))
    if len(group) <= MAX_SYMMETRIES:
        return group
    conjugates = _closure(
        [identity, *generators], generators, lambda g, h: tuple(g[h[g.index(i)]] for i in identity)
    )
    return conjugates[:MAX_SYMMETRIES]


def is_group(permutations: Sequence[Permutation]) -> bool:
    words = {bytes(g) for g in permutations}
    tables = (g.ljust(256) for g in words)
    return all(h.translate(table) in words for table in tables for h in words)


def _refined(labels: Sequence[Sequence[int]], colours: list[int]) -> list[int]:
    """Split the colours until rows of one colour see the same labels and colours."""
    while True:
        views = [
            (colour, *sorted(zip(row, colours, strict=True)))
            for colour, row in zip(colours, labels, strict=True)
        ]
        ranks = {view: rank for rank, view in enumerate(sorted(set(views)))}
        before, colours = len(set(colours)), [ranks[view] for view in views]
        if len(ranks) == before:
            return colours


def _closure(
    start: Iterable[T], generators: list[Permutation], act: Callable[[Permutation, T], T]
) -> list[T]:
    """All that the generators make of `start`, or a little more than MAX_SYMMETRIES of it."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    for item in found:
        if len(found) > MAX_SYMMETRIES:
            break
        for image in (act(generator, item) for generator in generators):
            if image not in seen:
                seen.add(image)
                found.append(image)
    return found
