from ladderfpp._kernels.binding cimport slong

ctypedef void (*Task)(void *) noexcept nogil

cdef bint cancelled() noexcept nogil
cdef slong allowed_threads() noexcept nogil
cdef void run_both(Task task, void *first, void *second, bint parallel) noexcept nogil
cpdef int checkpoint() except -1
