"""Sums of products of long integers, in which each factor is transformed once.

A product of 2 x 2 matrices then takes twelve transforms, where eight separate products take
twenty-four. See docs/proofs/transforms.md.
"""

from libc.stdlib cimport free
from posix.stdlib cimport posix_memalign

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint, run_both, thread_is_spare
from ladderfpp._kernels.recurrence.integers cimport Integers

from math import prod

cdef extern from "<fenv.h>" nogil:
    ctypedef struct fenv_t:
        pass
    const fenv_t *FE_DFL_ENV
    int fegetenv(fenv_t *)
    int fesetenv(const fenv_t *)

cdef extern from "transform.h" nogil:
    ctypedef struct Residues:
        pass
    enum: DIGIT_BYTES, HALF_DIGIT, MAX_LEVELS
    const Residues primes
    Residues roots[MAX_LEVELS + 1]
    Residues scales[MAX_LEVELS + 1]
    long cofactors[3][4]
    bint transforms_are_fast()
    void fill_twiddles(Residues *, slong)
    void integer_to_values(Residues *, slong, slong, slong, const Residues *)
    void multiply_values(Residues *, const Residues *, const Residues *, slong, bint)
    slong values_to_integer(Residues *, slong, slong, const Residues *)


cdef enum:
    MAX_PRODUCTS = 1 << 21  # of two digits, in one coefficient (Lemma 4)
    MAX_VALUES = 1 << 26    # of all the transforms of one call: 2 GiB
    PAYING_BITS = 16_000    # from here on a single product is quicker by transforms
    PARALLEL = 4096         # values in a transform that pays for starting a thread

AVAILABLE = transforms_are_fast()
PRIMES = [int((<const double *>&primes)[lane]) for lane in range(4)]

ctypedef struct Plan:
    const Sums *sums
    slong needed         # values of each transform
    slong length         # a power of two
    Residues *values     # of each factor, `length` apart
    Residues *twiddles

# The factors, or the sums, first, ..., stop - 1.
ctypedef struct Share:
    const Plan *plan
    slong first
    slong stop
    Residues *scratch


