cimport cython
from libc.stdint cimport uint8_t, uint64_t

from ladderfpp._kernels.search.table cimport Mask, Table, members

cdef enum:
    WINDOW = 128  # vertex depth * width + row lies behind the open column, and WINDOW + row in it
    MAX_WIDTH = 32
    VERTICES = WINDOW + MAX_WIDTH
    MAX_SYMMETRIES = 512
    REMEMBERED = 4  # of the unlisted states that a move passes on its way to a listed one
    ENOUGH = 112  # moves, at which a batch takes no further state
    MOST_MOVES = ENOUGH + VERTICES

# The edges of one rate at one vertex.
ctypedef struct Bundle:
    Mask ends  # those in the window
    int beyond  # how many more lie behind it
    int kind  # the index of the rate
    double rate

# A set under each symmetry: all the low words, and then the high ones if any might be needed.
ctypedef struct Images:
    uint64_t *words
    int length

# How far a search has come. The vertices at this distance from the open column, less 1, are seen.
ctypedef struct Frontier:
    Mask vertices
    Mask unseen
    long distance

# Some vertices at one such distance.
ctypedef struct Level:
    Mask vertices
    long distance

# The fall of one vertex. Cut number i is remembered at i % REMEMBERED.
ctypedef struct Move:
    int source  # an index in the list
    int target  # likewise, or -1 if the state stays or nothing is listed
    int vertex
    int cuts
    double rate
    int needed  # a vertex without which there is no move, or -1
    Images images  # of what is kept so far
    Level *last  # what is kept so far ends here
    uint8_t distances[REMEMBERED]
    Mask unlisted[REMEMBERED]


@cython.final
cdef class Front:
    cdef readonly int width, symmetries
    cdef readonly bint fast
    cdef readonly list rates
    cdef readonly object unit
    cdef readonly double kinds  # of rate at a vertex, on average
    cdef double ceiling
    cdef bint closed
    cdef Mask window, column
    cdef Mask shallow  # the columns that stay in the low word after one more move
    cdef Frontier entrance
    cdef Mask neighbours[WINDOW]
    cdef uint64_t beside[8][256]  # the neighbours of each byte, within the first word
    cdef Mask deep  # the vertices for which that is not all
    cdef int first_bundle[VERTICES + 1]
    cdef Bundle *bundles
    cdef uint64_t *image  # the images of vertex v begin at 2 * v * symmetries

    cdef Mask around(self, Mask vertices) noexcept nogil
    cdef int search(
        self, Frontier frontier, Mask healthy, Mask *sought, Level *levels, Frontier *trail
    ) noexcept nogil
    cdef Images images_of(self, Mask vertices, uint64_t *words) noexcept nogil
    cdef void permute(self, Mask vertices, Images images) noexcept nogil
    cdef Mask reduced(self, Images images, long *work) noexcept nogil
    cdef double rate_into(self, int vertex, Mask state) noexcept nogil


@cython.final
cdef class Batch:
    cdef Front front
    cdef Table table
    cdef long state, stop
    cdef long work
    cdef int count, used_levels
    cdef Move moves[MOST_MOVES]
    cdef Level *levels
    cdef uint64_t *words

    cdef bint advance(self) noexcept nogil
    cdef void begin_moves(self, Mask state) noexcept nogil
    cdef void begin(
        self, int vertex, Mask after, Images images, Frontier frontier, Level *nearer, int count
    ) noexcept nogil
    cdef bint cut(self, Move *move) noexcept nogil
    cdef void find_targets(self) noexcept nogil


cdef inline int infected_ends(const Bundle *bundle, Mask state, bint fast) noexcept nogil:
    return bundle.beyond + members(bundle.ends & ~state) if fast else members(bundle.ends & state)
