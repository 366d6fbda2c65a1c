cimport cython

from ladderfpp._kernels.search.table cimport Mask, Table

cdef enum:
    WINDOW = 128  # vertex depth * width + row lies behind the open column, and WINDOW + row in it
    MAX_WIDTH = 32
    VERTICES = WINDOW + MAX_WIDTH
    MAX_SYMMETRIES = 512
    REMEMBERED = 4  # of the unlisted states that a move passes on its way to a listed one

# The edges of one rate at one vertex.
ctypedef struct Bundle:
    Mask ends  # those in the window
    int beyond  # how many more lie behind it
    int kind  # the index of the rate
    double rate

# The fall of one vertex. Cut number i is remembered at i % REMEMBERED.
ctypedef struct Move:
    int vertex
    int target  # an index in the list, or -1 if the state stays or nothing is listed
    double rate
    int cuts
    int cut_levels[REMEMBERED]
    Mask unlisted[REMEMBERED]
    int level  # the last of the levels that may still hold a vertex of the state
    Mask *images  # of the state so far, under each symmetry
    Mask levels[WINDOW]


@cython.final
cdef class Front:
    cdef readonly int width, symmetries
    cdef readonly bint fast
    cdef readonly list rates
    cdef bint closed
    cdef Mask window, column, entrance
    cdef Mask neighbours[WINDOW]
    cdef int first_bundle[VERTICES + 1]
    cdef Bundle *bundles
    cdef Mask *image  # of vertex v under symmetry g, at v * symmetries + g

    cdef Mask around(self, Mask vertices) noexcept nogil
    cdef Mask buried(self, Mask infected, int vertex) noexcept nogil
    cdef int search(self, Mask state, Mask *levels, Mask *reached) noexcept nogil
    cdef void permute(self, Mask vertices, Mask *images) noexcept nogil
    cdef Mask reduced(self, const Mask *images) noexcept nogil
    cdef object workspace(self, Move **moves)
    cdef double rate_into(self, int vertex, Mask state) noexcept nogil
    cdef int exposed(self, Mask state, Move *moves) noexcept nogil
    cdef bint cut(self, Move *move, Mask unlisted) noexcept nogil
    cdef int derive(self, Table table, Mask state, Move *moves) noexcept nogil


cdef inline int size(Mask mask) noexcept nogil:
    cdef int count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


cdef inline int infected_ends(const Bundle *bundle, Mask state, bint fast) noexcept nogil:
    return bundle.beyond + size(bundle.ends & ~state) if fast else size(bundle.ends & state)
