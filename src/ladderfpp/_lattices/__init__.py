"""Periodic graphs of two to four dimensions, and which bounds each asks for."""

from ladderfpp._lattices.models import SquareLattice

__all__ = ["SquareLattice"]
