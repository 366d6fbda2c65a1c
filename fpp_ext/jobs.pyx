"""Cancellation and parallelism for long kernels.

A kernel that sees `cancelled()` returns early with a meaningless value, and its Python wrapper
calls `checkpoint()`, which raises, before that value can be used. Threads are started for one task
and joined after it. There is no pool, so nothing is left to leak or to hang after a fork.
"""

from ladderfpp._kernels.binding cimport clean_up_at_thread_exit, slong

cdef extern from "<pthread.h>" nogil:
    ctypedef unsigned long pthread_t
    int pthread_create(pthread_t *, const void *, void *(*)(void *) noexcept nogil, void *)
    int pthread_join(pthread_t, void **)

cdef extern from *:
    """
    #include <stdatomic.h>
    typedef struct { atomic_int cancelled; long threads; } JobState;
    static _Thread_local JobState *current_job;
    """
    ctypedef struct JobState:
        int cancelled
        slong threads
    JobState *current_job

ctypedef struct Helper:
    Task task
    void *argument
    JobState *job


class Cancelled(BaseException):
    """Unwinds a job whose caller has stopped waiting for it."""


cdef class Job:
    """One long call: how many threads it may use, and whether it should stop."""

    cdef JobState state

    def __cinit__(self, slong threads):
        self.state.threads = threads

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


cdef slong allowed_threads() noexcept nogil:
    return current_job.threads if current_job != NULL else 1


cdef void *run_helper(void *argument) noexcept nogil:
    global current_job
    cdef Helper *helper = <Helper *>argument
    clean_up_at_thread_exit()
    current_job = helper.job
    helper.task(helper.argument)
    return NULL


cdef void run_both(Task task, void *first, void *second, bint parallel) noexcept nogil:
    """Run task(first) and task(second), at once if asked and if a thread can be had."""
    cdef pthread_t thread
    cdef Helper helper = Helper(task, second, current_job)
    parallel = parallel and pthread_create(&thread, NULL, run_helper, &helper) == 0
    task(first)
    if parallel:
        pthread_join(thread, NULL)
    else:
        task(second)
