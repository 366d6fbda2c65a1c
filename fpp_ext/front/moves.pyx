"""The moves of a list of states, as a sparse chain, and the states that the list most lacks."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport uint8_t, uint64_t

from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.front.front cimport REMEMBERED, WINDOW, Front, Move, size
from ladderfpp._kernels.search.table cimport Mask, Table


cdef long most_moves(Front front, Table table, long start, long stop) noexcept nogil:
    cdef long i, count = 0
    for i in range(start, stop):
        count += front.width + size(table.masks[i] if front.fast else front.around(table.masks[i]))
    return count


def rows(Front front, Table table, long start, long stop):
    """Six arrays. For each of these states: its number of moves, its total rate and its rate of
    rising. For each move: its vertex, its target and its probability."""
    cdef Move *moves
    cdef Move *move
    _memory = front.workspace(&moves)
    cdef long state, count = 0, room = most_moves(front, table, start, stop)
    cdef int i, exits, kept
    cdef double total, rise
    cdef bint lost = False
    by_state = [np.empty(stop - start, kind) for kind in ("u1", "f8", "f8")]
    by_move = [np.empty(room, kind) for kind in ("u1", "i4", "f4")]
    cdef uint8_t[::1] counts = by_state[0], vertices = by_move[0]
    cdef double[::1] totals = by_state[1], rises = by_state[2]
    cdef int[::1] targets = by_move[1]
    cdef float[::1] weights = by_move[2]
    with nogil:
        for state in range(stop - start):
            if cancelled():
                break
            exits = front.derive(table, table.masks[start + state], moves)
            kept, total, rise = 0, 0, 0
            for i in range(exits):
                lost |= moves[i].target < 0 and front.fast
                total += moves[i].rate if moves[i].target >= 0 else 0
            for i in range(exits):
                move = moves + i
                if move.target >= 0:
                    vertices[count + kept], targets[count + kept] = move.vertex, move.target
                    weights[count + kept] = move.rate / total
                    rise += move.rate if move.vertex >= WINDOW else 0
                    kept += 1
            counts[state], totals[state], rises[state] = kept, total, rise
            count += kept
    checkpoint()
    if lost:
        raise ValueError("a move of the fast chain leads to no listed state")
    return by_state + [array[:count].copy() for array in by_move]


def ranks(Front front, Table table, long start, long stop):
    """Keys in whose order a move that does not rise nearly always leads to an earlier state."""
    cdef Mask[WINDOW] levels
    cdef Mask state, reached
    cdef long i
    cdef int level
    checkpoint()
    keys = np.zeros(stop - start)
    cdef double[::1] out = keys
    with nogil:
        for i in range(stop - start):
            state = table.masks[start + i]
            if front.fast:
                out[i] = size(state)
                continue
            for level in range(front.search(state, levels, &reached) - 1, -1, -1):
                out[i] = out[i] / (front.width + 1) - size(levels[level] & state)
    return keys


def proposals(Front front, Table table, long start, const double[::1] times, double floor):
    """Unlisted states that would spare a cut, with their inflows and their scores above `floor`.

    State start + i is occupied for times[i]. A score is the inflow times the effect of the
    last vertex spared, which is taken to halve with each step from the open column.
    """
    cdef Move *moves
    cdef Move *move
    _memory = front.workspace(&moves)
    cdef long state, count = 0
    cdef long room = REMEMBERED * most_moves(front, table, start, start + times.shape[0])
    cdef int i, cut
    cdef double flow, score
    arrays = [np.empty((room, 2), "u8"), np.empty(room), np.empty(room)]
    cdef uint64_t[:, ::1] states = arrays[0]
    cdef double[::1] flows = arrays[1], scores = arrays[2]
    with nogil:
        for state in range(times.shape[0]):
            if cancelled():
                break
            for i in range(front.derive(table, table.masks[start + state], moves)):
                move = moves + i
                flow = times[state] * move.rate
                for cut in range(min(move.cuts, REMEMBERED)):
                    score = ldexp(flow, -move.cut_levels[cut])
                    if score > floor:
                        (<Mask *>&states[count, 0])[0] = move.unlisted[cut]
                        flows[count], scores[count] = flow, score
                        count += 1
    checkpoint()
    return [array[:count].copy() for array in arrays]
