ctypedef void (*Task)(void *) noexcept nogil

cdef bint cancelled() noexcept nogil
cdef bint thread_is_spare() noexcept nogil
cdef void run_both(Task task, void *first, void *second, bint worth_a_thread) noexcept nogil
cpdef int checkpoint() except -1
