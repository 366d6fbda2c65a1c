"""Where each move of a state leads: docs/proofs/strips.md, "The two chains".

A state is a set of vertices in the window behind the open column: the healthy ones for the fast
chain, and the infected ones for the slow chain.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from ladderfpp._kernels.core.jobs cimport cancelled
from ladderfpp._kernels.search.table cimport bit, highest, lowest


@cython.final
cdef class Front:
    """The rules of one chain. Edges are (row, row, columns forward, integer rate).

    The symmetries are permutations of the rows, the identity first. Saying that they are `closed`
    under composition saves time. Floating rates are in units of the largest.
    """

    def __cinit__(self, int width, edges, symmetries, bint fast, bint closed=False):
        cdef int vertex, depth, row, g, count = 0
        if not (0 < width <= MAX_WIDTH and 0 < len(symmetries) <= MAX_SYMMETRIES):
            raise ValueError("too many rows or symmetries")
        cdef int columns = WINDOW // width
        self.width, self.symmetries, self.fast, self.closed = width, len(symmetries), fast, closed
        self.column = bit(width) - 1
        self.window = ~<Mask>0 >> (WINDOW - columns * width)
        self.rates = sorted({edge[3] for edge in edges}, reverse=True)
        kinds = {rate: kind for kind, rate in enumerate(self.rates)}
        steps = [{} for _ in range(width)]
        for i, j, forward, rate in edges:
            steps[i].setdefault(rate, []).append((j, -forward))
            steps[j].setdefault(rate, []).append((i, forward))

        self.bundles = <Bundle *>calloc((columns + 1) * 2 * len(edges) + 1, sizeof(Bundle))
        self.image = <Mask *>calloc(WINDOW * self.symmetries, sizeof(Mask))
        if not (self.bundles and self.image):
            raise MemoryError
        cdef Bundle *bundle
        for vertex in range(VERTICES):
            self.first_bundle[vertex + 1] = count
            depth = vertex // width if vertex < WINDOW else -1
            row = vertex % width if vertex < WINDOW else vertex - WINDOW
            if depth >= columns or row >= width:
                continue
            for rate, ends in sorted(steps[row].items()):
                bundle = self.bundles + count
                bundle.kind, bundle.rate = kinds[rate], max(rate / self.rates[0], 1e-250)
                for j, back in ends:
                    if depth + back >= columns:
                        bundle.beyond += 1
                    elif depth + back >= 0:
                        bundle.ends |= bit((depth + back) * width + j)
                if depth < 0:
                    self.entrance |= bundle.ends
                else:
                    self.neighbours[vertex] |= bundle.ends
                count += bundle.ends != 0 or bundle.beyond
            self.first_bundle[vertex + 1] = count
            for g in range(self.symmetries if depth >= 0 else 0):
                self.image[vertex * self.symmetries + g] = bit(depth * width + symmetries[g][row])

    def __dealloc__(self):
        free(self.bundles)
        free(self.image)

    def seeds(self):
        """The states with which every move has a target, as ints."""
        cdef Mask[WINDOW] levels
        cdef Mask[MAX_SYMMETRIES] images
        cdef Mask reached, level, seen = 0
        if self.fast:
            return [0]
        # The nearest infected vertex is never farther than the last column's farthest.
        seeds = []
        for number in range(self.search(0, levels, &reached)):
            level = levels[number] if self.column & ~seen else 0
            seen |= level
            while level:
                memset(images, 0, sizeof(images))
                self.permute(bit(lowest(level)), images)
                seeds.append(self.reduced(images))
                level &= level - 1
        return list(dict.fromkeys(seeds))

    cdef Mask around(self, Mask vertices) noexcept nogil:
        cdef Mask found = 0
        while vertices:
            found |= self.neighbours[lowest(vertices)]
            vertices &= vertices - 1
        return found

    cdef inline Mask buried(self, Mask infected, int vertex) noexcept nogil:
        """Those at or beside the vertex that have no healthy neighbour."""
        cdef Mask found = 0
        cdef Mask rest = (self.neighbours[vertex] | bit(vertex)) & infected & ~self.entrance
        while rest:
            found |= 0 if self.neighbours[lowest(rest)] & ~infected else bit(lowest(rest))
            rest &= rest - 1
        return found

    cdef int search(self, Mask state, Mask *levels, Mask *reached) noexcept nogil:
        """Search breadth first from the open column, through healthy vertices. Count the levels."""
        cdef Mask healthy = state if self.fast else ~state
        cdef Mask level = self.entrance, seen = 0
        cdef int count = 0
        while level:
            seen |= level
            levels[count] = level
            count += 1
            if state and not state & ~seen:
                break
            level = self.around(level & healthy) & ~seen
        reached[0] = state & seen
        return count

    cdef void permute(self, Mask vertices, Mask *images) noexcept nogil:
        """Flip these vertices in each image."""
        cdef const Mask *image
        cdef int g, count = self.symmetries
        while vertices:
            image = self.image + lowest(vertices) * count
            for g in range(count):
                images[g] ^= image[g]
            vertices &= vertices - 1

    cdef Mask reduced(self, const Mask *images) noexcept nogil:
        """The least image, taken `width` times over. For a group, once does the same."""
        cdef Mask[MAX_SYMMETRIES] again
        cdef Mask least
        cdef int g, steps = 0
        while True:
            steps += 1
            least = images[0]
            for g in range(1, self.symmetries):
                least = images[g] if images[g] < least else least
            if self.closed or least == images[0] or steps == self.width:
                return least
            memset(again, 0, self.symmetries * sizeof(Mask))
            self.permute(least, again)
            images = again

    cdef object workspace(self, Move **moves):
        """Memory for `derive`, which lasts as long as the result is held."""
        cdef int i
        size = VERTICES * (sizeof(Move) + self.symmetries * sizeof(Mask))
        cdef uint64_t[::1] words = np.empty(size // 8, np.uint64)
        moves[0] = <Move *>&words[0]
        for i in range(VERTICES):
            moves[0][i].images = <Mask *>(moves[0] + VERTICES) + i * self.symmetries
        return words

    cdef double rate_into(self, int vertex, Mask state) noexcept nogil:
        cdef double rate = 0
        cdef int b
        for b in range(self.first_bundle[vertex], self.first_bundle[vertex + 1]):
            rate += self.bundles[b].rate * infected_ends(self.bundles + b, state, self.fast)
        return rate

    cdef int exposed(self, Mask state, Move *moves) noexcept nogil:
        """List the healthy vertices that have an infected neighbour, and count them."""
        cdef Mask healthy = state if self.fast else self.around(state) & ~state
        cdef int vertex, row = 0, count = 0
        while row < self.width:
            if healthy:
                vertex = lowest(healthy)
                healthy &= healthy - 1
            else:
                vertex = WINDOW + row
                row += 1
            moves[count].vertex, moves[count].rate = vertex, self.rate_into(vertex, state)
            count += moves[count].rate > 0
        return count

    cdef bint cut(self, Move *move, Mask unlisted) noexcept nogil:
        """Take the farthest vertex out of the move's state. False if there is none."""
        if not unlisted:
            return False
        while not move.levels[move.level] & move.images[0]:
            move.level -= 1
        move.unlisted[move.cuts % REMEMBERED] = unlisted
        move.cut_levels[move.cuts % REMEMBERED] = move.level
        move.cuts += 1
        self.permute(bit(highest(move.levels[move.level] & move.images[0])), move.images)
        return True

    cdef int derive(self, Table table, Mask state, Move *moves) noexcept nogil:
        """Find all moves of the state, and count them. They consult the table side by side."""
        cdef Mask[MAX_SYMMETRIES] images
        cdef Move *pending[VERTICES]
        cdef Mask[VERTICES] candidates
        cdef int[VERTICES] found
        cdef Mask reached, opened = self.column if self.fast else 0
        cdef Move *move
        cdef int i, g, asked, count = self.exposed(state, moves), waiting = count
        memset(images, 0, self.symmetries * sizeof(Mask))
        self.permute(state, images)
        for i in range(count):
            move = pending[i] = moves + i
            move.target, move.cuts = -1, 0
            for g in range(self.symmetries):
                move.images[g] = self.image[move.vertex % WINDOW * self.symmetries + g] ^ (
                    images[g] << self.width & self.window | opened
                    if move.vertex >= WINDOW else images[g]
                )
            if not self.fast:  # or the search would look for them to the end of the window
                self.permute(self.buried(move.images[0], move.vertex % WINDOW), move.images)
            move.level = self.search(move.images[0], move.levels, &reached) - 1
            self.permute(move.images[0] ^ reached, move.images)
        while waiting and not cancelled():
            asked = 0
            for i in range(waiting):
                move = pending[i]
                # Rather than forget the vertex that has just fallen, the slow chain stays.
                if self.fast or move.vertex >= WINDOW or move.images[0] & bit(move.vertex):
                    pending[asked], candidates[asked] = move, self.reduced(move.images)
                    asked += 1
            table.find_all(candidates, asked, found)
            waiting = 0
            for i in range(asked):
                move = pending[waiting] = pending[i]
                move.target = found[i]
                waiting += found[i] < 0 and self.cut(move, candidates[i])
        return count
