"""Where each move of a state leads: docs/proofs/strips.md, "The two chains".

A state is a set of vertices in the window behind the open column: the healthy ones for the fast
chain, and the infected ones for the slow chain.
"""

from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from ladderfpp._kernels.strips.table cimport bit, highest, lowest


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
        cdef Walk walk
        cdef Mask reached, level, seen = 0
        if self.fast:
            return [0]
        # The nearest infected vertex is never farther than the last column's farthest.
        seeds = []
        for number in range(self.search(0, &walk, &reached)):
            level = walk.levels[number] if self.column & ~seen else 0
            seen |= level
            while level:
                self.leave(bit(lowest(level)), &walk)
                seeds.append(self.reduced(walk.source_images))
                level &= level - 1
        return list(dict.fromkeys(seeds))

    cdef int search(self, Mask state, Walk *walk, Mask *reached) noexcept nogil:
        """Search breadth first from the open column, through healthy vertices. Count the levels."""
        cdef Mask healthy = state if self.fast else ~state
        cdef Mask level = self.entrance, seen = 0
        cdef Mask rest
        cdef int levels = 0
        while level:
            seen |= level
            walk.levels[levels] = level
            rest = level & healthy
            levels += 1
            if state and not state & ~seen:
                break
            level = 0
            while rest:
                level |= self.neighbours[lowest(rest)]
                rest &= rest - 1
            level &= ~seen
        reached[0] = state & seen
        return levels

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
        """Take the least image, until no image is less."""
        cdef Mask[MAX_SYMMETRIES] again
        cdef Mask least
        cdef int g
        while True:
            least = images[0]
            for g in range(1, self.symmetries):
                least = images[g] if images[g] < least else least
            if self.closed or least == images[0]:
                return least
            memset(again, 0, self.symmetries * sizeof(Mask))
            self.permute(least, again)
            images = again

    cdef void leave(self, Mask state, Walk *walk) noexcept nogil:
        """Prepare the walk for the moves of this state."""
        walk.source = state
        memset(walk.source_images, 0, self.symmetries * sizeof(Mask))
        self.permute(state, walk.source_images)

    cdef double rate_into(self, int vertex, Mask state) noexcept nogil:
        cdef double rate = 0
        cdef int b
        for b in range(self.first_bundle[vertex], self.first_bundle[vertex + 1]):
            rate += self.bundles[b].rate * infected_ends(self.bundles + b, state, self.fast)
        return rate

    cdef int moves(self, Mask state, int *vertices, double *rates) noexcept nogil:
        """List the healthy vertices that have an infected neighbour, and count them."""
        cdef Mask healthy = state, rest = state
        cdef int i, count = 0, exposed = 0
        if not self.fast:
            healthy = 0
            while rest:
                healthy |= self.neighbours[lowest(rest)] & ~state
                rest &= rest - 1
        while healthy:
            vertices[count] = lowest(healthy)
            healthy &= healthy - 1
            count += 1
        for i in range(self.width):
            vertices[count + i] = WINDOW + i
        for i in range(count + self.width):
            vertices[exposed], rates[exposed] = vertices[i], self.rate_into(vertices[i], state)
            exposed += rates[exposed] > 0
        return exposed

    cdef int target(self, Table table, int vertex, Walk *walk) noexcept nogil:
        """The index of the state after this vertex falls, or -1 if none is listed or it stays."""
        cdef Mask kept, least, opened = self.column if self.fast else 0
        cdef Mask *images = walk.images
        cdef int g, last, index
        if vertex >= WINDOW:
            for g in range(self.symmetries):
                images[g] = (walk.source_images[g] << self.width) & self.window | opened
        else:
            memcpy(images, walk.source_images, self.symmetries * sizeof(Mask))
        self.permute(bit(vertex % WINDOW), images)
        cdef int level = self.search(images[0], walk, &kept) - 1
        self.permute(images[0] ^ kept, images)
        walk.cuts = 0
        while self.fast or vertex >= WINDOW or kept & bit(vertex):
            least = self.reduced(images)
            index = table.find(least)
            if index >= 0 or not kept:
                return index
            while not walk.levels[level] & kept:
                level -= 1
            last = highest(walk.levels[level] & kept)
            walk.unlisted[walk.cuts], walk.cut_levels[walk.cuts] = least, level
            walk.cuts += 1
            kept ^= bit(last)
            self.permute(bit(last), images)
        return -1
