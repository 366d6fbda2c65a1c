"""Periodic graphs of two to four dimensions, and which bounds each asks for."""

from ladderfpp._lattices.limit_shape import LimitShape
from ladderfpp._lattices.models import (
    CubicLattice,
    HexagonalLattice,
    Lattice,
    SquareLattice,
    TriangularLattice,
    read_graph,
)

__all__ = [
    "CubicLattice",
    "HexagonalLattice",
    "Lattice",
    "LimitShape",
    "SquareLattice",
    "TriangularLattice",
    "read_graph",
]
