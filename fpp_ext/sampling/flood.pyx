"""Dijkstra's algorithm on an infinite periodic graph, from one side or from two that meet.

A cell is a mask with a field of bits for each coordinate. It gets the times of its edges when it is
first seen. Vertices of equal times leave the queue in the order in which they came, so that two
floods inside an infinite cluster of times 0 grow like balls, and meet. Nothing here is certified.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ladderfpp._kernels.core.jobs cimport checkpoint
from ladderfpp._kernels.search.table cimport Mask, Table

import numpy as np

cdef enum:
    BATCH = 1 << 16  # vertices between two looks at Ctrl-C

ctypedef struct Entry:
    double time
    long order
    long vertex

ctypedef struct Queue:
    Entry *entries
    long size


cdef inline bint precedes(Entry a, Entry b) noexcept nogil:
    return a.time < b.time or (a.time == b.time and a.order < b.order)


cdef inline void rise(Queue *queue, long place, Entry entry) noexcept nogil:
    while place and precedes(entry, queue.entries[(place - 1) >> 1]):
        queue.entries[place] = queue.entries[(place - 1) >> 1]
        place = (place - 1) >> 1
    queue.entries[place] = entry


cdef inline Entry pop(Queue *queue) noexcept nogil:
    cdef Entry *entries = queue.entries
    cdef Entry first = entries[0]
    cdef long place = 0, child = 1
    queue.size -= 1
    while child < queue.size:
        child += precedes(entries[child + 1], entries[child])
        entries[place] = entries[child]
        place, child = child, 2 * child + 1
    rise(queue, place, entries[queue.size])
    return first


cdef inline double earliest(const Queue *queue) noexcept nogil:
    return queue.entries[0].time if queue.size else INFINITY


@cython.final
cdef class Flood:
    """The steps from site s are those from first[s] to first[s + 1]. Each has a move, which is
    added to the cell, and a row (target site, edge, whether the edge is of the target's cell).

    draw(count) gives the edges' times for that many cells. No cell may have a bit of `guard`.
    """

    cdef readonly Table cells
    cdef readonly object times  # by cell and edge
    cdef readonly object reached  # by vertex and side; a vertex is cell * sites + site
    cdef readonly double shortest  # of the paths found between the two sides
    cdef object draw
    cdef list heaps
    cdef const int[::1] first
    cdef const int[:, ::1] steps
    cdef const uint64_t[:, ::1] moves
    cdef const double[:, ::1] time_of
    cdef double[:, ::1] best
    cdef Queue[2] queues
    cdef Mask guard
    cdef long sites, degree, order
    cdef bint side

    def __init__(self, first, steps, moves, const uint64_t[::1] guard, draw):
        self.first, self.steps, self.moves, self.draw = first, steps, moves, draw
        self.guard = (<const Mask *>&guard[0])[0]
        self.sites, self.degree = len(first) - 1, np.diff(first).max()
        self.cells, self.shortest = Table(), INFINITY
        self.times, self.reached = draw(0), np.empty((0, 2))
        self.heaps = [np.empty((0, 3)), np.empty((0, 3))]

    def start(self, bint side, const uint64_t[:, ::1] cells, const int[::1] sites):
        """Each of these sites of each of these cells is reached at time 0."""
        cdef long i, cell, site
        self.make_room(cells.shape[0], cells.shape[0] * sites.shape[0])
        for i in range(cells.shape[0]):
            cell = self.cells.add((<const Mask *>&cells[i, 0])[0])
            for site in range(sites.shape[0]):
                self.offer(side, cell * self.sites + sites[site], 0)

    def advance(self, long most_cells, double until=-1):
        """Go on until the sides have met or, given `until`, the first side has passed that time.

        Return whether that happened before more than `most_cells` cells were seen.
        """
        cdef long _, batch
        cdef bint inside = True
        while not self.is_done(until):
            if self.cells.size > most_cells:
                return False
            checkpoint()
            batch = min(BATCH, self.cells.size // 4) // self.degree + 16
            self.make_room(batch * self.degree, batch * self.degree)
            with nogil:
                for _ in range(batch):
                    if not inside or self.is_done(until):
                        break
                    self.side = until < 0 and not self.side
                    inside = self.settle(self.side)
            if not inside:
                raise OverflowError("a path leaves the cells that can be numbered")
        return True

    cdef inline bint is_done(self, double until) noexcept nogil:
        if until >= 0:
            return earliest(&self.queues[0]) > until
        return earliest(&self.queues[0]) + earliest(&self.queues[1]) >= self.shortest

    cdef inline bint settle(self, bint side) noexcept nogil:
        cdef Entry entry = pop(&self.queues[side])
        cdef long cell = entry.vertex // self.sites, site = entry.vertex % self.sites, step, other
        cdef Mask move, place
        if entry.time > self.best[entry.vertex, side]:
            return True
        for step in range(self.first[site], self.first[site + 1]):
            move = (<const Mask *>&self.moves[step, 0])[0]
            place = self.cells.masks[cell] + move
            if place & self.guard:
                return False
            other = self.cells.add(place) if move else cell
            self.offer(
                side,
                other * self.sites + self.steps[step, 0],
                entry.time
                + self.time_of[other if self.steps[step, 2] else cell, self.steps[step, 1]],
            )
        return True

    cdef inline void offer(self, bint side, long vertex, double time) noexcept nogil:
        if time < self.best[vertex, side]:
            self.best[vertex, side] = time
            self.shortest = min(self.shortest, time + self.best[vertex, not side])
            self.order += 1
            self.queues[side].size += 1
            rise(&self.queues[side], self.queues[side].size - 1, Entry(time, self.order, vertex))

    cdef int make_room(self, long cells, long entries) except -1:
        cdef long side, more = self.cells.size + cells - len(self.times)
        cdef double[:, ::1] heap
        self.cells.reserve(cells)
        if more > 0:
            more += len(self.times) // 2
            self.time_of = self.times = np.concatenate([self.times, self.draw(more)])
            unseen = np.full((more * self.sites, 2), INFINITY)
            self.best = self.reached = np.concatenate([self.reached, unseen])
        for side in range(2):
            if self.queues[side].size + entries > len(self.heaps[side]):
                spare = np.empty((self.queues[side].size + entries + 1, 3))
                heap = self.heaps[side] = np.concatenate([self.heaps[side], spare])
                self.queues[side].entries = <Entry *>&heap[0, 0]
        return 0
