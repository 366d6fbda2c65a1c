"""Where each move of a state leads: docs/proofs/strips.md, "The two chains".

A state is a set of vertices in the window behind the open column: the healthy ones for the fast
chain, and the infected ones for the slow chain.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy, memset

from ladderfpp._kernels.core.jobs cimport cancelled
from ladderfpp._kernels.search.table cimport bit, highest, lowest

cdef enum:
    LOOKING = 10  # the work of consulting the table, or of searching one level


cdef dict floating(rates, unit):
    """Above the unit, a wide gap between two rates is narrowed to one that floats can span."""
    floats, below, value = {}, unit, 1.0
    for rate in sorted(rates):
        if rate > unit:
            value, below = min(value * (min(rate, below << 64) / below), 1e300), rate
        floats[rate] = value if rate > unit else max(rate / unit, 1e-250)
    return floats


@cython.final
cdef class Front:
    """The rules of one chain. Edges are (row, row, columns forward, integer rate).

    The symmetries are permutations of the rows, the identity first. Saying that they are `closed`
    under composition saves time. Floating rates are in the `unit`. If some rate is above it, then
    each state whose total rate is above it is slowed to it, for the solver.
    """

    def __cinit__(self, int width, edges, symmetries, bint fast, bint closed, unit):
        cdef int vertex, depth, row, g, byte, count = 0
        if not (0 < width <= MAX_WIDTH and 0 < len(symmetries) <= MAX_SYMMETRIES):
            raise ValueError("too many rows or symmetries")
        cdef int columns = WINDOW // width
        self.width, self.symmetries, self.fast, self.closed = width, len(symmetries), fast, closed
        self.column = bit(width) - 1
        self.window = ~<Mask>0 >> (WINDOW - columns * width)
        self.rates = sorted({edge[3] for edge in edges}, reverse=True)
        kinds = {rate: kind for kind, rate in enumerate(self.rates)}
        self.unit, floats = unit, floating(self.rates, unit)
        self.ceiling = 1 if unit < self.rates[0] else INFINITY
        steps = [{} for _ in range(width)]
        for i, j, forward, rate in edges:
            steps[i].setdefault(rate, []).append((j, -forward))
            steps[j].setdefault(rate, []).append((i, forward))

        self.kinds = sum(map(len, steps)) / <double>width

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
                bundle.kind, bundle.rate = kinds[rate], floats[rate]
                for j, back in ends:
                    if depth + back >= columns:
                        bundle.beyond += 1
                    elif depth + back >= 0:
                        bundle.ends |= bit((depth + back) * width + j)
                if depth < 0:
                    self.entrance.vertices |= bundle.ends
                else:
                    self.neighbours[vertex] |= bundle.ends
                count += bundle.ends != 0 or bundle.beyond
            self.first_bundle[vertex + 1] = count
            for g in range(self.symmetries if depth >= 0 else 0):
                self.image[vertex * self.symmetries + g] = bit(depth * width + symmetries[g][row])
        self.entrance.unseen = ~self.entrance.vertices
        for vertex in range(WINDOW):
            self.deep |= bit(vertex) if vertex >= 64 or self.neighbours[vertex] >> 64 else 0
        for g in range(8):
            for byte in range(1, 256):
                self.beside[g][byte] = (
                    self.beside[g][byte & (byte - 1)] | self.neighbours[8 * g + lowest(byte)]
                )

    def __dealloc__(self):
        free(self.bundles)
        free(self.image)

    def seeds(self):
        """The states with which every move has a target, as ints."""
        cdef Mask[MAX_SYMMETRIES] images
        cdef Mask level = self.entrance.vertices, seen = 0
        cdef long work = 0
        if self.fast:
            return [0]
        # The nearest infected vertex is never farther than the last column's farthest.
        seeds = []
        while level and self.column & ~seen:
            seen |= level
            while level:
                memset(images, 0, sizeof(images))
                self.permute(bit(lowest(level)), images)
                seeds.append(self.reduced(images, &work))
                level &= level - 1
            level = self.around(seen) & ~seen
        return list(dict.fromkeys(seeds))

    cdef inline Mask around(self, Mask vertices) noexcept nogil:
        cdef uint64_t near = 0
        cdef int byte
        for byte in range(8):
            near |= self.beside[byte][<uint64_t>vertices >> 8 * byte & 255]
        cdef Mask found = near
        vertices &= self.deep
        while vertices:
            found |= self.neighbours[lowest(vertices)]
            vertices &= vertices - 1
        return found

    cdef inline int search(
        self, Frontier frontier, Mask healthy, Mask *sought, Level *levels, Frontier *trail
    ) noexcept nogil:
        """Search on, breadth first, through healthy vertices.

        Put those sought that it meets in levels, and count these. The others stay in `sought`.
        A trail gets the frontier of each level.
        """
        cdef Mask level = frontier.vertices, unseen = frontier.unseen, rest = sought[0], met
        cdef long count = 0, distance = frontier.distance
        while True:
            met = level & rest
            levels[count] = Level(met, distance)
            if trail:
                trail[count] = Frontier(level, unseen, distance)
            count += met != 0
            rest &= unseen
            level &= healthy
            if not (rest and level):
                sought[0] = rest
                return count
            level = self.around(level) & unseen
            unseen ^= level
            distance += 1

    cdef inline void permute(self, Mask vertices, Mask *images) noexcept nogil:
        """Flip these vertices in each image."""
        while vertices:
            flip(images, images, self.image + lowest(vertices) * self.symmetries, self.symmetries)
            vertices &= vertices - 1

    cdef inline Mask reduced(self, const Mask *images, long *work) noexcept nogil:
        """The least image, taken `width` times over. For a group, once does the same."""
        cdef Mask least = smallest(images, self.symmetries)
        work[0] += LOOKING + self.symmetries
        return least if self.closed else reduced_further(self, images, least, work)

    cdef inline double rate_into(self, int vertex, Mask state) noexcept nogil:
        cdef double rate = 0
        cdef int b
        for b in range(self.first_bundle[vertex], self.first_bundle[vertex + 1]):
            rate += self.bundles[b].rate * infected_ends(self.bundles + b, state, self.fast)
        return rate


cdef inline void flip(Mask *out, const Mask *images, const Mask *by, int count) noexcept nogil:
    cdef int g
    for g in range(count):
        out[g] = images[g] ^ by[g]


cdef inline Mask smallest(const Mask *images, int count) noexcept nogil:
    cdef Mask least = images[0]
    cdef int g
    for g in range(1, count):
        least = images[g] if images[g] < least else least
    return least


cdef Mask reduced_further(Front front, const Mask *images, Mask least, long *work) noexcept nogil:
    cdef Mask[MAX_SYMMETRIES] again
    memcpy(again, images, front.symmetries * sizeof(Mask))
    for _ in range(front.width - 1):
        if least == again[0]:
            break
        work[0] += front.symmetries * (1 + members(least ^ again[0]))
        front.permute(least ^ again[0], again)
        least = smallest(again, front.symmetries)
    return least


@cython.final
cdef class Batch:
    """The moves of the listed states from `start` to `stop`, a few states at a time.

    They consult the table side by side, so that their waits for memory overlap. `work` counts what
    they took, in units of one operation on an image.
    """

    def __cinit__(self, Front front, Table table, long start, long stop):
        self.front, self.table, self.state, self.stop = front, table, start, stop
        self.levels = <Level *>malloc(MOST_MOVES * (WINDOW + 2) * sizeof(Level))
        self.images = <Mask *>malloc(MOST_MOVES * front.symmetries * sizeof(Mask))
        if not (self.levels and self.images):
            raise MemoryError

    def __dealloc__(self):
        free(self.levels)
        free(self.images)

    cdef bint advance(self) noexcept nogil:
        """Put all moves of the next states in `moves`. False if none are left."""
        self.count = self.used_levels = 0
        while self.count < ENOUGH and self.state < self.stop and not cancelled():
            self.begin_moves(self.table.masks[self.state])
            self.state += 1
        self.find_targets()
        return self.count > 0

    cdef void begin_moves(self, Mask state) noexcept nogil:
        """A fall leaves the search as it was up to its own distance, so it goes on from there."""
        cdef Mask[MAX_SYMMETRIES] images
        cdef Level[WINDOW + 1] levels
        cdef Frontier[WINDOW + 1] trail
        cdef bint fast = self.front.fast
        cdef int k, count, width = self.front.width, symmetries = self.front.symmetries
        cdef Mask rest, hidden = state if fast else self.front.around(state) & ~state
        count = self.front.search(
            self.front.entrance, state if fast else ~state, &hidden, levels, trail
        )
        memset(images, 0, symmetries * sizeof(Mask))
        self.front.permute(state, images)
        self.work += symmetries * members(state) + LOOKING * count
        # The slow chain keeps no vertex that the search misses, and cuts none nearer than the fall.
        if fast:
            levels[count], trail[count] = Level(hidden, 0), self.front.entrance
        for k in range(count + fast):
            rest = levels[k].vertices
            while rest:
                self.begin(lowest(rest), images, trail[k], levels, k if fast and k < count else 0)
                rest &= rest - 1
        for k in range(symmetries):
            images[k] = images[k] << width & self.front.window | (self.front.column if fast else 0)
        for k in range(width):
            self.begin(WINDOW + k, images, self.front.entrance, levels, 0)

    cdef inline void begin(
        self, int vertex, const Mask *images, Frontier frontier, const Level *nearer, int count
    ) noexcept nogil:
        """Steps 1 to 3, if the vertex has an infected neighbour. The window has already moved."""
        cdef Move *move = self.moves + self.count
        move.rate = self.front.rate_into(vertex, self.table.masks[self.state])
        if not move.rate:
            return
        cdef bint fast = self.front.fast
        cdef int k, place = vertex % WINDOW, symmetries = self.front.symmetries
        cdef Level *levels = self.levels + self.used_levels
        cdef Mask after = images[0] ^ bit(place), buried = 0
        cdef Mask missed = after & (frontier.vertices | frontier.unseen)
        move.source, move.vertex, move.cuts = self.state, vertex, 0
        move.needed = 0 if fast or vertex >= WINDOW else bit(place)
        move.images = self.images + self.count * symmetries
        flip(move.images, images, self.front.image + place * symmetries, symmetries)
        if not fast:  # or the search would look for them to the end of the window
            buried = (self.front.neighbours[place] | bit(place)) & after & frontier.unseen
            if buried:
                buried &= ~self.front.around(self.front.around(buried) & ~after)
            missed ^= buried
        levels[0] = Level(0, 0)  # where the cuts end
        for k in range(count):
            levels[k + 1] = nearer[k]
        k = self.front.search(frontier, after if fast else ~after, &missed, levels + count + 1, NULL)
        self.front.permute(missed | buried, move.images)
        move.last = levels + count + k
        self.count += 1
        self.used_levels += count + k + 1
        self.work += LOOKING * (3 + k) + symmetries
        self.work += self.front.first_bundle[vertex + 1] - self.front.first_bundle[vertex]

    cdef inline void cut(self, Move *move) noexcept nogil:
        """Step 6: drop the last vertex that is kept."""
        cdef int vertex = highest(move.last.vertices), symmetries = self.front.symmetries
        flip(move.images, move.images, self.front.image + vertex * symmetries, symmetries)
        move.distances[move.cuts % REMEMBERED] = move.last.distance
        move.cuts += 1
        move.last.vertices ^= bit(vertex)
        move.last -= not move.last.vertices

    cdef void find_targets(self) noexcept nogil:
        """Steps 4 to 6. At first each move has its needed vertex, since the search met it."""
        cdef Move *pending[MOST_MOVES]
        cdef Mask[MOST_MOVES] candidates
        cdef int[MOST_MOVES] found
        cdef Move *move
        cdef int i, unlisted, asked = self.count
        cdef long work = 0
        for i in range(asked):
            pending[i] = self.moves + i
        while asked:
            for i in range(asked):
                candidates[i] = self.front.reduced(pending[i].images, &work)
            self.table.find_all(candidates, asked, found)
            unlisted = 0
            for i in range(asked):
                move = pending[unlisted] = pending[i]
                move.target, candidates[unlisted] = found[i], candidates[i]
                unlisted += (found[i] < 0) & (candidates[i] != 0)
            asked = 0
            for i in range(unlisted):
                move = pending[asked] = pending[i]
                move.unlisted[move.cuts % REMEMBERED] = candidates[i]
                self.cut(move)
                asked += not move.needed & ~move.images[0]
        self.work += work
