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
        self.shallow = bit((64 // width - 1) * width) - 1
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
        self.image = <uint64_t *>calloc(WINDOW * self.symmetries, sizeof(Mask))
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
                row = depth * width + symmetries[g][vertex % width]
                self.image[(2 * vertex + row // 64) * self.symmetries + g] = bit(row % 64)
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
        cdef uint64_t[2 * MAX_SYMMETRIES] words
        cdef Mask level = self.entrance.vertices, seen = 0
        cdef long work = 0
        if self.fast:
            return [0]
        # The nearest infected vertex is never farther than the last column's farthest.
        seeds = []
        while level and self.column & ~seen:
            seen |= level
            while level:
                seeds.append(self.reduced(self.images_of(bit(lowest(level)), words), &work))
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

    cdef inline Images images_of(self, Mask vertices, uint64_t *words) noexcept nogil:
        """With room for one more move."""
        cdef Images images = Images(words, self.symmetries * (2 if vertices & ~self.shallow else 1))
        memset(words, 0, images.length * sizeof(uint64_t))
        self.permute(vertices, images)
        return images

    cdef inline void permute(self, Mask vertices, Images images) noexcept nogil:
        """Flip these vertices in each image."""
        while vertices:
            flip(images, images.words, self.image + 2 * lowest(vertices) * self.symmetries)
            vertices &= vertices - 1

    cdef inline Mask reduced(self, Images images, long *work) noexcept nogil:
        """The least image, taken `width` times over. For a group, once does the same."""
        cdef Mask least = smallest(images, self.symmetries)
        work[0] += LOOKING + images.length
        return least if self.closed else reduced_further(self, images, least, work)

    cdef inline double rate_into(self, int vertex, Mask state) noexcept nogil:
        cdef double rate = 0
        cdef int b
        for b in range(self.first_bundle[vertex], self.first_bundle[vertex + 1]):
            rate += self.bundles[b].rate * infected_ends(self.bundles + b, state, self.fast)
        return rate


cdef inline void flip(Images out, const uint64_t *words, const uint64_t *by) noexcept nogil:
    cdef int g
    for g in range(out.length):
        out.words[g] = words[g] ^ by[g]


cdef inline Mask image_at(Images images, int g, int count) noexcept nogil:
    return images.words[g] | (<Mask>images.words[count + g] << 64 if images.length > count else 0)


cdef inline Mask smallest(Images images, int count) noexcept nogil:
    cdef uint64_t front = images.words[0], back = images.words[count - 1]
    cdef Mask least = image_at(images, 0, count)
    cdef int g
    if images.length == count:  # from both ends, so that neither waits for the other
        for g in range(1, (count + 1) // 2):
            front, back = min(front, images.words[g]), min(back, images.words[count - 1 - g])
        return min(front, back)
    for g in range(1, count):
        least = min(least, image_at(images, g, count))
    return least


cdef Mask reduced_further(Front front, Images images, Mask least, long *work) noexcept nogil:
    cdef uint64_t[2 * MAX_SYMMETRIES] words
    cdef Mask change
    memcpy(words, images.words, images.length * sizeof(uint64_t))
    images.words = words
    for _ in range(front.width - 1):
        change = least ^ image_at(images, 0, front.symmetries)
        if not change:
            break
        work[0] += images.length * (1 + members(change) // 2)
        front.permute(change, images)
        least = smallest(images, front.symmetries)
    return least


@cython.final
cdef class Batch:
    """The moves of the listed states from `start` to `stop`, a few states at a time.

    They consult the table side by side, so that their waits for memory overlap. `work` counts what
    they took, in units of about a nanosecond.
    """

    def __cinit__(self, Front front, Table table, long start, long stop):
        self.front, self.table, self.state, self.stop = front, table, start, stop
        self.levels = <Level *>malloc(MOST_MOVES * (WINDOW + 2) * sizeof(Level))
        self.words = <uint64_t *>malloc(MOST_MOVES * front.symmetries * sizeof(Mask))
        if not (self.levels and self.words):
            raise MemoryError

    def __dealloc__(self):
        free(self.levels)
        free(self.words)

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
        cdef uint64_t[2 * MAX_SYMMETRIES] words
        cdef Images images = self.front.images_of(state, words)
        cdef Level[WINDOW + 1] levels
        cdef Frontier[WINDOW + 1] trail
        cdef bint fast = self.front.fast
        cdef int k, count, width = self.front.width, symmetries = self.front.symmetries
        cdef Mask rest, hidden = state if fast else self.front.around(state) & ~state
        count = self.front.search(
            self.front.entrance, state if fast else ~state, &hidden, levels, trail
        )
        self.work += images.length // 2 * members(state) + LOOKING * count
        # The slow chain keeps no vertex that the search misses, and cuts none nearer than the fall.
        if fast:
            levels[count], trail[count] = Level(hidden, 0), self.front.entrance
        for k in range(count + fast):
            rest = levels[k].vertices
            while rest:
                self.begin(lowest(rest), state, images, trail[k], levels, k * (fast and k < count))
                rest &= rest - 1
        for k in range(symmetries):
            rest = image_at(images, k, symmetries) << width & self.front.window
            rest |= self.front.column if fast else 0
            words[k], words[k + symmetries] = rest, rest >> 64
        state = image_at(images, 0, symmetries)
        for k in range(width):
            self.begin(WINDOW + k, state, images, self.front.entrance, levels, 0)

    cdef inline void begin(
        self, int vertex, Mask after, Images images, Frontier frontier, Level *nearer, int count
    ) noexcept nogil:
        """Steps 1 to 3, if the vertex has an infected neighbour. The window has already moved."""
        cdef Move *move = self.moves + self.count
        move.rate = self.front.rate_into(vertex, self.table.masks[self.state])
        if not move.rate:
            return
        cdef bint fast = self.front.fast
        cdef int k, place = vertex % WINDOW, symmetries = self.front.symmetries
        cdef Level *levels = self.levels + self.used_levels
        after ^= bit(place)
        cdef Mask missed = after & (frontier.vertices | frontier.unseen), buried = 0
        move.source, move.vertex, move.cuts = self.state, vertex, 0
        move.needed = -1 if fast or vertex >= WINDOW else vertex
        move.images = Images(self.words + 2 * self.count * symmetries, images.length)
        flip(move.images, images.words, self.front.image + 2 * place * symmetries)
        if not fast:  # or the search would look for them to the end of the window
            buried = (self.front.neighbours[place] | bit(place)) & after & frontier.unseen
            if buried:
                buried &= ~self.front.around(self.front.around(buried) & ~after)
            missed ^= buried
        levels[0] = Level(0, 0)  # where the cuts end
        for k in range(count):
            levels[k + 1] = nearer[k]
        levels += count
        k = self.front.search(frontier, after if fast else ~after, &missed, levels + 1, NULL)
        self.front.permute(missed | buried, move.images)
        move.last = levels + k
        self.count += 1
        self.used_levels += count + k + 1
        self.work += LOOKING * (3 + k) + images.length // 2
        self.work += self.front.first_bundle[vertex + 1] - self.front.first_bundle[vertex]

    cdef inline bint cut(self, Move *move) noexcept nogil:
        """Step 6: drop the last vertex that is kept. False if then there is no move."""
        cdef int vertex = highest(move.last.vertices)
        flip(move.images, move.images.words, self.front.image + 2 * vertex * self.front.symmetries)
        move.distances[move.cuts % REMEMBERED] = move.last.distance
        move.cuts += 1
        move.last.vertices ^= bit(vertex)
        move.last -= not move.last.vertices
        return vertex != move.needed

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
                asked += self.cut(move)
        self.work += work
