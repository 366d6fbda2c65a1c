"""What can happen to a particle or a walk: docs/proofs/particles.md, "States".

A state is a site, in the top bits, and the set of the cells of its window that are known. Higher
bits matter more, and a set that is not listed loses its lowest ones. Of a set's images under the
symmetries, the greatest is listed. `Window` is told all that it knows of a graph, as tables.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t

from ladderfpp._kernels.core.jobs cimport checkpoint
from ladderfpp._kernels.search.table cimport Mask, Table, bit, lowest, members

cdef enum:
    HEAD = 128  # the index of the head, and of all that is outside a window
    PLACES = HEAD + 1

cdef Mask[PLACES] BITS
for place in range(PLACES):
    BITS[place] = bit(place) if place < HEAD else 0

# The cells that edges of one rate join to a cell. If n of them are known, the code is code + n.
ctypedef struct Link:
    Mask cells
    long code

ctypedef struct Step:
    int cell, site, code

# A set at a site, on its way down to a listed one.
ctypedef struct Move:
    Mask whole, cells  # before the cut, and so far
    Mask *images  # of the cells, under the site's symmetries
    Mask passed  # the last unlisted state on the way
    int lost  # the cell that went there, or else -1
    int learnt  # the new cell, or HEAD
    int site, code
    int target  # an index in the list, or -1 if the new cell itself is lost


cdef void *address(array):
    return <void *><size_t>array.ctypes.data


cdef class Window:
    """The tables are those of `_bounds/particles/tables.py`, which says what each holds."""

    cdef object tables
    cdef int size, most_moves, most_links, most_images
    cdef const Mask *tops
    cdef const Mask *adjacent
    cdef const Link *links
    cdef const Step *steps
    cdef const uint8_t *shifts
    cdef const uint8_t *turns
    cdef const int *first_link
    cdef const int *first_step
    cdef const int *first_turn

    def __cinit__(self, tables):
        self.tables, self.size = tables, tables.size
        self.tops, self.adjacent = <Mask *>address(tables.tops), <Mask *>address(tables.adjacent)
        self.links, self.steps = <Link *>address(tables.links), <Step *>address(tables.steps)
        self.shifts = <uint8_t *>address(tables.shifts)
        self.turns = <uint8_t *>address(tables.turns)
        self.first_link = <int *>address(tables.first_link)
        self.first_step = <int *>address(tables.first_step)
        self.first_turn = <int *>address(tables.first_turn)
        self.most_moves = HEAD + np.diff(tables.first_step).max()
        self.most_links = np.diff(tables.first_link[::PLACES]).max()
        self.most_images = np.diff(tables.first_turn).max()

    cdef inline int site(self, Mask state) noexcept nogil:
        return state >> self.size if self.size < HEAD else 0

    cdef inline Mask cells(self, Mask state) noexcept nogil:
        return state & (BITS[self.size] - 1)


cdef inline Mask mapped(Mask cells, const uint8_t *places) noexcept nogil:
    cdef Mask image = 0
    while cells:
        image |= BITS[places[lowest(cells)]]
        cells &= cells - 1
    return image


cdef class Mover:
    """The moves of one state at a time. They are cut together, so that their look-ups overlap."""

    cdef Window window
    cdef Table table
    cdef list memory
    cdef Move *moves
    cdef Move **pending
    cdef Mask *states
    cdef int *indices
    cdef int count

    def __cinit__(self, Window window, Table table):
        cdef long i, room = window.most_moves + 1
        self.window, self.table, self.memory = window, table, []
        self.moves = <Move *>self.allocate(room * sizeof(Move))
        self.pending = <Move **>self.allocate(room * sizeof(Move *))
        self.states = <Mask *>self.allocate(room * sizeof(Mask))
        self.indices = <int *>self.allocate(room * sizeof(int))
        cdef Mask *images = <Mask *>self.allocate(room * window.most_images * sizeof(Mask))
        for i in range(room):
            self.moves[i].images = images + i * window.most_images

    cdef void *allocate(self, long size) except NULL:
        self.memory.append(np.empty(size // 8 + 1, "u8"))
        return address(self.memory[len(self.memory) - 1])

    cdef inline Move *add(self, int site, Mask cells, int learnt) noexcept nogil:
        cdef Move *move = self.moves + self.count
        self.pending[self.count] = move
        self.count += 1
        move.whole = move.cells = cells
        move.site, move.learnt, move.lost = site, learnt, -1
        return move

    cdef inline void turn(self, int site, Mask cells, Mask *images) noexcept nogil:
        cdef int i, first = self.window.first_turn[site]
        for i in range(first, self.window.first_turn[site + 1]):
            images[i - first] = mapped(cells, self.window.turns + i * PLACES)

    cdef inline void flip(self, Move *move, const Mask *images, int cell) noexcept nogil:
        """Give the move these images, with the cell added or taken away."""
        cdef int i, first = self.window.first_turn[move.site]
        for i in range(first, self.window.first_turn[move.site + 1]):
            move.images[i - first] = images[i - first] ^ BITS[self.window.turns[i * PLACES + cell]]

    cdef inline Mask state(self, const Move *move) noexcept nogil:
        cdef const int *first = self.window.first_turn + move.site
        cdef Mask greatest = move.images[0]
        cdef int i
        for i in range(1, first[1] - first[0]):
            greatest = max(greatest, move.images[i])
        return self.window.tops[move.site] | greatest

    cdef void cut(self) noexcept nogil:
        """Find each move's target."""
        cdef int i, kept, count = self.count
        cdef Move *move
        while count:
            for i in range(count):
                self.states[i] = self.state(self.pending[i])
            self.table.find_all(self.states, count, self.indices)
            kept = 0
            for i in range(count):
                move = self.pending[i]
                move.target = self.indices[i]
                if move.target >= 0 or not move.cells:
                    continue
                move.passed, move.lost = self.states[i], lowest(move.cells)
                if move.lost != move.learnt:
                    move.cells &= move.cells - 1
                    self.flip(move, move.images, move.lost)
                    self.pending[kept] = move
                    kept += 1
            count = kept

    cdef int only(self, int site, Mask cells) noexcept nogil:
        """The index of the cut of one set."""
        self.count = 0
        self.turn(site, cells, self.add(site, cells, HEAD).images)
        self.cut()
        return self.moves[0].target

    cdef void list_moves(self, Mask state) noexcept nogil:
        """All that can happen but death: learning, and then births."""
        cdef int i, site = self.window.site(state)
        cdef Mask cells = self.window.cells(state), rest = cells, exposed = 0
        cdef Mask *images = self.moves[self.window.most_moves].images
        cdef const uint8_t *shift
        cdef const Step *step
        cdef Move *move
        self.count = 0
        while rest:
            exposed |= self.window.adjacent[site * PLACES + lowest(rest)]
            rest &= rest - 1
        exposed &= ~cells
        self.turn(site, cells if exposed else 0, images)
        while exposed:
            i = lowest(exposed)
            exposed &= exposed - 1
            self.flip(self.add(site, cells | BITS[i], i), images, i)
        for i in range(self.window.first_step[site], self.window.first_step[site + 1]):
            step, shift = self.window.steps + i, self.window.shifts + i * PLACES
            if not cells & BITS[step.cell]:
                move = self.add(step.site, mapped(cells, shift) | BITS[shift[HEAD]], HEAD)
                move.code = step.code
                self.turn(step.site, move.cells, move.images)
        self.cut()

    cdef inline int entries(self, Mask state, int cell, uint16_t *codes) noexcept nogil:
        """Write a code for each rate of the edges from known cells into this one. Count them."""
        cdef const int *first = self.window.first_link + self.window.site(state) * PLACES + cell
        cdef int i, edges, count = 0
        for i in range(first[0], first[1]):
            edges = members(self.window.links[i].cells & state)
            codes[count] = self.window.links[i].code + edges
            count += edges > 0
        return count

    cdef inline int codes(self, Mask state, const Move *move, uint16_t *codes) noexcept nogil:
        if move.learnt != HEAD:
            return self.entries(state, move.learnt, codes)
        codes[0] = move.code
        return 1


