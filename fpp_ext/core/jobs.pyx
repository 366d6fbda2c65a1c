"""Cancellation and parallelism for long kernels.

A kernel that sees `cancelled()` returns early with a meaningless value, and its Python wrapper
calls `checkpoint()`, which raises, before that value can be used. Threads are started for one task
and joined after it. There is no pool, so nothing is left to leak or to hang after a fork.
"""

from ladderfpp._kernels.core.binding cimport clean_up_at_thread_exit, slong

cdef extern from "<pthread.h>" nogil:
    ctypedef unsigned long pthread_t
    int pthread_create(pthread_t *, const void *, void *(*)(void *) noexcept nogil, void *)
    int pthread_join(pthread_t, void **)

cdef extern from * nogil:
    """
    #include <stdatomic.h>
    typedef struct { atomic_long cancelled, spare_threads; } JobState;
    static _Thread_local JobState *current_job;
    """
    ctypedef slong atomic_long
    ctypedef struct JobState:
        atomic_long cancelled
        atomic_long spare_threads
    JobState *current_job
    slong atomic_fetch_add(atomic_long *, slong)
    bint atomic_compare_exchange_strong(atomic_long *, slong *, slong)

ctypedef struct Helper:
    Task task
    void *argument
    JobState *job
    atomic_long finished  # how many of the two tasks


class Cancelled(BaseException):
    """Unwinds a job whose caller has stopped waiting for it."""


cdef class Job:
    """One long call: how many threads it may use, and whether it should stop."""

    cdef JobState state

    def __cinit__(self, slong threads):
        self.state.spare_threads = threads - 1

    def cancel(self):
        self.state.cancelled = 1

    def run(self, function):
        """Call function() on this thread, as this job."""
        global current_job
        cdef JobState *outer = current_job
        clean_up_at_thread_exit()
        current_job = &self.state
        try:
            return function()
        finally:
            current_job = outer


def inside_job():
    return current_job != NULL


cdef bint cancelled() noexcept nogil:
    return current_job != NULL and current_job.cancelled


cpdef int checkpoint() except -1:
    if cancelled():
        raise Cancelled
    return 0


cdef bint thread_is_spare() noexcept nogil:
    return current_job != NULL and current_job.spare_threads > 0


cdef bint take_spare_thread() noexcept nogil:
    cdef slong spare = current_job.spare_threads if current_job != NULL else 0
    return spare > 0 and atomic_compare_exchange_strong(
        &current_job.spare_threads, &spare, spare - 1
    )


cdef void finish(Helper *helper) noexcept nogil:
    """The task that ends first frees its core, which the slower one may then take up."""
    if atomic_fetch_add(&helper.finished, 1) == 0:
        atomic_fetch_add(&helper.job.spare_threads, 1)


cdef void *run_helper(void *argument) noexcept nogil:
    global current_job
    cdef Helper *helper = <Helper *>argument
    clean_up_at_thread_exit()
    current_job = helper.job
    helper.task(helper.argument)
    finish(helper)
    return NULL


cdef void run_both(Task task, void *first, void *second, bint worth_a_thread) noexcept nogil:
    """Run task(first) and task(second), at once if the job has a thread to spare."""
    cdef pthread_t thread
    cdef Helper helper = Helper(task, second, current_job, 0)
    if worth_a_thread and take_spare_thread() and not pthread_create(
        &thread, NULL, run_helper, &helper
    ):
        task(first)
        finish(&helper)
        pthread_join(thread, NULL)
    else:
        task(first)
        task(second)
