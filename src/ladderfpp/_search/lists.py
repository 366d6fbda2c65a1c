"""Lists of states: packing them, working on them in slices, and their lines in a certificate."""

import io
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp import checker
from ladderfpp._kernels.search import lines
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.solver import parallel
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost

T = TypeVar("T")

_SLICE, _BATCH = 2**10, 16  # states for one task, and tasks that run together
_LINES, _BLOCK = 2**14, 2**19  # lines that are written at once, and characters that are read


def packed(states: Sequence[int]) -> NDArray[np.uint64]:
    words = np.frombuffer(b"".join(state.to_bytes(16, "little") for state in states), "<u8")
    return words.astype(np.uint64).reshape(-1, 2)


def in_slices(task: Callable[[int, int], T], count: int, length: int = _SLICE) -> Iterator[T]:
    """task(start, stop) for slices of range(count), in order, a batch at a time on all threads."""
    for first in range(0, count, _BATCH * length):
        starts = range(first, min(first + _BATCH * length, count), length)
        yield from parallel([partial(task, i, min(i + length, count)) for i in starts])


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
        yield lines.written(np.ascontiguousarray(states[start : start + _LINES]), potentials, start)


def read_states(reader: checker.Reader, count: int, vertices: int) -> tuple[Table, Integers]:
    """That many distinct states of this many vertices. Memory is taken only as they arrive."""
    table, potentials, characters = Table(), Integers(0), 0
    beyond = packed([2**128 - 2**vertices])
    while left := count - len(table):
        # A line has at least 4 characters, so this block does not pass the end of the list.
        block = reader.text.read(min(4 * (left - 1), _BLOCK)) + reader.text.readline(reader.longest)
        states, values = _read_block(reader, block)
        checker.require(not (states & beyond).any(), "a state reaches beyond the window")
        size, characters = len(table) + len(states), characters + len(block)
        cost = Cost(size * 2e-7 + characters * 1e-8, size * 100 + characters)
        limits.require(cost, "reading this file", PATIENCE)
        table.extend(states)
        potentials.extend(values)
        checker.require(len(table) == size, "a state is listed twice")
        if len(block) > _BLOCK or size == count:
            progress.detail(f"{size:,} of {count:,} states read")
    return table, potentials


def _read_block(
    reader: checker.Reader, block: str
) -> tuple[NDArray[np.uint64], Integers | list[int]]:
    """Lines that are not spelled as we write them go to the reader, for its values or its error."""
    checker.require(block, "the file is cut short")
    if found := lines.parsed(block.encode()):
        reader.number += len(found[0])
        return found
    file, reader.text = reader.text, io.TextIOWrapper(io.BytesIO(block.encode()), "utf-8")
    try:
        pairs = list(reader.potentials(sum(bool(line.split()) for line in block.split("\n"))))
        reader.words()  # counts the blank lines at the end
    finally:
        reader.text = file
    return packed([state for state, _ in pairs]), [value for _, value in pairs]
