"""The Horner scheme x ↦ x p[k] + w[k] of docs/proofs/high-n.md, by binary splitting."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, fmpz_poly_struct, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint, run_both

import flint

ctypedef fmpz_poly_struct Poly


cdef enum:
    A, B, FACTOR  # a run of steps takes x to x FACTOR + A or to x FACTOR + B, by the sign in w

cdef enum:
    WORTH_A_THREAD = 100  # steps

ctypedef struct Problem:
    slong u
    slong offset
    slong n

# The steps start <= k < stop. The three polynomials of `out` start as 0.
ctypedef struct Run:
    const Problem *problem
    slong start
    slong stop
    Poly *out

# Multiplies `count` adjacent polynomials by the factor.
ctypedef struct Scaling:
    Poly *polynomials
    slong count
    const Poly *factor


cdef void set_x(Poly *out, const Problem *problem, slong m, bint present) noexcept nogil:
    """x[m] = 2 + m (offset + λ), or 1 if the product is too short to have this factor."""
    c.fmpz_poly_set_coeff_si(out, 0, 2 + m * problem.offset if present else 1)
    c.fmpz_poly_set_coeff_si(out, 1, m if present else 0)


cdef void add_term(
    Poly *out, const Poly *x, slong top, slong k, slong u, slong for_a, slong for_b
) noexcept nogil:
    """Add (-u)**k C(top, k) x to both sums, times for_a and for_b."""
    cdef fmpz weight = 0, scaled = -u
    if top < k:
        return
    c.fmpz_bin_uiui(&weight, top, k)
    c.fmpz_pow_ui(&scaled, &scaled, k)
    c.fmpz_mul(&weight, &weight, &scaled)
    c.fmpz_mul_si(&scaled, &weight, for_a)
    c.fmpz_poly_scalar_addmul_fmpz(out + A, x, &scaled)
    c.fmpz_mul_si(&scaled, &weight, for_b)
    c.fmpz_poly_scalar_addmul_fmpz(out + B, x, &scaled)
    c.fmpz_clear(&weight)
    c.fmpz_clear(&scaled)


cdef void one_step(Poly *out, const Problem *problem, slong k) noexcept nogil:
    cdef slong u = problem.u, n = problem.n
    cdef Poly g = Poly(NULL, 0, 0), h = g, one = g
    set_x(&one, problem, 0, False)
    set_x(&g, problem, k + 1, 2 * k + 1 <= n)
    set_x(&h, problem, n - k, 2 * k + 2 <= n)
    c.fmpz_poly_mul(out + FACTOR, &g, &h)
    add_term(out, out + FACTOR, n - k, k, u, 1, 1)
    add_term(out, &g if 2 * k + 2 <= n else &one, n - 1 - k, k, u, -1, -1)
    add_term(out, &h, n - 1 - k, k, u, u, -u)
    add_term(out, &one, n - 2 - k, k, u, -u, u)
    c.fmpz_poly_clear(&g)
    c.fmpz_poly_clear(&h)
    c.fmpz_poly_clear(&one)


cdef void scale(void *argument) noexcept nogil:
    cdef Scaling *task = <Scaling *>argument
    cdef Scaling first = Scaling(task.polynomials, 1, task.factor)
    cdef Scaling rest = Scaling(task.polynomials + 1, task.count - 1, task.factor)
    if task.count > 1:
        run_both(scale, &first, &rest, task.factor.length > 2 * WORTH_A_THREAD)
    elif not cancelled():
        c.fmpz_poly_mul(task.polynomials, task.polynomials, task.factor)


cdef void compose(void *argument) noexcept nogil:
    cdef Run *run = <Run *>argument
    cdef slong i, middle = (run.start + run.stop) // 2
    cdef Poly later[3]
    if middle == run.start or cancelled():
        one_step(run.out, run.problem, run.start)
        return
    later[A] = later[B] = later[FACTOR] = Poly(NULL, 0, 0)
    cdef Run first = Run(run.problem, run.start, middle, run.out)
    cdef Run second = Run(run.problem, middle, run.stop, &later[0])
    run_both(compose, &first, &second, middle - run.start > WORTH_A_THREAD)
    # The scheme starts from 0, so the factor of the first steps is never used.
    cdef Scaling scaling = Scaling(run.out, 3 if run.start else 2, &later[FACTOR])
    scale(&scaling)
    for i in range(2):
        c.fmpz_poly_add(run.out + i, run.out + i, &later[i])
    for i in range(3):
        c.fmpz_poly_clear(&later[i])


def coefficient_polynomials(slong u, slong offset, slong n):
    """a[n] and b[n] as polynomials in λ."""
    if not (1 <= u <= 2 and 0 <= offset <= 2 and 1 <= n < 1LL << 40):
        raise ValueError(f"no such polynomials: u = {u}, offset = {offset}, n = {n}")
    a, b = flint.fmpz_poly(), flint.fmpz_poly()
    cdef Problem problem = Problem(u, offset, n)
    cdef Poly out[3]
    out[A] = out[B] = out[FACTOR] = Poly(NULL, 0, 0)
    cdef Run run = Run(&problem, 0, n // 2 + 1, &out[0])
    with nogil:
        compose(&run)
    c.fmpz_poly_of(a)[0] = out[A]  # a new polynomial owns no memory
    c.fmpz_poly_of(b)[0] = out[B]
    c.fmpz_poly_clear(&out[FACTOR])
    checkpoint()
    return a, b
