"""What proves a bound: the grids, the roundings and the potentials. This is the exact pass."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.columns.sweep import Indices, Moves, Sweep
from ladderfpp._bounds.comparison import Comparison
from ladderfpp._kernels.columns import drift
from ladderfpp._kernels.columns.states import States
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search.bracket import line
from ladderfpp._search.solver import Vector

HEXADECIMAL = np.frombuffer(b"0123456789abcdef", np.uint8)
_CHARACTERS = 2**18  # written at once


class Drifts(NamedTuple):
    """Bounds on the chain's mean gain, and where each state's drift lies between the extremes."""

    least: Fraction
    greatest: Fraction
    spread: Fraction
    places: Vector


def column_values(
    moves: Sequence[Moves], images: Sequence[Indices], potentials: Integers, scale: int
) -> Integers:
    """For each listed state at a column, the mean of scale * gain + potential a column later.

    images[k] gives the place in its list of each state after the k-th edge, once rounded.
    """
    for rows, image in zip(reversed(moves), reversed(images), strict=True):
        potentials = rows.means(scale, image, potentials)
    return potentials


def drifts(
    moves: Sequence[Moves], images: Sequence[Indices], potentials: Integers, bits: int
) -> Drifts:
    """docs/proofs/columns.md, Lemma 5."""
    values = column_values(moves, images, potentials, 2**bits)
    least, greatest, places = drift.differences(values, potentials)
    floors = sum(len(rows.step.times) > 1 for rows in moves)
    unit = Fraction(1, 2**bits)
    return Drifts(least * unit, (greatest + floors) * unit, (greatest - least) * unit, places)


class Roundings(NamedTuple):
    """After one edge, each of the states `unlisted` is replaced by that of `images`."""

    states: States
    unlisted: Indices
    images: Indices


class Proof(NamedTuple):
    """The potentials are of the states `listed` after the last edge, in units of 2**-bits."""

    comparison: Comparison
    sweep: Sweep
    roundings: list[Roundings]
    listed: Indices
    potentials: Integers
    bits: int
    size: int  # of all its lists together

    @property
    def lemma(self) -> str:
        return "columns"

    def lines(self) -> Iterator[str]:
        column = self.roundings[-1].states
        yield from self.comparison.lines()
        yield line("symmetries", len(self.sweep.symmetries))
        yield from (line(*symmetry) for symmetry in self.sweep.symmetries)
        yield line("digits", column.digits)
        for states, unlisted, images in self.roundings:
            yield line("roundings", len(unlisted))
            for part in _parts(states, len(unlisted)):
                pairs = _words(states, unlisted[part], " "), _words(states, images[part], "\n")
                yield np.hstack(pairs).tobytes().decode()
        yield line("bits", self.bits) + line("states", len(self.listed))
        for part in _parts(column, len(self.listed)):
            words = _words(column, self.listed[part], " ").tobytes().decode().split()
            yield "".join(
                [f"{w} {self.potentials[i]:x}\n" for i, w in enumerate(words, part.start)]
            )


def batch(states: States) -> int:
    """How many lines of these states are written or read at once."""
    return _CHARACTERS // (states.entries * states.digits) + 1


def _parts(states: States, count: int) -> Iterator[slice]:
    return (slice(start, start + batch(states)) for start in range(0, count, batch(states)))


def _words(states: States, indices: Indices, end: str) -> NDArray[np.uint8]:
    """The characters of each of these states, and then `end`."""
    entries = np.minimum(states.take(indices), np.uint64(16**states.digits - 1))
    shifts = np.arange(4 * states.digits, dtype=np.uint64)[-4::-4]
    digits = (entries[:, :, None] >> shifts).astype(np.uint8) & 15
    characters = HEXADECIMAL[digits.reshape(len(indices), -1)]
    return np.pad(characters, ((0, 0), (0, 1)), constant_values=ord(end))
