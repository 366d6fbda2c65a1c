"""A periodic graph as a list of edges, and its connected parts: docs/proofs/strips.md, Lemma 1."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ladderfpp._strips.symmetry import Permutation, canonical_order


class Edge(NamedTuple):
    """Joins (x, start) to (x + forward, end) at this rate. If forward is 0, start < end."""

    start: int
    end: int
    forward: int
    rate: Fraction


class Component(NamedTuple):
    """A connected periodic graph, one column of which spans `stride` columns of the whole.

    Its row i is row rows[i] of the whole.
    """

    rows: Permutation
    stride: int
    edges: tuple[Edge, ...]

    def labels(self) -> list[list[int]]:
        return _labels(range(len(self.rows)), self.edges)

    def keeps(self, permutations: Iterable[Sequence[int]]) -> bool:
        """Whether each is a permutation of the rows that takes each edge to one of its rate."""
        labels, rows = self.labels(), list(range(len(self.rows)))
        return all(
            sorted(g) == rows and [[labels[i][j] for j in g] for i in g] == labels
            for g in permutations
        )


class Graph(NamedTuple):
    """The edges at their lowest and at their highest rates, which are in units of 10**exponent."""

    width: int
    exponent: int
    low: tuple[Edge, ...]
    high: tuple[Edge, ...]


def parts(edges: Sequence[Edge]) -> list[list[int]]:
    """The rows of each connected part that leads forward."""
    found: list[list[int]] = []
    left = {row for edge in edges for row in edge[:2]}
    while left:
        columns, stride = _unroll(edges, min(left))
        left -= set(columns)
        if stride:
            found.append(sorted(columns))
    return found


def components(edges: Sequence[Edge]) -> list[Component]:
    """The parts that lead forward, with their rows in an order that does not depend on names."""
    found = []
    for rows in parts(edges):
        order = canonical_order(_labels(rows, edges))[0]
        found.append(component(edges, [rows[i] for i in order]))
    return sorted(found, key=lambda part: part[1:])


def component(edges: Sequence[Edge], rows: Sequence[int]) -> Component:
    """The part that holds vertex (0, rows[0])."""
    columns, stride = _unroll(edges, rows[0])
    if not stride or sorted(columns) != sorted(rows):
        raise ValueError("the rows are not those of a component")
    inside = (
        _edge(rows.index(i), rows.index(j), (columns[i] % stride + forward) // stride, rate)
        for i, j, forward, rate in edges
        if i in columns
    )
    return Component(tuple(rows), stride, tuple(sorted(inside)))


def _edge(start: int, end: int, forward: int, rate: Fraction) -> Edge:
    return Edge(start, end, 1, rate) if forward else Edge(min(start, end), max(start, end), 0, rate)


def _unroll(edges: Sequence[Edge], root: int) -> tuple[dict[int, int], int]:
    """A column in which (0, root) reaches each row, and the least shift that keeps its part."""
    columns, stride, queue = {root: 0}, 0, [root]
    for row in queue:
        for i, j, forward, _ in edges:
            for here, there, step in (i, j, forward), (j, i, -forward):
                if here == row:
                    if there not in columns:
                        columns[there] = columns[row] + step
                        queue.append(there)
                    stride = math.gcd(stride, columns[row] + step - columns[there])
    return columns, stride


def _labels(rows: Sequence[int], edges: Sequence[Edge]) -> list[list[int]]:
    """For each two rows, a number that tells the edges between them."""
    rates = {edge[:3]: edge.rate for edge in edges}
    kinds = [
        [
            tuple(rates.get(key, 0) for key in ((min(i, j), max(i, j), 0), (i, j, 1), (j, i, 1)))
            for j in rows
        ]
        for i in rows
    ]
    ranks = {kind: rank for rank, kind in enumerate(sorted({k for row in kinds for k in row}))}
    return [[ranks[kind] for kind in row] for row in kinds]
