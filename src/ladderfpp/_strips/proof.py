"""What proves one bound: a list of states and their potentials. This is the exact pass."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.front import moves
from ladderfpp._kernels.front.drift import drifts
from ladderfpp._kernels.front.front import Front
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._strips.graph import Component
from ladderfpp._strips.solver import Vector, parallel
from ladderfpp._strips.symmetry import Permutation, is_group

T = TypeVar("T")

_SLICE, _BATCH = 2**10, 2**15  # states for one task, and for the tasks that run together


class Proof(NamedTuple):
    """The potentials are in units of 2**-bits."""

    symmetries: list[Permutation]
    states: NDArray[np.uint64]
    potentials: Integers
    bits: int


def packed(states: Sequence[int]) -> NDArray[np.uint64]:
    words = np.frombuffer(b"".join(state.to_bytes(16, "little") for state in states), "<u8")
    return words.astype(np.uint64).reshape(-1, 2)


def in_slices(task: Callable[[int, int], T], count: int) -> Iterator[T]:
    """task(start, stop) for slices of range(count), in order, a batch at a time on all threads."""
    for first in range(0, count, _BATCH):
        starts = range(first, min(first + _BATCH, count), _SLICE)
        yield from parallel([partial(task, i, min(i + _SLICE, count)) for i in starts])


def gathered(task: Callable[[int, int], Sequence[NDArray[Any]]], count: int) -> list[NDArray[Any]]:
    """The arrays that task(start, stop) gives for slices of range(count), each joined up."""
    arrays: list[NDArray[Any]] = []
    for pieces in in_slices(task, count):
        if not arrays:
            arrays, filled = [np.empty(0, piece.dtype) for piece in pieces], [0] * len(pieces)
        for i, (array, piece) in enumerate(zip(arrays, pieces, strict=True)):
            start, filled[i] = filled[i], filled[i] + len(piece)
            if filled[i] > len(array):  # in place, so that there are never two copies
                array.resize(filled[i] + start // 16, refcheck=False)
            array[start : filled[i]] = piece
    for array, size in zip(arrays, filled, strict=True):
        array.resize(size, refcheck=False)
    return arrays


class Rules:
    """The fast or the slow chain of a component."""

    def __init__(self, part: Component, symmetries: list[Permutation], fast: bool) -> None:
        if not part.keeps(symmetries):
            raise ValueError("a symmetry does not keep the graph")
        closed = is_group(symmetries)
        denominator = math.lcm(*(edge.rate.denominator for edge in part.edges))
        edges = [(*edge[:3], int(edge.rate * denominator)) for edge in part.edges]
        self.front = Front(len(part.rows), edges, symmetries, fast, closed)
        self.symmetries = symmetries
        self.unit = Fraction(part.stride, denominator)  # the speed that an integer drift of 1 means
        self.float_unit = self.unit * self.front.rates[0]
        images = len(symmetries) * (1 if closed else len(part.rows))
        kinds = min(len(self.front.rates), 2 * len(edges) / len(part.rows))  # of rate at a vertex
        self.seconds_per_move = 2.5e-7 + 1e-8 * (images + kinds - 1)


class Matrix:
    """Every move of every listed state. Rates are floats here, for the solver alone."""

    def __init__(self, rules: Rules, table: Table) -> None:
        self.rules, self.table = rules, table
        rows = gathered(partial(moves.rows, rules.front, table), len(table))
        counts, totals, self.rises, self.vertices, self.targets, self.weights = rows
        self.starts = np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))
        self.stays = 1 / np.where(totals > 0, totals, 1)

    def drifts(
        self, potentials: Integers, bits: int, centre: int = 0
    ) -> tuple[Fraction, Fraction, Vector]:
        """The least and the greatest drift, exactly, for the function potentials / 2**bits.

        Also each drift less centre * unit / 2**bits, as floats in units of float_unit / 2**bits.
        """
        arrays = self.starts, self.vertices, self.targets
        least, greatest, residuals = drifts(
            self.rules.front, self.table, *arrays, potentials, 2**bits, centre
        )
        unit = self.rules.unit / 2**bits
        return least * unit, greatest * unit, residuals