cdef fill_tables():
    for lane, p in enumerate(PRIMES):
        cofactor = prod(PRIMES) // p
        for k in range(3):
            digits = cofactor >> HALF_DIGIT * k
            cofactors[k][lane] = digits if k == 2 else digits % (<slong>1 << HALF_DIGIT)
        nonsquare = 2
        while pow(nonsquare, p // 2, p) == 1:
            nonsquare += 1
        root, scale = pow(nonsquare, p >> MAX_LEVELS, p), pow(cofactor << MAX_LEVELS, -1, p)
        for k in range(MAX_LEVELS, -1, -1):
            (<double *>&roots[k])[<int>lane] = (root + p // 2) % p - p // 2
            (<double *>&scales[k])[<int>lane] = (scale + p // 2) % p - p // 2
            root, scale = root * root % p, 2 * scale % p


cdef bint transforms_pay(slong left_bits, slong right_bits, double reuse) noexcept nogil:
    """For factors of these lengths, with `reuse` products for every three transforms."""
    cdef slong short = min(left_bits, right_bits)
    return short * reuse * reuse > PAYING_BITS and short > 2000 and transforms_are_fast()


cdef inline slong digits_of(const fmpz *integer) noexcept nogil:
    """With room for the sign."""
    return c.fmpz_bits(integer) // (8 * DIGIT_BYTES) + 1


cdef inline bint vanishes(const Sums *sums, Term term) noexcept nogil:
    return sums.factors[term.left] == 0 or sums.factors[term.right] == 0


cdef Residues *allocate(slong count) noexcept nogil:
    cdef void *memory
    return NULL if posix_memalign(&memory, 64, count * sizeof(Residues)) else <Residues *>memory


cdef bint is_shared(void (*task)(void *) noexcept nogil, const Share *share) noexcept nogil:
    """Run the task on both halves of the share at once, if a thread and its memory can be had."""
    cdef Share low = share[0], high = share[0]
    if share.stop - share.first < 2 or share.plan.needed < PARALLEL or not thread_is_spare():
        return False
    if share.scratch != NULL:
        high.scratch = allocate(share.plan.length)
        if high.scratch == NULL:
            return False
    low.stop = high.first = (share.first + share.stop) // 2
    run_both(task, &low, &high, True)
    free(high.scratch)
    return True


cdef void transform_factors(void *argument) noexcept nogil:
    cdef const Share *share = <Share *>argument
    cdef const Plan *plan = share.plan
    cdef slong i, digits
    if is_shared(transform_factors, share):
        return
    for i in range(share.first, share.stop):
        factor, values = plan.sums.factors + i, plan.values + i * plan.length
        if factor[0] != 0 and not cancelled():
            digits = digits_of(factor)
            c.fmpz_get_signed_ui_array(<ulong *>values, digits * DIGIT_BYTES // 8 + 1, factor)
            integer_to_values(values, digits, plan.needed, plan.length, plan.twiddles)


cdef void gather_sums(void *argument) noexcept nogil:
    cdef const Share *share = <Share *>argument
    cdef const Plan *plan = share.plan
    cdef const Sums *sums = plan.sums
    cdef slong i, k, limbs
    cdef bint started
    if is_shared(gather_sums, share):
        return
    for i in range(share.first, share.stop):
        started = False
        for k in range(i * sums.width, (i + 1) * sums.width):
            if not (vanishes(sums, sums.terms[k]) or cancelled()):
                left = plan.values + sums.terms[k].left * plan.length
                right = plan.values + sums.terms[k].right * plan.length
                multiply_values(share.scratch, left, right, plan.needed, started)
                started = True
        if started:
            limbs = values_to_integer(share.scratch, plan.needed, plan.length, plan.twiddles)
            c.fmpz_set_signed_ui_array(sums.out + i, <ulong *>share.scratch, limbs)
        else:
            c.fmpz_set_si(sums.out + i, 0)


cdef bint add_up_by_transforms(const Sums *sums) noexcept nogil:
    """Returns False, having done nothing, if the numbers are too long for it."""
    cdef slong k, left, right, short = 0
    cdef Plan plan = Plan(sums, 2, 2, NULL, NULL)
    cdef fenv_t environment
    for k in range(sums.factor_count):
        plan.needed = max(plan.needed, digits_of(sums.factors + k))
    for k in range(sums.count * sums.width):
        left = digits_of(sums.factors + sums.terms[k].left)
        right = digits_of(sums.factors + sums.terms[k].right)
        plan.needed, short = max(plan.needed, left + right - 1), max(short, min(left, right))
    if plan.needed > 1 << MAX_LEVELS or short * sums.width > MAX_PRODUCTS:
        return False
    plan.needed += -plan.needed & 15  # a ragged end costs more than it saves
    while plan.length < plan.needed:
        plan.length *= 2
    cdef slong room = (sums.factor_count + 1) * plan.length + plan.length // 2
    plan.values = allocate(room) if room <= MAX_VALUES else NULL
    if plan.values == NULL:
        return False
    cdef Share factors = Share(&plan, 0, sums.factor_count, NULL)
    cdef Share outputs = Share(&plan, 0, sums.count, plan.values + sums.factor_count * plan.length)
    plan.twiddles = outputs.scratch + plan.length
    fegetenv(&environment)
    fesetenv(FE_DFL_ENV)  # rounding to nearest, which new threads inherit
    fill_twiddles(plan.twiddles, plan.length)
    transform_factors(&factors)
    gather_sums(&outputs)
    fesetenv(&environment)
    free(plan.values)
    return True


cdef void add_up(const Sums *sums) noexcept nogil:
    cdef slong i, k
    if transforms_are_fast() and add_up_by_transforms(sums):
        return
    for i in range(sums.count):
        c.fmpz_set_si(sums.out + i, 0)
        for k in range(i * sums.width, (i + 1) * sums.width):
            if not cancelled():
                c.fmpz_addmul(
                    sums.out + i,
                    sums.factors + sums.terms[k].left,
                    sums.factors + sums.terms[k].right,
                )


def sum_of_products(list factors not None, list pairs not None):
    """The sum of factors[i] * factors[j] over the pairs (i, j)."""
    if not all(0 <= index < len(factors) for pair in pairs for index in pair):
        raise ValueError("a pair names no factor")
    cdef Integers numbers = Integers([factors], len(factors))
    cdef Integers indices = Integers([list(pair) for pair in pairs], 2)
    total = c.new_fmpz()
    cdef Sums sums = Sums(
        c.fmpz_of(total), 1, numbers.entries, numbers.length, <Term *>indices.entries, indices.rows
    )
    with nogil:
        add_up(&sums)
    checkpoint()
    return total


fill_tables()
