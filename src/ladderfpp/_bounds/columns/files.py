"""Reading the lemma's lines, and repeating its exact pass."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ladderfpp import checker
from ladderfpp._bounds.columns import costs
from ladderfpp._bounds.columns.proof import HEXADECIMAL, Proof, Roundings, batch, drifts
from ladderfpp._bounds.columns.sweep import MOST_DIGITS, Indices, Moves, Step, Sweep
from ladderfpp._bounds.comparison import Comparison, read_comparison
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.symmetry import Permutation
from ladderfpp._kernels.columns.states import INFINITE, States
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search.bracket import Section
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits, progress
from ladderfpp._work.costs import Cost, multiplication
from ladderfpp.checker import require

_WHAT = "checking this file"
_MOVES = 2**20  # derived at once
_DIGIT = np.full(256, 16, np.uint8)
_DIGIT[HEXADECIMAL], _DIGIT[ord("A") : ord("G")] = range(16), range(10, 16)


def recheck(reader: checker.Reader, graph: Graph) -> Section:
    comparison = read_comparison(reader, graph)
    order, grids = zip(*comparison.sweep, strict=True)
    count = reader.field("symmetries", 0, checker.MAX_SYMMETRIES)
    symmetries = [_permutation(reader, graph.sites) for _ in range(count)]
    limits.require(costs.of_sweep(len(order) * (1 + count / 100), graph.sites), _WHAT, PATIENCE)
    sweep = Sweep(graph, order, symmetries)
    require(sweep.is_kept(grids), "a symmetry does not keep the sweep")
    digits = reader.field("digits", 1, MOST_DIGITS)
    roundings = [
        _read_roundings(reader, States(len(frontier), digits), comparison)
        for frontier in sweep.frontiers[1:]
    ]
    bits = reader.field("bits", 0, checker.MAX_BITS)
    listed, potentials = _read_potentials(reader, roundings[-1].states)
    try:
        moves, images = _follow(sweep.steps(grids), roundings, listed)
    except OverflowError as error:
        raise ValueError(str(error)) from None
    longest = max(abs(potentials[i]).bit_length() for i in range(len(listed))) + bits
    size, count = sum(map(len, moves)), sum(rows.targets.size for rows in moves)
    cost = Cost(count * multiplication(longest), 2 * max(map(len, moves)) * (40 + longest / 8))
    found = limits.run(partial(drifts, moves, images, potentials, bits), cost, _WHAT, PATIENCE)
    proof = Proof(comparison, sweep, roundings, listed, potentials, bits, size)
    return Section(*comparison.speeds(graph, found.least, found.greatest), proof)


def _follow(
    steps: Sequence[Step], roundings: Sequence[Roundings], listed: Indices
) -> tuple[list[Moves], list[Indices]]:
    """The moves from the listed states through one column, and the images of their targets."""
    moves, images = list(map(Moves, steps)), []
    before, chosen = roundings[-1].states, listed
    for k, (rows, (after, unlisted, rounded)) in enumerate(zip(moves, roundings, strict=True), 1):
        progress.detail(f"edge {k} of {len(steps)} of the sweep, from {len(chosen):,} states")
        times = len(rows.step.times)
        limits.require(costs.of_moves(len(chosen) * times, after.entries), _WHAT, PATIENCE)
        for part in np.array_split(chosen, len(chosen) * times // _MOVES + 1):
            seconds = costs.of_moves(len(part) * times, after.entries).seconds
            states = sum(len(r.states) * costs.state_bytes(r.states) for r in roundings)
            memory = 2 * states + 4 * sum(m.targets.size for m in moves)
            derive = partial(rows.derive, before, part, after)
            limits.run(derive, Cost(seconds, memory), _WHAT, PATIENCE)
        image = np.arange(len(after), dtype=np.int32)
        image[unlisted] = rounded
        reached = np.zeros(len(after), bool)
        reached[image[rows.reach(len(after))]] = True
        before, chosen = after, listed if k == len(steps) else np.flatnonzero(reached).astype("i4")
        places = np.full(len(after), -1, np.int32)
        places[chosen] = np.arange(len(chosen))
        require((places[reached] >= 0).all(), "a move leads to a state that is not listed")
        images.append(places[image])
    return moves, images


def _permutation(reader: checker.Reader, rows: int) -> Permutation:
    found = tuple(reader.integer(word, 0, rows - 1) for word in reader.line("", rows))
    reader.expect(len(set(found)) == rows, "a permutation of the rows")
    return found


def _read_roundings(reader: checker.Reader, states: States, comparison: Comparison) -> Roundings:
    unlisted, images = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    for left, right in _batches(reader, states, reader.field("roundings", 0, checker.MAX_STATES)):
        state, image = _entries(left, states), _entries(right, states)
        require(not comparison.low or (image <= state).all(), "a state is not rounded down")
        require(not comparison.high or (image >= state).all(), "a state is not rounded up")
        unlisted.append(states.extend(state))
        images.append(states.extend(image))
    return Roundings(states, _distinct(unlisted), np.concatenate(images))


def _read_potentials(reader: checker.Reader, states: States) -> tuple[Indices, Integers]:
    indices, potentials, most = [], Integers(0), 4**checker.MAX_BITS
    for words, values in _batches(reader, states, reader.field("states", 1, checker.MAX_STATES)):
        indices.append(states.extend(_entries(words, states)))
        potentials.extend([reader.integer(value, -most, most, 16) for value in values])
    listed = _distinct(indices)
    start = states.extend(np.zeros((1, states.entries), np.uint64))[0]
    require(start in listed, "the state of zeros is not listed")
    return listed, potentials


def _batches(reader: checker.Reader, states: States, count: int) -> Iterator[list[tuple[str, ...]]]:
    """The first and the second words of so many lines. Memory is taken only as they arrive."""
    longest = 0
    for start in range(0, count, batch(states)):
        lines = [reader.line("", 2) for _ in range(min(batch(states), count - start))]
        words = list(zip(*lines, strict=True))
        longest = max(longest, *map(len, words[1]))
        cost = Cost(start * 2e-6, start * (4 * costs.state_bytes(states) + longest / 2))
        limits.require(cost, "reading this file", PATIENCE)
        progress.detail(f"{start + len(lines):,} of {count:,} states read")
        yield words


def _entries(words: Sequence[str], states: States) -> NDArray[np.uint64]:
    length = states.entries * states.digits
    digits = _DIGIT[np.frombuffer("".join(words).encode(), np.uint8)]
    require(
        set(map(len, words)) == {length} and digits.max() < 16,
        f"a state of this frontier must be {length} hexadecimal digits",
    )
    entries = np.zeros((len(words), states.entries), np.uint64)
    for digit in digits.reshape(*entries.shape, -1).transpose(2, 0, 1):
        entries = entries << np.uint64(4) | digit
    entries[entries == np.uint64(16**states.digits - 1)] = INFINITE
    return entries


def _distinct(parts: Sequence[Indices]) -> Indices:
    indices = np.concatenate(parts)
    require(np.bincount(indices).max(initial=0) < 2, "a state is listed twice")
    return indices