def vet(Window window, Table table):
    """Raise ValueError unless each state has a site, and each site's empty set is listed."""
    cdef long i, sites = len(window.tables.tops)
    for i in range(sites):
        if table.find(window.tops[i]) < 0:
            raise ValueError("the empty state is not listed")
    for i in range(table.size):
        if window.size < HEAD and table.masks[i] >> window.size >= <Mask>sites:
            raise ValueError("a state reaches beyond the window")


def rows(Window window, Table table, long start, long stop):
    """For each of these states its number of moves, and for each move its code and its target.

    A death has the state itself as its target.
    """
    cdef Mover mover = Mover(window, table)
    cdef long state = start, first, count = 0, room = 0
    cdef long most = window.most_moves + window.most_links + 1
    cdef int i, j, added
    cdef Mask here
    arrays = [np.empty(stop - start, "i4"), np.empty(0, "u2"), np.empty(0, "i4")]
    cdef int[::1] counts = arrays[0]
    cdef uint16_t *codes
    cdef int *targets
    while state < stop:
        checkpoint()
        room = 2 * room + 24 * (stop - start) + most
        for array in arrays[1:]:
            array.resize(room, refcheck=False)
        codes, targets = <uint16_t *>address(arrays[1]), <int *>address(arrays[2])
        with nogil:
            while state < stop and count + most <= room:
                first, here = count, table.masks[state]
                count += mover.entries(here, HEAD, codes + count)
                for j in range(first, count):
                    targets[j] = state
                mover.list_moves(here)
                for i in range(mover.count):
                    if mover.moves[i].target >= 0:
                        added = mover.codes(here, mover.moves + i, codes + count)
                        for j in range(count, count + added):
                            targets[j] = mover.moves[i].target
                        count += added
                counts[state - start] = count - first
                state += 1
    return [arrays[0], arrays[1][:count].copy(), arrays[2][:count].copy()]


