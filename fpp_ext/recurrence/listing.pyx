"""Every term of a recurrence, one after another."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdlib cimport free, malloc

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpq, fmpz, slong, ulong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.recurrence.integers cimport Integers
from ladderfpp._kernels.recurrence.leaves cimport evaluate_at

cdef extern from "exact_division.h" nogil:
    enum: FACTOR_BITS
    ctypedef struct Multiple:
        const ulong *limbs
        slong size
        slong factor
    int divide_sum(ulong *, slong, Multiple, Multiple, ulong)
    int trailing_zeros "__builtin_ctzl"(slong)

cdef extern from "<sys/mman.h>" nogil:
    """
    #ifndef MADV_HUGEPAGE
    #define MADV_HUGEPAGE MADV_NORMAL
    #endif
    """
    enum: MADV_HUGEPAGE
    int madvise(void *, size_t, int)

cdef enum:
    HUGE_PAGE = 1 << 21
    HEAP_STRIDE = 4 * HUGE_PAGE


# The limbs of an fmpz, through the GMP integer behind it.
cdef size_t (*mpz_size)(const void *) noexcept nogil
cdef const ulong *(*mpz_limbs_read)(const void *) noexcept nogil
cdef ulong *(*mpz_limbs_write)(void *, slong) noexcept nogil
cdef void (*mpz_limbs_finish)(void *, slong) noexcept nogil
(<void **>&mpz_size)[0] = c.symbol("__gmpz_size")
(<void **>&mpz_limbs_read)[0] = c.symbol("__gmpz_limbs_read")
(<void **>&mpz_limbs_write)[0] = c.symbol("__gmpz_limbs_write")
(<void **>&mpz_limbs_finish)[0] = c.symbol("__gmpz_limbs_finish")


cdef void grow_heap() noexcept nogil:
    """Hint that malloc's next stretch should get huge pages: faults are half of a long list's time.

    The block is freed at once, and the next terms take its place.
    """
    cdef char *block = <char *>malloc(HEAP_STRIDE + HUGE_PAGE)
    if block != NULL:
        madvise(block + -<size_t>block % HUGE_PAGE, HEAP_STRIDE, MADV_HUGEPAGE)
    free(block)


cdef inline bint is_factor(fmpz x) noexcept nogil:
    return -(1LL << FACTOR_BITS) < x < 1LL << FACTOR_BITS


cdef inline Multiple multiple(fmpz *integer, slong factor, ulong *word) noexcept nogil:
    """The word holds the limb of a short integer."""
    if c.fmpz_is_word(integer[0]):
        word[0] = abs(integer[0])
        return Multiple(word, 1, -factor if integer[0] < 0 else factor)
    cdef const void *limbs = c._fmpz_promote(integer)
    return Multiple(mpz_limbs_read(limbs), mpz_size(limbs), factor * c.fmpz_sgn(integer))


cdef bint divide_exactly(fmpz *out, Multiple x, Multiple y, slong divisor) noexcept nogil:
    """Set out to (x + y) / divisor if that is an integer. This is quicker than a remainder."""
    cdef slong size = max(x.size, y.size) + 1, twos = trailing_zeros(divisor)
    cdef void *quotient = c._fmpz_promote(out)
    cdef ulong *limbs = mpz_limbs_write(quotient, size)
    cdef int sign = divide_sum(limbs, size, x, y, abs(divisor) >> twos)
    if limbs[0] % (<ulong>1 << twos):
        sign = 0
    mpz_limbs_finish(quotient, size * (sign if divisor > 0 else -sign))
    c._fmpz_demote_val(out)
    if twos:
        c.fmpz_tdiv_q_2exp(out, out, twos)
    return sign != 0


cdef bint next_integer(fmpq **term, const fmpz *values, slong order, fmpz *rest) noexcept nogil:
    """`next_term`, if all these terms are integers and c_0(n) is a word."""
    cdef ulong first_word, second_word
    cdef slong i, direct = 0
    cdef Multiple x = Multiple(NULL, 0, 0), y = x
    for i in range(1, order + 1):
        if term[-i].den != 1:
            return False
    if not c.fmpz_is_word(values[0]):
        return False
    cdef fmpz *total = &term[0].num if values[0] == 1 else rest
    # The division takes up two multiples on its way. One of them may be the sum of all the others.
    if values[0] != 1 and is_factor(values[1]):
        direct = 2 if order == 2 and is_factor(values[2]) and values[3] == 0 else 1
        x = multiple(&(term - 1)[0].num, values[1], &first_word)
    if direct == 2:
        y = multiple(&(term - 2)[0].num, values[2], &second_word)
    else:
        c.fmpz_set(total, values + order + 1)
        for i in range(direct + 1, order + 1):
            c.fmpz_addmul(total, &term[-i].num, values + i)
        y = multiple(total, 1, &second_word)
    return values[0] == 1 or divide_exactly(&term[0].num, x, y, values[0])


cdef void add_unreduced(fmpq *total, const fmpq *x, const fmpz *factor, fmpq *spare) noexcept nogil:
    """total += factor * x, over the least common denominator."""
    c.fmpz_gcd(&spare.den, &total.den, &x.den)
    c.fmpz_divexact(&spare.num, &total.den, &spare.den)
    c.fmpz_divexact(&spare.den, &x.den, &spare.den)
    c.fmpz_mul(&spare.num, &spare.num, factor)
    c.fmpz_mul(&total.num, &total.num, &spare.den)
    c.fmpz_addmul(&total.num, &x.num, &spare.num)
    c.fmpz_mul(&total.den, &total.den, &spare.den)


cdef void next_over_base(
    fmpq **term, const fmpz *values, slong order, const fmpz *base, fmpq *spare
) noexcept nogil:
    """`next_term` with no long gcd, if c_0 > 0 and each prime of a denominator divides the base."""
    cdef fmpq *total = term[0]
    cdef fmpz *common = &spare.num
    cdef slong i, rounds = 0
    c.fmpz_set(&total.num, values + order + 1)
    for i in range(1, order + 1):
        if values[i] != 0 and not cancelled():
            add_unreduced(total, term[-i], values + i, spare)
    c.fmpz_mul(&total.den, &total.den, values)
    while not cancelled():
        rounds += 1
        c.fmpz_gcd(common, &total.num, base if rounds < 8 else &total.den)
        c.fmpz_gcd(common, common, &total.den)
        if common[0] == 1:
            break
        c.fmpz_divexact(&total.num, &total.num, common)
        c.fmpz_divexact(&total.den, &total.den, common)


cdef void next_term(
    fmpq **term, const fmpz *values, slong order, fmpq *total, fmpq *product
) noexcept nogil:
    """Set term[0] from those before it. The values are c_0(n), ..., c_k(n) and g(n)."""
    cdef slong i
    c.fmpz_set(&total.num, values + order + 1)
    c.fmpz_set_si(&total.den, 1)
    for i in range(1, order + 1):
        if values[i] != 0 and not cancelled():
            c.fmpq_mul_fmpz(product, term[-i], values + i)
            c.fmpq_add(total, total, product)
    c.fmpq_div_fmpz(term[0], total, values)


def extend_terms(
    list terms not None, Integers polynomials not None, base, slong first, slong count, bint whole
):
    """Append x[first], x[first + 1], ... to terms that end with x[first - 1].

    The polynomials are c_0, ..., c_k and g of leaves.pxd. The base is that of `next_over_base`, or
    None. If the terms are taken to be `whole`, the first that is not is the last.
    """
    cdef slong i, unhinted = 0, known = len(terms), order = polynomials.rows - 2
    if not 0 < order <= known or count < 0:
        raise ValueError("the terms do not fit the polynomials")
    cdef const fmpz *primes = NULL if base is None else c.fmpz_of(base)
    cdef Integers scratch = Integers([[1, 1, 1, 1]], order + 6)
    cdef fmpq *ratios = <fmpq *>scratch.entries
    cdef fmpz *values = scratch.entries + 4
    cdef fmpq **pointers = <fmpq **>PyMem_Malloc((order + count) * sizeof(fmpq *))
    if pointers == NULL:
        raise MemoryError
    try:
        for _ in range(count):
            terms.append(c.new_fmpq())
        for i in range(order + count):
            pointers[i] = c.fmpq_of(terms[known - order + i])
        with nogil:
            for i in range(count):
                evaluate_at(values, polynomials.entries, order + 2, polynomials.length, first + i)
                if values[0] == 0:
                    raise ZeroDivisionError
                if cancelled():
                    break
                unhinted += c.fmpz_bits(&pointers[order + i - 1].num) // 8
                if unhinted > HEAP_STRIDE // 2:
                    unhinted = 0
                    grow_heap()
                if next_integer(pointers + order + i, values, order, scratch.entries):
                    continue
                if primes == NULL:
                    next_term(pointers + order + i, values, order, ratios, ratios + 1)
                else:
                    next_over_base(pointers + order + i, values, order, primes, ratios)
                if whole and pointers[order + i].den != 1:
                    count = i + 1
                    break
    finally:
        PyMem_Free(pointers)
    checkpoint()
    del terms[known + count:]
