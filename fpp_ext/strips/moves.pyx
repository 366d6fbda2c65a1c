"""The moves of a list of states, as a sparse chain, and the states that the list most lacks."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport uint8_t, uint64_t

from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.strips.front cimport VERTICES, WINDOW, Front, Walk, size
from ladderfpp._kernels.strips.table cimport Mask, Table

cdef enum:
    LOOKAHEAD = 3  # a move proposes states with up to this many more vertices than its target


def rows(Front front, Table table, long start, long stop):
    """Six arrays. For each of these states: its number of moves, its total rate and its rate of
    rising. For each move: its vertex, its target and its probability."""
    cdef Walk walk
    cdef int[VERTICES] exposed
    cdef double[VERTICES] rates
    cdef long state, count = 0
    cdef int move, kept, target
    cdef double total, rise
    cdef bint lost = False
    by_state = [np.empty(stop - start, kind) for kind in ("u1", "f8", "f8")]
    by_move = [np.empty((stop - start) * VERTICES, kind) for kind in ("u1", "i4", "f4")]
    cdef uint8_t[::1] counts = by_state[0], vertices = by_move[0]
    cdef double[::1] totals = by_state[1], rises = by_state[2]
    cdef int[::1] targets = by_move[1]
    cdef float[::1] weights = by_move[2]
    with nogil:
        for state in range(stop - start):
            if cancelled():
                break
            front.leave(table.masks[start + state], &walk)
            kept, total, rise = 0, 0, 0
            for move in range(front.moves(walk.source, exposed, rates)):
                target = front.target(table, exposed[move], &walk)
                if target < 0:
                    lost |= front.fast
                    continue
                vertices[count + kept], targets[count + kept] = exposed[move], target
                total += rates[move]
                rise += rates[move] if exposed[move] >= WINDOW else 0
                rates[kept] = rates[move]
                kept += 1
            for move in range(kept):
                weights[count + move] = rates[move] / total
            counts[state], totals[state], rises[state] = kept, total, rise
            count += kept
    checkpoint()
    if lost:
        raise ValueError("a move of the fast chain leads to no listed state")
    return by_state + [array[:count].copy() for array in by_move]


def ranks(Front front, Table table, long start, long stop):
    """Keys in whose order a move that does not rise nearly always leads to an earlier state."""
    cdef Walk walk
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
            for level in range(front.search(state, &walk, &reached) - 1, -1, -1):
                out[i] = out[i] / (front.width + 1) - size(walk.levels[level] & state)
    return keys


def proposals(Front front, Table table, long start, const double[::1] times, double floor):
    """Unlisted states that would spare a cut, with their inflows and their scores above `floor`.

    State start + i is occupied for times[i]. A score is the inflow times the effect of the
    vertices spared, which is taken to halve with each step from the open column.
    """
    cdef Walk walk
    cdef int[VERTICES] exposed
    cdef double[VERTICES] rates
    cdef long state, count = 0, room = times.shape[0] * VERTICES * LOOKAHEAD
    cdef int move, cut
    cdef double flow, score
    arrays = [np.empty((room, 2), "u8"), np.empty(room), np.empty(room)]
    cdef uint64_t[:, ::1] states = arrays[0]
    cdef double[::1] flows = arrays[1], scores = arrays[2]
    with nogil:
        for state in range(times.shape[0]):
            if cancelled():
                break
            front.leave(table.masks[start + state], &walk)
            for move in range(front.moves(walk.source, exposed, rates)):
                flow, score = times[state] * rates[move], 0
                front.target(table, exposed[move], &walk)
                for cut in range(walk.cuts - 1, max(walk.cuts - LOOKAHEAD, 0) - 1, -1):
                    score += ldexp(flow, -walk.cut_levels[cut])
                    if score > floor:
                        (<Mask *>&states[count, 0])[0] = walk.unlisted[cut]
                        flows[count], scores[count] = flow, score
                        count += 1
    checkpoint()
    return [array[:count].copy() for array in arrays]