def parents(Window window, Table table, long start, long stop):
    """For each of these states, the cut of what is left without its lowest cell."""
    cdef Mover mover = Mover(window, table)
    cdef long state
    cdef Mask cells
    found = np.empty(stop - start, "i4")
    cdef int[::1] out = found
    checkpoint()
    with nogil:
        for state in range(start, stop):
            cells = window.cells(table.masks[state])
            out[state - start] = mover.only(window.site(table.masks[state]), cells & (cells - 1))
    return [found]


cdef inline float effect(const float[:, :, ::1] effects, int site, Mask cells) noexcept nogil:
    """A guess at the share of weight that the lowest of these cells takes off the others' state.

    It is a product, with one factor for each cell: one that shields the lowest has a small factor.
    """
    cdef const float *factors = &effects[site, lowest(cells), 0]
    cdef float product = 1
    while cells:
        product *= factors[lowest(cells)]
        cells &= cells - 1
    return product if product < 1 else 1


def fit(
    Window window,
    Table table,
    const int64_t[::1] sample,
    const double[::1] shares,
    float[:, :, ::1] effects,
    float pace,
):
    """For each state of the sample in turn, move the factors of its effect toward its share."""
    cdef long i
    cdef int site
    cdef Mask cells
    cdef float guess, change
    cdef float *factors
    checkpoint()
    with nogil:
        for i in range(sample.shape[0]):
            site, cells = window.site(table.masks[sample[i]]), window.cells(table.masks[sample[i]])
            if cells:
                guess, factors = effect(effects, site, cells), &effects[site, lowest(cells), 0]
                change = 1 + pace * min((shares[i] - guess) / (guess + 1e-5), 3)
                factors[lowest(cells)] *= change
                while cells:
                    factors[lowest(cells)] *= change
                    cells &= cells - 1


def proposals(
    Window window,
    Table table,
    long start,
    const double[::1] masses,
    const double[::1] weights,
    const double[::1] gains,
    const float[:, :, ::1] effects,
    double later,
    double least,
):
    """Unlisted states that would spare a cut, with their inflows and their scores above `least`.

    State start + i has masses[i] particles. A score is the inflow, times the weight of the state
    that now takes it, times the effects of the cells lost. Each of these needs one more state
    than the one above it, and so counts for less by the factor `later`.
    """
    cdef Mover mover = Mover(window, table)
    cdef long i, count = 0, room = masses.shape[0] * window.most_moves
    cdef int j, k, site
    cdef double flow, stake, share
    cdef Move *move
    cdef Mask here, rest
    cdef uint16_t *codes = <uint16_t *>mover.allocate(2 * window.most_links + 2)
    arrays = [np.empty((room, 2), "u8"), np.empty(room), np.empty(room)]
    cdef uint64_t[:, ::1] states = arrays[0]
    cdef double[::1] flows = arrays[1], scores = arrays[2]
    checkpoint()
    with nogil:
        for i in range(masses.shape[0]):
            here = table.masks[start + i]
            mover.list_moves(here)
            for j in range(mover.count):
                move = mover.moves + j
                if move.lost < 0:
                    continue
                flow = share = 0
                for k in range(mover.codes(here, move, codes)):
                    flow += masses[i] * gains[codes[k]]
                stake = flow * weights[start + i if move.target < 0 else move.target]
                rest, site = move.whole, window.site(move.passed)
                while move.target >= 0 and lowest(rest) < move.lost:
                    share = later * (share + effect(effects, move.site, rest))
                    rest &= rest - 1
                share += effect(effects, site, window.cells(move.passed) or rest)
                (<Mask *>&states[count, 0])[0] = move.passed
                flows[count], scores[count] = flow, stake * share
                count += scores[count] > least
    return [array[:count].copy() for array in arrays]
