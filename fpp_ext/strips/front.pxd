from ladderfpp._kernels.strips.table cimport Mask, Table

cdef enum:
    WINDOW = 128  # vertex depth * width + row lies behind the open column, and WINDOW + row in it
    MAX_WIDTH = 32
    VERTICES = WINDOW + MAX_WIDTH
    MAX_SYMMETRIES = 512

# The edges of one rate at one vertex.
ctypedef struct Bundle:
    Mask ends  # those in the window
    int beyond  # how many more lie behind it
    int kind  # the index of the rate
    double rate

# Scratch space for the moves of one state. The last three fields tell what a move had to cut.
ctypedef struct Walk:
    Mask source
    Mask source_images[MAX_SYMMETRIES]
    Mask images[MAX_SYMMETRIES]
    Mask levels[WINDOW]  # the vertices that the search meets, by distance
    int cuts
    Mask unlisted[WINDOW]  # longest first
    int cut_levels[WINDOW]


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

    cdef int search(self, Mask state, Walk *walk, Mask *reached) noexcept nogil
    cdef void permute(self, Mask vertices, Mask *images) noexcept nogil
    cdef Mask reduced(self, const Mask *images) noexcept nogil
    cdef void leave(self, Mask state, Walk *walk) noexcept nogil
    cdef int moves(self, Mask state, int *vertices, double *rates) noexcept nogil
    cdef double rate_into(self, int vertex, Mask state) noexcept nogil
    cdef int target(self, Table table, int vertex, Walk *walk) noexcept nogil


cdef inline int size(Mask mask) noexcept nogil:
    cdef int count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


cdef inline int infected_ends(const Bundle *bundle, Mask state, bint fast) noexcept nogil:
    return bundle.beyond + size(bundle.ends & ~state) if fast else size(bundle.ends & state)
