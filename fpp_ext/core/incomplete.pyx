"""FLINT's incomplete gamma and error functions, on balls."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, slong
from ladderfpp._kernels.core.jobs cimport checkpoint

ctypedef void (*Incomplete)(arb_ptr, arb_srcptr, arb_srcptr, int, slong) noexcept nogil


cdef Ball regularized(Incomplete function, Ball s, Ball z):
    cdef Ball result = new_ball(z.prec)
    checkpoint()
    with nogil:
        function(result.value, s.value, z.value, 1, z.prec)
    return result


def gamma_p(Ball s not None, Ball z not None):
    """P(s, z) = γ(s, z) / Γ(s)."""
    return regularized(c.arb_hypgeom_gamma_lower, s, z)


def gamma_q(Ball s not None, Ball z not None):
    """Q(s, z) = 1 - P(s, z)."""
    return regularized(c.arb_hypgeom_gamma_upper, s, z)


def erfc(Ball z not None):
    cdef Ball result = new_ball(z.prec)
    checkpoint()
    with nogil:
        c.arb_hypgeom_erfc(result.value, z.value, z.prec)
    return result
