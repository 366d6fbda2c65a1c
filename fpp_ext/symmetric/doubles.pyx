"""Proved bounds in doubles, for whole arrays of rates. See docs/proofs/doubles.md."""

from libc.math cimport INFINITY, NAN, cbrt, fabs
from libc.stdint cimport uint8_t
from libc.string cimport memcpy

cdef extern from "<fenv.h>" nogil:
    enum:
        FE_DOWNWARD, FE_TONEAREST, FE_UPWARD
    int fesetround(int)

cdef extern from "vector_paths.h" nogil:
    enum:
        BLOCK, PORTABLE, AVX2, AVX512
    ctypedef struct Plan:
        double u
        double offset
        double cutoff
        uint8_t depths[2048]
    ctypedef bint (*Path)(double *, double *, const double *, size_t, const Plan *) noexcept nogil
    Path find_path(int)

cdef enum:
    TERMS = 19

SERIES_TERMS = TERMS

cdef double ULP = 2.0**-52
cdef double NEGLIGIBLE_RATE = 2.0**-180

cdef dict PATHS = {"avx512": AVX512, "avx2": AVX2, "portable": PORTABLE}


def available_paths():
    """The vector paths that this processor can run, fastest first."""
    return [name for name, instructions in PATHS.items() if find_path(instructions) != NULL]


def scale(double[::1] out, const double[::1] values, double factor, bint divides, bint up):
    """Multiply or divide by the factor, rounding up or down. Call it under DefaultRounding."""
    cdef Py_ssize_t i
    if out.shape[0] != values.shape[0]:
        raise ValueError("the lengths differ")
    with nogil:
        # Each operation lies between a load and a store, which cannot move across these two calls.
        fesetround(FE_UPWARD if up else FE_DOWNWARD)
        for i in range(out.shape[0]):
            out[i] = values[i] / factor if divides else values[i] * factor
        fesetround(FE_TONEAREST)


cdef class Evaluator:
    """The tables for one recurrence, which must satisfy the hypotheses of the proof."""

    cdef Plan plan
    cdef double numerator[TERMS]
    cdef double denominator[TERMS]

    def __init__(self, int u, double cutoff, bytes depths, numerator=None, denominator=None):
        """Rates below a positive cutoff use the series with these coefficients."""
        if len(depths) != sizeof(self.plan.depths):
            raise ValueError("there must be one depth for each exponent")
        self.plan.u, self.plan.offset, self.plan.cutoff = u, 2 * (u - 1), cutoff
        memcpy(self.plan.depths, <const char *>depths, sizeof(self.plan.depths))
        if cutoff > 0:
            self.numerator, self.denominator = numerator, denominator

    cdef double small_rate_speed(self, double rate) noexcept nogil:
        """Theorem 3, or NaN if the C library's cube root fails the theorem's check."""
        cdef double cube = 3 * rate, y = cbrt(cube), z = y * y, p = 0, q = 0
        cdef int j
        if not fabs(z * y - cube) <= 16 * ULP * cube:
            return NAN
        for j in range(TERMS - 1, -1, -1):
            p = p * z + self.numerator[j]
            q = q * z + self.denominator[j]
        return 1 + y * p / (2 * q - y * p)

    cdef bint redo(self, double *lower, double *upper, double rate) noexcept nogil:
        """Bound a rate that the vector paths do not cover, or write NaN and return False."""
        cdef double speed
        if rate == INFINITY:
            lower[0] = upper[0] = 2 * self.plan.u
        elif not rate >= 0:
            lower[0] = upper[0] = NAN
        elif rate <= NEGLIGIBLE_RATE:
            lower[0], upper[0] = 1, 1 + ULP * (rate > 0)
        else:
            speed = self.small_rate_speed(rate)
            lower[0] = 1 if speed - 3 * ULP < 1 else speed - 3 * ULP
            upper[0] = speed + 3 * ULP
        return lower[0] == lower[0]

    def fill(self, double[::1] lower, double[::1] upper, const double[::1] rates, str path):
        """Write the bounds, under DefaultRounding. Returns how many were left as NaN."""
        cdef Path run = find_path(PATHS[path])
        cdef Py_ssize_t i, count = rates.shape[0], rest = count % BLOCK, whole = count - rest
        cdef Py_ssize_t failures = 0
        cdef bint some_left
        cdef double padded[3][BLOCK]
        if run == NULL or lower.shape[0] != count or upper.shape[0] != count:
            raise ValueError(f"the {path} path cannot run here, or the lengths differ")
        with nogil:
            some_left = run(&lower[0], &upper[0], &rates[0], whole, &self.plan)
            if rest:
                for i in range(BLOCK):
                    padded[2][i] = rates[whole + i % rest]
                some_left |= run(padded[0], padded[1], padded[2], BLOCK, &self.plan)
                memcpy(&lower[whole], padded[0], rest * sizeof(double))
                memcpy(&upper[whole], padded[1], rest * sizeof(double))
            for i in range(count if some_left else 0):
                if not self.plan.cutoff <= rates[i] < INFINITY:
                    failures += not self.redo(&lower[i], &upper[i], rates[i])
        return failures
