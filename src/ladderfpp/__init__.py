"""Certified speeds of first-passage percolation on ladder-like graphs.

>>> from ladderfpp import Ladder
>>> print(Ladder("1/2").speed(digits=20))
[1.360689105802949324425, 1.360689105802949324426]
"""

from ladderfpp._certificates.certificate import Certificate, verify
from ladderfpp._general import GeneralLadder
from ladderfpp._interval import Interval
from ladderfpp._lattices import SquareLattice
from ladderfpp._recurrence import Recurrence
from ladderfpp._strips import Cylinder, PeriodicGraph, Strip
from ladderfpp._symmetric import DiagonalLadder, Ladder

__all__ = [
    "Certificate",
    "Cylinder",
    "DiagonalLadder",
    "GeneralLadder",
    "Interval",
    "Ladder",
    "PeriodicGraph",
    "Recurrence",
    "SquareLattice",
    "Strip",
    "verify",
]
__version__ = "0.1.0"

# Pickles then name only what is public, so the private modules are free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
