"""What can happen to a particle: docs/proofs/plane.md, "The particles".

A state is the set of cells that the particle knows to be infected. Higher bits matter more, and a
set that is not listed loses its lowest ones. Of two mirror images, the greater is listed.

A move has a code. Learning of a cell that h horizontal and v vertical edges lead into has the
code h + 3 v. A birth has the code 9, 10 or 11, if it is forward, backward or sideways.
"""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t

from ladderfpp._kernels.core.jobs cimport checkpoint
from ladderfpp._kernels.search.table cimport Mask, Table, bit, lowest

cdef enum:
    CELLS = 128
    HEAD = CELLS  # the index of (0, 0), which no state holds
    MOST_MOVES = CELLS + 4

ctypedef struct Move:
    Mask cells, mirrored  # what the particle, or its child, knows before the cut
    int learnt  # the new cell, or HEAD for a birth
    int code

# The last unlisted state that a move passed over, and the cell that it lost there, or else -1.
ctypedef struct Cut:
    Mask state
    int lost


cdef class Window:
    """Bit i of a state stands for cells[i], an (x, y) relative to the head of the particle."""

    cdef Mask mirror[CELLS]
    cdef Mask neighbours[CELLS + 1][4]  # forward, backward, up and down; 0 outside the window

    def __cinit__(self, cells):
        bits = {cell: 1 << i for i, cell in enumerate(cells)}
        if len(cells) > CELLS or len(bits) < len(cells) or (0, 0) in bits:
            raise ValueError(f"a window has at most {CELLS} distinct cells, and not (0, 0)")
        if any((x, -y) not in bits for x, y in cells):
            raise ValueError("the window is not symmetric")
        for i, (x, y) in [*enumerate(cells), (HEAD, (0, 0))]:
            for step, cell in enumerate([(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]):
                self.neighbours[i][step] = as_mask(bits.get(cell, 0))
            if i != HEAD:
                self.mirror[i] = as_mask(bits[x, -y])

    cdef Mask mirrored(self, Mask cells) noexcept nogil:
        cdef Mask image = 0
        while cells:
            image |= self.mirror[lowest(cells)]
            cells &= cells - 1
        return image

    cdef int edges_into(self, int cell, Mask state) noexcept nogil:
        cdef const Mask *ends = self.neighbours[cell]
        cdef int horizontal = (ends[0] & state != 0) + (ends[1] & state != 0)
        return horizontal + 3 * ((ends[2] & state != 0) + (ends[3] & state != 0))

    cdef int moves(self, Mask state, Move *moves) noexcept nogil:
        """List all that can happen but death, and count it."""
        cdef Mask[4] shifted
        cdef Mask exposed = 0, rest = state, mirrored = self.mirrored(state)
        cdef int step, cell, count = 0
        for step in range(4):
            shifted[step] = self.neighbours[HEAD][step]
        while rest:
            cell = lowest(rest)
            rest &= rest - 1
            for step in range(4):
                shifted[step] |= self.neighbours[cell][step]
                exposed |= self.neighbours[cell][step] & ~state
        while exposed:
            cell = lowest(exposed)
            exposed &= exposed - 1
            moves[count] = Move(
                state | bit(cell), mirrored | self.mirror[cell], cell, self.edges_into(cell, state)
            )
            count += 1
        for step in range(4):
            if not self.neighbours[HEAD][step] & state:
                rest = shifted[step ^ 1]  # the child sees everything move the opposite way
                moves[count] = Move(rest, self.mirrored(rest), HEAD, 9 + min(step, 2))
                count += 1
        return count

    cdef int target(self, Table table, Move move, Cut *cut) noexcept nogil:
        """The index of the state after the cut. It is -1 if the new cell itself would be lost."""
        cdef Mask state
        cdef int index
        cut.lost = -1
        while True:
            state = max(move.cells, move.mirrored)
            index = table.find(state)
            if index >= 0 or not state:
                return index
            cut.state, cut.lost = state, lowest(move.cells)
            if cut.lost == move.learnt:
                return -1
            move.cells ^= bit(cut.lost)
            move.mirrored ^= self.mirror[cut.lost]


cdef Mask as_mask(cells) except? 0:
    return <Mask><uint64_t>(cells >> 64) << 64 | <uint64_t>(cells & 0xFFFFFFFFFFFFFFFF)


def rows(Window window, Table table, long start, long stop):
    """Four arrays. For each of these states: its number of moves, and its known edges into the
    head, as a code. For each move: its code and its target."""
    cdef Move[MOST_MOVES] moves
    cdef Cut cut
    cdef long state, first, count = 0
    cdef int move
    if table.find(0) < 0:
        raise ValueError("the empty state is not listed")
    by_state = [np.empty(stop - start, "u1") for _ in range(2)]
    by_move = [np.empty((stop - start) * MOST_MOVES, kind) for kind in ("u1", "i4")]
    cdef uint8_t[::1] counts = by_state[0], deaths = by_state[1], codes = by_move[0]
    cdef int[::1] targets = by_move[1]
    checkpoint()
    with nogil:
        for state in range(start, stop):
            first = count
            for move in range(window.moves(table.masks[state], moves)):
                codes[count] = moves[move].code
                targets[count] = window.target(table, moves[move], &cut)
                count += targets[count] >= 0
            counts[state - start] = count - first
            deaths[state - start] = window.edges_into(HEAD, table.masks[state])
    return by_state + [array[:count].copy() for array in by_move]


def proposals(
    Window window,
    Table table,
    long start,
    const double[::1] masses,
    const double[::1] weights,
    const double[::1] rates,
    const double[::1] effects,
    double floor,
):
    """Unlisted states that would spare a cut, with their inflows and their scores above `floor`.

    State start + i has masses[i] particles. A score is the inflow, times the weight of the state
    that now takes it, times the effect of the cell spared.
    """
    cdef Move[MOST_MOVES] moves
    cdef Cut cut
    cdef long i, count = 0, room = masses.shape[0] * MOST_MOVES
    cdef int move, target
    cdef double weight
    arrays = [np.empty((room, 2), "u8"), np.empty(room), np.empty(room)]
    cdef uint64_t[:, ::1] states = arrays[0]
    cdef double[::1] flows = arrays[1], scores = arrays[2]
    checkpoint()
    with nogil:
        for i in range(masses.shape[0]):
            for move in range(window.moves(table.masks[start + i], moves)):
                target = window.target(table, moves[move], &cut)
                if cut.lost < 0:
                    continue
                (<Mask *>&states[count, 0])[0] = cut.state
                flows[count] = masses[i] * rates[moves[move].code]
                weight = weights[start + i if target < 0 else target]
                scores[count] = flows[count] * weight * effects[cut.lost]
                count += scores[count] > floor
    return [array[:count].copy() for array in arrays]


def inherit(Window window, Table table, long start, double[::1] weights):
    """Give each state from `start` on the weight of the older state that it would be cut to."""
    cdef Move move = Move(0, 0, HEAD, 0)
    cdef Cut cut
    cdef long state, older
    checkpoint()
    with nogil:
        for state in range(start, table.size):
            older = state
            while older >= state:
                move.cells = table.masks[older] & (table.masks[older] - 1)
                move.mirrored = window.mirrored(move.cells)
                older = window.target(table, move, &cut)
            weights[state] = weights[older]
