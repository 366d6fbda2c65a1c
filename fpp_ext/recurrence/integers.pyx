"""Lists of integers, laid out for the kernels of this folder."""

cimport cython

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint


@cython.final
cdef class Integers:
    """A row-major matrix of fmpz. Each row is padded with zeros to this length."""

    def __cinit__(self, list rows not None, slong length):
        cdef slong i, j
        if not rows or not 0 < length < 1 << 30:
            raise ValueError("the rows must not be empty")
        c.clean_up_at_thread_exit()
        self.rows, self.length = len(rows), length
        self.entries = c._fmpz_vec_init(self.rows * length)
        for i, row in enumerate(rows):
            for j, entry in enumerate(<list?>row):
                if j >= length:
                    raise ValueError("a row is too long")
                c.set_integer(self.entries + i * length + j, entry)

    def __dealloc__(self):
        if self.entries != NULL:
            c._fmpz_vec_clear(self.entries, self.rows * self.length)


def primitive(list integers not None):
    """The integers, not all zero, divided by their greatest common divisor."""
    cdef slong i, count = len(integers)
    cdef Integers row = Integers([integers], count + 1)
    cdef c.fmpz *common = row.entries + count
    with nogil:
        for i in range(count - 1, -1, -1):
            if common[0] != 1 and not cancelled():
                c.fmpz_gcd(common, common, row.entries + i)
        for i in range(count):
            if row.entries[i] != 0 and not cancelled():
                c.fmpz_divexact(row.entries + i, row.entries + i, common)
    checkpoint()
    quotients = [c.new_fmpz() for _ in range(count)]
    for i in range(count):
        c.fmpz_set(c.fmpz_of(quotients[i]), row.entries + i)
    return quotients
