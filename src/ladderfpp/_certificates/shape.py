"""What walls and flats prove about the limit shape, exactly: docs/proofs/lattices.md, Lemmas 4-6.

All coordinates are those of the basis.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat

from ladderfpp._graphs.graph import Vector, scaled
from ladderfpp._graphs.isometries import Matrix, summed, with_negatives
from ladderfpp._kernels.core.rationals import fraction
from ladderfpp._search.bracket import Speed

Point: TypeAlias = tuple[fmpq, ...]
Pieces: TypeAlias = list[tuple[fmpq, Point]]  # from each t on, up to 1, x + t y for this (x, y)
Number: TypeAlias = int | fmpq


class Flat(NamedTuple):
    """The shape meets the affine set point + span."""

    point: Point
    span: tuple[Vector, ...]


class Shape:
    """Each wall m says that <m, x> <= 1 on the shape, and each matrix maps the shape to itself."""

    def __init__(
        self, matrices: Iterable[Matrix], walls: Iterable[Point], flats: Iterable[Flat]
    ) -> None:
        self.matrices, self.flats = with_negatives(matrices), list(flats)
        self.walls = {_apply(zip(*g, strict=True), m) for m in walls for g in self.matrices}

    def speeds(self, direction: Vector) -> tuple[Speed, Speed]:
        """Bounds on how many times the direction the shape reaches."""
        least = max((_inner(wall, direction) for wall in self.walls), default=fmpq(0))
        upper = fraction(1 / least) if least else math.inf
        mixture = cheapest_mixture(self.points, direction)
        return fraction(1 / sum(mixture.values(), fmpq(0))) if mixture else Fraction(0), upper

    @cached_property
    def points(self) -> list[Point]:
        """Points of the shape, with their negatives."""
        centres = filter(None, map(self._centre, self.flats))
        points = {_apply(g, centre) for centre in centres for g in self.matrices}
        if self.flats and len(self.flats[0].point) == 2 and len(hull(self.walls)) > 2:
            images = {
                _line(_image(g, flat)) for flat in self.flats for g in self.matrices if flat.span
            }
            segments = [self._segment(flat) for flat in sorted(images)]
            points |= set(polar(_half_planes([*segments, *((p, p) for p in points)])))
            return hull(points)
        return sorted(points)

    def _centre(self, flat: Flat) -> Point | None:
        """Lemma 5: the one point to which the symmetries of a flat bring it on average."""
        if not flat.span:
            return flat.point
        keeping = [g for g in self.matrices if _same(flat, _image(g, flat))]
        total = summed(keeping)
        if any(any(_apply(total, vector)) for vector in flat.span):
            return None
        return tuple(x / len(keeping) for x in _apply(total, flat.point))

    def _segment(self, flat: Flat) -> tuple[Point, Point]:
        """The ends of the piece of a line that is within the walls."""
        point, (along,) = flat
        slopes = [(_inner(wall, along), 1 - _inner(wall, point)) for wall in self.walls]
        first = max(room / slope for slope, room in slopes if slope < 0)
        last = min(room / slope for slope, room in slopes if slope > 0)
        a, b = (tuple(x + t * u for x, u in zip(point, along, strict=True)) for t in (first, last))
        return a, b


def _half_planes(segments: Sequence[Sequence[Point]]) -> list[Point]:
    """Lemma 6: n / g(n) on the rays where g bends. There is none unless g is positive.

    The segments are symmetric about the origin, so n = (1, t) and (t, 1) for |t| <= 1 are enough.
    """
    found: list[Point] = []
    for order in 1, -1:
        pieces = _envelope([[end[::order] for end in segment] for segment in segments])
        for t, (x, y) in [*pieces, (fmpq(1), pieces[-1][1])]:
            if (g := x + t * y) <= 0:
                return []
            found += ((sign / g, sign * t / g)[::order] for sign in (1, -1))
    return found


def _envelope(segments: Sequence[Sequence[Point]]) -> Pieces:
    """The function g(1, t) of Lemma 6."""
    if len(segments) == 1:
        first, second = ([(fmpq(-1), end)] for end in segments[0])
        return _combined(min, first, second)
    return _combined(max, *(_envelope(half) for half in (segments[::2], segments[1::2])))


def _combined(choose: Callable[..., Point], *functions: Pieces) -> Pieces:
    """The lesser or the greater of two functions."""
    starts, by_start = sorted({t for f in functions for t, _ in f}), list(map(dict, functions))
    ends = [f[0][1] for f in functions]
    pieces: Pieces = []
    for start, stop in pairwise([*starts, fmpq(1)]):
        (x, y), (u, v) = ends = [f.get(start, end) for f, end in zip(by_start, ends, strict=True)]
        crossing = (u - x) / (y - v) if y != v else start
        for t in (start, crossing) if start < crossing < stop else (start,):
            end = choose(ends, key=lambda end, t=t: (end[0] + t * end[1], end[1]))
            if not pieces or pieces[-1][1] != end:
                pieces.append((t, end))
    return pieces


def hull(points: Iterable[Point]) -> list[Point]:
    """The corners of the convex hull in the plane, anticlockwise."""
    ordered = sorted(set(points))
    corners: list[Point] = []
    for side in ordered, ordered[::-1]:
        start = len(corners)
        for x, y in side:
            while len(corners) > start + 1:
                (a, b), (c, d) = corners[-2:]
                if (c - a) * (y - b) > (d - b) * (x - a):
                    break
                corners.pop()
            corners.append((x, y))
        del corners[-1:]
    return corners or ordered


def polar(walls: Iterable[Point]) -> list[Point]:
    """The corners of the polygon within these walls, which must enclose the origin."""
    sides = hull(walls)
    return [
        ((d - b) / (a * d - b * c), (a - c) / (a * d - b * c))
        for (a, b), (c, d) in zip(sides, sides[1:] + sides[:1], strict=True)
    ]


def cheapest_mixture(points: Sequence[Point], target: Vector) -> dict[Point, fmpq]:
    """Positive weights of the least sum that make the target from the points, if there are any.

    The points must include their negatives. This is the simplex method, with Bland's rule.
    """
    table, rank = _matrix(*points, target).transpose().rref()
    rows = [row if row[-1] >= 0 else [-x for x in row] for row in table.tolist()[:rank]]
    if not any(rows[-1][:-1]):
        return {}
    columns = [list(column) for column in zip(*rows, strict=True)]
    basis = [columns.index([fmpq(int(i == k)) for i in range(rank)]) for k in range(rank)]
    while cheaper := [j for j in range(len(points)) if sum(row[j] for row in rows) > 1]:
        j = cheaper[0]
        k = min((row[-1] / row[j], basis[i], i) for i, row in enumerate(rows) if row[j] > 0)[2]
        pivot = [x / rows[k][j] for x in rows[k]]
        rows = [[x - row[j] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k], basis[k] = pivot, j
    return {points[j]: row[-1] for j, row in zip(basis, rows, strict=True) if row[-1]}


def _image(g: Matrix, flat: Flat) -> Flat:
    span = (tuple(int(x) for x in _apply(g, vector)) for vector in flat.span)
    return Flat(_apply(g, flat.point), tuple(span))


def _line(flat: Flat) -> Flat:
    return flat._replace(span=(max(flat.span[0], scaled(flat.span[0], -1)),))


def _same(flat: Flat, image: Flat) -> bool:
    shift = tuple(x - y for x, y in zip(flat.point, image.point, strict=True))
    return _matrix(*flat.span, *image.span, shift).rank() == len(flat.span)


def _matrix(*rows: Sequence[Number]) -> fmpq_mat:
    return fmpq_mat([list(row) for row in rows])


def _apply(rows: Iterable[Vector], x: Point | Vector) -> Point:
    return tuple(_inner(row, x) for row in rows)


def _inner(x: Sequence[Number], y: Sequence[Number]) -> fmpq:
    return fmpq(sum(a * b for a, b in zip(x, y, strict=True)))
