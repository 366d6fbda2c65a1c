"""The square lattice: bounds on its speed from a cylinder and from branching particles."""

from ladderfpp._plane.models import SquareLattice

__all__ = ["SquareLattice"]
