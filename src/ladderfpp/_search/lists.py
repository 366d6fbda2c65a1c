"""Lists of states: packing them, working on them in slices, and their lines in a certificate."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp import checker
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.solver import parallel
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost

T = TypeVar("T")

_SLICE, _BATCH = 2**10, 2**15  # states for one task, and for the tasks that run together
_LINES = 2**14  # written or read at once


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


def state_lines(states: NDArray[np.uint64], potentials: Integers) -> Iterator[str]:
    """The number of states, and each with its potential."""
    yield f"states {len(states)}\n"
    for start in range(0, len(states), _LINES):
        batch = enumerate(states[start : start + _LINES].tolist(), start)
        yield "".join([f"{high << 64 | low:x} {potentials[i]:x}\n" for i, (low, high) in batch])


def read_states(reader: checker.Reader, count: int, vertices: int) -> tuple[Table, Integers]:
    """That many distinct states of this many vertices. Memory is taken only as they arrive."""
    table, potentials, lines = Table(), Integers(0), reader.potentials(count)
    while batch := list(islice(lines, _LINES)):
        states, values = zip(*batch, strict=True)
        checker.require(max(states) < 2**vertices, "a state reaches beyond the window")
        length = max(map(abs, values)).bit_length()
        size = len(table) + len(batch)
        limits.require(Cost(size * 2e-6, size * (100 + length / 8)), "reading this file", PATIENCE)
        table.extend(packed(states))
        potentials.extend(values)
        checker.require(len(table) == size, "a state is listed twice")
        progress.report(f"{size:,} of {count:,} states read")
    return table, potentials
