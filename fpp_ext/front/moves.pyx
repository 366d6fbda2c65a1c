"""The moves of a list of states, as a sparse chain, and the states that the list most lacks."""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t

from ladderfpp._kernels.core.jobs cimport checkpoint
from ladderfpp._kernels.front.front cimport (
    MAX_SYMMETRIES, REMEMBERED, WINDOW, Batch, Front, Images, Level, Move
)
from ladderfpp._kernels.search.table cimport Mask, Table, bit, highest, members


cdef long most_moves(Front front, Table table, long start, long stop) noexcept nogil:
    cdef long i, count = (stop - start) * front.width + 1
    for i in range(start, stop):
        count += members(table.masks[i] if front.fast else front.around(table.masks[i]))
    return count


def rows(Front front, Table table, long start, long stop):
    """Seven arrays. For each of these states: its number of moves, its mean stay and its rate of
    rising. For each move: its vertex, its target and its probability. Last, the work done."""
    cdef Batch batch = Batch(front, table, start, stop)
    cdef Move *move
    cdef long i, state, count = 0, room = most_moves(front, table, start, stop)
    cdef bint exists, lost = False
    by_state = [np.zeros(stop - start, kind) for kind in ("u1", "f8", "f8")]
    by_move = [np.empty(room, kind) for kind in ("u1", "i4", "f4")]
    cdef uint8_t[::1] counts = by_state[0], vertices = by_move[0]
    cdef double[::1] totals = by_state[1], rises = by_state[2]
    cdef int[::1] targets = by_move[1]
    cdef float[::1] weights = by_move[2]
    with nogil:
        while batch.advance():
            for i in range(batch.count):
                move = batch.moves + i
                state, exists = move.source - start, move.target >= 0
                lost |= not exists
                counts[state] += exists
                totals[state] += move.rate * exists
                rises[state] += move.rate * (exists & (move.vertex >= WINDOW))
            for i in range(batch.count):
                move = batch.moves + i
                vertices[count], targets[count] = move.vertex, move.target
                weights[count] = move.rate / totals[move.source - start]
                count += move.target >= 0
        for state in range(stop - start):
            if totals[state] > front.ceiling:
                rises[state], totals[state] = rises[state] / totals[state], front.ceiling
            totals[state] = 1 / totals[state] if totals[state] else 1
    checkpoint()
    if lost and front.fast:
        raise ValueError("a move of the fast chain leads to no listed state")
    return [*by_state, *(array[:count] for array in by_move), np.array([batch.work])]


def ranks(Front front, Table table, long start, long stop):
    """Keys in whose order a move that does not rise nearly always leads to an earlier state."""
    cdef Level[WINDOW + 1] levels
    cdef double[WINDOW + 1] powers = ((front.width + 1.0) ** -np.arange(WINDOW + 1)).tolist()
    cdef Mask state
    cdef long i
    cdef int k
    checkpoint()
    keys = np.zeros(stop - start)
    cdef double[::1] out = keys
    with nogil:
        for i in range(stop - start):
            state = table.masks[start + i]
            if front.fast:
                out[i] = members(state)
                continue
            for k in range(front.search(front.entrance, ~state, &state, levels, NULL)):
                out[i] -= members(levels[k].vertices) * powers[levels[k].distance]
    return [keys]


def parents(Front front, Table table, long older, long start, long stop):
    """For each of these states, what it is cut to among the first `older`, or else itself. Also the
    distance of its last vertex."""
    cdef Level[WINDOW + 1] levels
    cdef uint64_t[2 * MAX_SYMMETRIES] words
    cdef Images images
    cdef Mask state, healthy, missed, last
    cdef long i, work = 0
    cdef int count, found
    arrays = [np.arange(start, stop, dtype="i4"), np.zeros(stop - start, "u1")]
    cdef int[::1] indices = arrays[0]
    cdef uint8_t[::1] distances = arrays[1]
    checkpoint()
    with nogil:
        for i in range(stop - start):
            state = missed = table.masks[start + i]
            healthy = state if front.fast else ~state
            count = front.search(front.entrance, healthy, &missed, levels, NULL)
            distances[i] = levels[count - 1].distance if count else 0
            images = front.images_of(state ^ missed, words)
            while count:
                last = bit(highest(levels[count - 1].vertices))
                front.permute(last, images)
                levels[count - 1].vertices ^= last
                count -= not levels[count - 1].vertices
                found = table.find(front.reduced(images, &work))
                if 0 <= found < older:
                    indices[i] = found
                    break
    return arrays


def proposals(
    Front front,
    Table table,
    const double[::1] worths,
    const double[::1] decays,
    long start,
    const double[::1] visits,
    double least,
):
    """Unlisted states that would spare a cut, with their inflows and their scores above `least`.

    State start + i has visits[i]. A score is the inflow times the effect of the last
    vertex spared, which is taken to be worths[the present target] * decays[its distance].
    """
    cdef Batch batch = Batch(front, table, start, start + visits.shape[0])
    cdef Move *move
    cdef long count = 0
    cdef long room = REMEMBERED * most_moves(front, table, start, start + visits.shape[0])
    cdef int i, cut
    cdef double flow, worth
    arrays = [np.empty((room, 2), "u8"), np.empty(room), np.empty(room)]
    cdef uint64_t[:, ::1] states = arrays[0]
    cdef double[::1] flows = arrays[1], scores = arrays[2], totals = np.zeros(visits.shape[0])
    with nogil:
        while batch.advance():
            for i in range(batch.count):
                move = batch.moves + i
                totals[move.source - start] += move.rate * (move.target >= 0)
            for i in range(batch.count):
                move = batch.moves + i
                flow = move.rate / (totals[move.source - start] + move.rate * (move.target < 0))
                flow *= visits[move.source - start]
                worth = flow * worths[move.target if move.target >= 0 else move.source]
                for cut in range(min(move.cuts, REMEMBERED)):
                    (<Mask *>&states[count, 0])[0] = move.unlisted[cut]
                    flows[count], scores[count] = flow, worth * decays[move.distances[cut]]
                    count += scores[count] > least
    checkpoint()
    return [array[:count].copy() for array in arrays]
