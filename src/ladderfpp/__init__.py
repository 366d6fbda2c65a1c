"""Certified speeds of first-passage percolation on periodic graphs.

>>> from ladderfpp import Ladder
>>> print(Ladder("1/2").speed(digits=20))
[1.360689105802949324425, 1.360689105802949324426]
"""

import sys as _sys
import typing as _typing
from importlib import import_module as _import

from ladderfpp._interval import Interval
from ladderfpp._symmetric import DiagonalLadder, Ladder

if _typing.TYPE_CHECKING:
    from ladderfpp._certificates.certificate import Certificate, verify
    from ladderfpp._general import GeneralLadder
    from ladderfpp._lattices import (
        CubicLattice,
        HexagonalLattice,
        Lattice,
        LimitShape,
        SquareLattice,
        TriangularLattice,
        read_graph,
    )
    from ladderfpp._recurrence import Recurrence
    from ladderfpp._strips import Cylinder, PeriodicGraph, Strip

__all__ = [
    "Certificate",
    "CubicLattice",
    "Cylinder",
    "DiagonalLadder",
    "GeneralLadder",
    "HexagonalLattice",
    "Interval",
    "Ladder",
    "Lattice",
    "LimitShape",
    "PeriodicGraph",
    "Recurrence",
    "SquareLattice",
    "Strip",
    "TriangularLattice",
    "read_graph",
    "verify",
]
__version__ = "0.2.0"

# A package is imported when one of its names is first used, so that the command starts quickly.
_HOMES = {
    "_interval": ["Interval"],
    "_symmetric": ["DiagonalLadder", "Ladder"],
    "_general": ["GeneralLadder"],
    "_recurrence": ["Recurrence"],
    "_certificates.certificate": ["Certificate", "verify"],
    "_strips": ["Cylinder", "PeriodicGraph", "Strip"],
    "_lattices": [
        "CubicLattice",
        "HexagonalLattice",
        "Lattice",
        "LimitShape",
        "SquareLattice",
        "TriangularLattice",
        "read_graph",
    ],
}


def _adopt() -> None:
    """Pickles then name only what is public, so the private modules are free to move."""
    for home, names in _HOMES.items():
        for name in names:
            if found := getattr(_sys.modules.get(f"{__name__}.{home}"), name, None):
                found.__module__ = __name__
                globals()[name] = found


_adopt()

if not _typing.TYPE_CHECKING:  # or any misspelt name would pass a type checker

    def __getattr__(name):
        if name in ("checker", "laws", "special"):
            return _import(f"{__name__}.{name}")
        for home, names in _HOMES.items():
            if name in names:
                _import(f"{__name__}.{home}")
                _adopt()
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
