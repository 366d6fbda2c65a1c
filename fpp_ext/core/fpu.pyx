"""The state of the FPU, which any library in the process may have changed."""

cdef extern from "<fenv.h>" nogil:
    ctypedef struct fenv_t:
        pass
    const fenv_t *FE_DFL_ENV
    int fegetenv(fenv_t *)
    int fesetenv(const fenv_t *)


cdef class DefaultRounding:
    """Round to nearest, with subnormals and no traps; on exit, restore the FPU's state.

    Threads that are started inside inherit the default state.
    """

    cdef fenv_t saved

    def __enter__(self):
        fegetenv(&self.saved)
        fesetenv(FE_DFL_ENV)

    def __exit__(self, *error):
        fesetenv(&self.saved)
