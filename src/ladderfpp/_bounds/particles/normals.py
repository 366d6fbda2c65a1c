"""The normal whose wall bounds the time constant best in a given direction."""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np
from flint import fmpq_mat

from ladderfpp._graphs.frame import Frame
from ladderfpp._graphs.graph import Graph, Vector, inner, scaled
from ladderfpp._graphs.isometries import applied
from ladderfpp.checker import Symmetry


def best_normal(graph: Graph, direction: Vector, symmetries: Sequence[Symmetry]) -> Vector:
    """An estimate, which the symmetries that fix the direction's line fix too."""
    frame = Frame(graph, graph.part(0))
    sides = np.array([frame.vector(period) for period in frame.periods])
    heights = sides @ frame.vector(direction)
    rows = fmpq_mat(list(map(list, frame.periods)))
    dual = (rows * rows.transpose()).inv() * rows
    for scale in count(1):
        whole = np.rint(heights * scale / abs(heights).max())
        error = np.linalg.solve(sides, whole * abs(heights).max() / scale - heights)
        if np.linalg.norm(error) < 0.005 * frame.length(direction) or scale > 1000:
            break
    normal = tuple(
        map(int, (fmpq_mat([[int(x) for x in whole]]) * dual).numer_denom()[0].entries())
    )
    total = [0] * graph.dimension
    for g in symmetries:
        for sign in 1, -1:
            if applied(g.matrix, direction) == scaled(direction, sign):
                for i, column in enumerate(zip(*g.matrix, strict=True)):
                    total[i] += sign * inner(column, normal)
    return tuple(x // math.gcd(*total) for x in total)
