"""The two loops of the Riccati route. See docs/proofs/riccati.md, Lemmas 6 and 7.

A matrix is the tuple of its entries 00, 01, 10 and 11.
"""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, mag_struct, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint


cdef int load(arb_ptr out, slong stride, tuple balls, slong count) except -1:
    cdef slong i
    if len(balls) != count:
        raise ValueError(f"expected {count} balls, not {len(balls)}")
    for i in range(count):
        if balls[i] is None:
            raise TypeError("expected a ball, not None")
        c.arb_set(out + i * stride, (<Ball?>balls[i]).value)
    return 0


cdef tuple unload(arb_ptr matrix, slong prec):
    cdef Ball ball
    cdef slong i
    balls = []
    for i in range(4):
        ball = new_ball(prec)
        c.arb_swap(ball.value, matrix + i)
        balls.append(ball)
    return tuple(balls)


cdef void reciprocal(arb_ptr x, arb_srcptr one, slong prec) noexcept nogil:
    """x = 1 / x, with the radius r / (|mid| (|mid| - r)).

    arb_div rounds the ends of a wide ball to 30 bits, which undoes a slow contraction.
    """
    cdef mag_struct least = mag_struct(0, 0), error = x.rad
    c.arb_get_mag_lower(&least, x)
    x.rad = mag_struct(0, 0)
    c.mag_div(&error, &error, &least)
    c.arb_get_mag_lower(&least, x)
    c.mag_div(&error, &error, &least)
    c.arb_div(x, one, x, prec)
    c.arb_add_error_mag(x, &error)
    c.mag_clear(&least)
    c.mag_clear(&error)


cdef void invert(arb_ptr x, slong prec) noexcept nogil:
    """Replace x by the inverse of [[x_00, -x_01], [-x_10, x_11]]. x[4] is scratch space.

    By elimination, since there every operand pulls the same way. The determinant's formula would
    inflate the radii by a constant factor in each step.
    """
    cdef arb_ptr one = x + 4
    c.arb_set_si(one, 1)
    reciprocal(x + 3, one, prec)
    c.arb_mul(x + 1, x + 1, x + 3, prec)
    c.arb_dot(x, x, 1, x + 1, 1, x + 2, 1, 1, prec)
    reciprocal(x, one, prec)
    c.arb_mul(x + 2, x + 2, x + 3, prec)
    c.arb_mul(x + 2, x + 2, x, prec)
    c.arb_addmul(x + 3, x + 2, x + 1, prec)
    c.arb_mul(x + 1, x + 1, x, prec)


def continued_fraction(tuple last, tuple diagonals, Ball step not None, bint swap, slong depth,
                       slong prec):
    """X_0, where X_depth is `last` and 1 / X_n = D_n + n step - P X_(n+1).

    `diagonals` holds the diagonal of D_n for even n, and then for odd n. P swaps the rows, or is I.
    """
    cdef arb_ptr x = c._arb_vec_init(9), diagonal = x + 5
    cdef slong n = depth, a
    try:
        load(x, 1, last, 4)
        load(diagonal, 1, diagonals, 4)
        with nogil:
            while n > 0 and not cancelled():
                n -= 1
                if swap:
                    c.arb_swap(x, x + 2)
                    c.arb_swap(x + 1, x + 3)
                c.arb_mul_si(x + 4, step.value, n, prec)
                for a in range(2):
                    c.arb_sub(x + 3 * a, x + 4, x + 3 * a, prec)
                    c.arb_add(x + 3 * a, x + 3 * a, diagonal + 2 * (n % 2) + a, prec)
                invert(x, prec)
        checkpoint()
        return unload(x, prec)
    finally:
        c._arb_vec_clear(x, 9)


cdef void expand(
    arb_ptr x, arb_srcptr rates, arb_srcptr coupling, slong terms, slong prec
) noexcept nogil:
    """The Taylor coefficients of g_0, g_1, F_0 and F_1, a row for each, from the first ones."""
    cdef arb_ptr g
    cdef arb_ptr f
    cdef slong n, a, b
    for n in range(terms - 1):
        if cancelled():
            return
        prec = min(prec, 3 * (terms - n) + 32)  # the terms fall by a factor of 6
        for a in range(2):
            g, f = x + a * terms + n, x + (2 + a) * terms + n
            c.arb_mul(g + 1, g, rates + a, prec)
            for b in range(2):
                c.arb_dot(
                    g + 1, g + 1, 1, coupling + (2 * a + b) * terms, 1,
                    x + (2 + b) * terms + n, -1, n + 1, prec,
                )
            c.arb_div_si(g + 1, g + 1, n + 1, prec)
            c.arb_sub(f + 1, g, f, prec)
            c.arb_mul(f + 1, f + 1, rates + 2 + a, prec)
            c.arb_div_si(f + 1, f + 1, n + 1, prec)


def taylor_step(tuple m, tuple u, tuple weights, tuple exponents, slong terms, slong prec):
    """The blocks gg, gF, Fg and FF of the solution at t = 1 that is the identity at t = 0, for

        g' = diag(m) g - B(t) F,   F' = diag(u) (g - F),   B(t)_ab = weights_ab exp(exponents_ab t).

    It is the sum of so many terms of the Taylor series, with no remainder.
    """
    if not 0 < terms < 1 << 40:
        raise ValueError(f"cannot sum {terms} terms")
    cdef slong size = 8 * terms + 25, row, column, n
    cdef arb_ptr x = c._arb_vec_init(size), coupling = x + 4 * terms
    cdef arb_ptr rates = x + 8 * terms, growth = rates + 4, blocks = rates + 8, one = rates + 24
    cdef arb_ptr entry
    try:
        load(rates, 1, m + u, 4)
        load(growth, 1, exponents, 4)
        load(coupling, terms, weights, 4)
        with nogil:
            c.arb_set_si(one, 1)
            for row in range(4):
                entry = coupling + row * terms
                for n in range(1, terms):
                    c.arb_mul(entry + n, entry + n - 1, growth + row, prec)
                    c.arb_div_si(entry + n, entry + n, n, prec)
            for column in range(4):
                for row in range(4):
                    c.arb_set_si(x + row * terms, row == column)
                expand(x, rates, coupling, terms, prec)
                for row in range(4):
                    entry = blocks + 8 * (row // 2) + 4 * (column // 2) + 2 * (row % 2) + column % 2
                    c.arb_dot(entry, NULL, 0, x + row * terms, 1, one, 0, terms, prec)
        checkpoint()
        return [unload(blocks + 4 * n, prec) for n in range(4)]
    finally:
        c._arb_vec_clear(x, size)
