from ladderfpp._kernels.core.binding cimport slong
from ladderfpp._kernels.interval.endpoint cimport End


cdef slong written_digits(const End *x, slong places, Py_UCS4 style) noexcept
cdef str decimal_bound(const End *x, slong places, Py_UCS4 style, bint up)
