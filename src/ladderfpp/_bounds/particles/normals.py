"""The normal whose wall bounds the time constant best in a given direction. It is an estimate."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np
from flint import fmpq_mat

from ladderfpp._bounds.particles.layout import levelled
from ladderfpp._bounds.particles.neighbours import Neighbours
from ladderfpp._graphs.frame import Floats, Frame
from ladderfpp._graphs.graph import Graph, Vector, inner, scaled, shifted
from ladderfpp._graphs.isometries import applied
from ladderfpp._search import tuning
from ladderfpp._work import limits
from ladderfpp.checker import Symmetry

_STEEPNESS, _FINE, _SLACK = 20, 4, 1e-9  # as for walks, since the laws may be any
_ERROR = 0.015  # of a rounded normal's angle


def best_normal(graph: Graph, direction: Vector, symmetries: Sequence[Symmetry]) -> Vector:
    """The best for walks that never turn back. What fixes the direction's line fixes it too."""
    frames = (Frame(graph, part) for part in graph.unbounded_parts())
    frame = next((frame for frame in frames if frame.spans(direction)), None)
    if not frame:
        return direction
    signed = ((g.matrix, sign) for g in symmetries for sign in (1, -1))
    fixing = [(a, sign) for a, sign in signed if applied(a, direction) == scaled(direction, sign)]
    spent, slack = 0.0, 0 if graph.is_exponential else _SLACK

    def whole(arrow: Floats) -> Vector:
        total = normal = _rounded(frame, arrow)
        if fixing:
            total = graph.origin
            for matrix, sign in fixing:
                total = shifted(total, applied(tuple(zip(*matrix, strict=True)), normal), sign)
        return tuple(x // (math.gcd(*total) or 1) for x in total)

    @cache
    def bound(normal: Vector) -> Fraction:
        """On the time constant."""
        nonlocal spent
        if inner(normal, direction) <= 0 or spent > tuning.PARTICLES_TURNING_SECONDS:
            return Fraction(-1)
        walks = Neighbours(graph, levelled(graph, normal, symmetries, _FINE), True, slack)
        spent += walks.cost().seconds
        choice = limits.run(
            lambda: walks.best(_STEEPNESS), walks.cost(), "this graph", tuning.PATIENCE
        )
        rise = inner(walks.layout.normal, direction) * choice.theta
        return rise / Fraction(choice.discount) if choice.discount.is_finite() else Fraction(0)

    arrow = frame.vector(direction) / frame.length(direction)
    normal, sides = whole(arrow), np.linalg.svd(arrow[None])[2][1:]
    for turn in tuning.PARTICLES_TURNS:
        for side in *sides, *-sides:
            while (other := whole(arrow + turn * side)) != normal and bound(normal) < bound(other):
                arrow, normal = arrow + turn * side, other
    return normal if any(normal) else direction


def _rounded(frame: Frame, arrow: Floats) -> Vector:
    """A short integer normal that points nearly this way in the frame."""
    sides = np.array([frame.vector(period) for period in frame.periods])
    rises = sides @ arrow
    for scale in np.arange(1, 1000) / abs(rises).max():
        counts = np.rint(scale * rises)
        if math.hypot(*np.linalg.solve(sides, counts / scale - rises)) < _ERROR:
            break
    periods = fmpq_mat(list(map(list, frame.periods)))
    normal = fmpq_mat([list(map(int, counts))]) * (periods * periods.transpose()).inv() * periods
    return tuple(map(int, normal.numer_denom()[0].entries()))
