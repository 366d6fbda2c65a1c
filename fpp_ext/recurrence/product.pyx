"""Binary splitting: a long run of steps of a recurrence, applied to one column.

Entries are balls. They stay exact until they outgrow the precision, so the same tree gives exact
terms (at ARF_PREC_EXACT) and enclosures whose cost is set by the precision. Nodes on the edge of
the tree where the run starts hold a single column, and the others a square matrix.
"""

from libc.math cimport log2

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint, run_both, thread_is_spare
from ladderfpp._kernels.recurrence.leaves cimport Steps, sweep

cdef enum:
    LEAF = 3200          # bits in each entry of a square leaf
    STRASSEN = 8000      # bits from which a product costs more than several sums
    PARALLEL = 100_000   # bits of work that pay for starting a thread

LEAF_BITS = LEAF
EXACT = c.ARF_PREC_EXACT

ctypedef struct Node:
    arb_ptr out          # order rows, row-major
    const Steps *steps
    const fmpz *column   # what the steps act on; NULL for the identity matrix
    slong first
    slong stop
    double step_bits     # an estimate, which only shapes the tree
    slong prec

# The entries first, ..., stop - 1 of out = left * right.
ctypedef struct Entries:
    arb_ptr out
    arb_srcptr left
    arb_srcptr right
    slong order
    slong columns
    slong first
    slong stop
    slong prec
    bint worth_a_thread


cdef void multiply_2x2_exactly(arb_ptr out, arb_srcptr x, arb_srcptr y) noexcept nogil:
    """Seven products instead of eight, by Winograd's form of Strassen's method."""
    cdef slong exact = c.ARF_PREC_EXACT
    cdef arb_ptr s = c._arb_vec_init(3)
    cdef arb_ptr t = s + 1
    cdef arb_ptr shared = s + 2
    c.arb_mul(shared, x, y, exact)
    c.arb_mul(out, x + 1, y + 2, exact)
    c.arb_add(out, out, shared, exact)
    c.arb_add(s, x + 2, x + 3, exact)
    c.arb_sub(t, y + 1, y, exact)
    c.arb_mul(out + 3, s, t, exact)
    c.arb_sub(s, s, x, exact)
    c.arb_sub(t, y + 3, t, exact)
    c.arb_addmul(shared, s, t, exact)
    c.arb_add(out + 1, shared, out + 3, exact)
    c.arb_sub(s, x + 1, s, exact)
    c.arb_addmul(out + 1, s, y + 3, exact)
    c.arb_sub(t, y + 2, t, exact)
    c.arb_mul(out + 2, x + 3, t, exact)
    c.arb_sub(s, x, x + 2, exact)
    c.arb_sub(t, y + 3, y + 1, exact)
    c.arb_addmul(shared, s, t, exact)
    c.arb_add(out + 2, out + 2, shared, exact)
    c.arb_add(out + 3, out + 3, shared, exact)
    c._arb_vec_clear(s, 3)


cdef void multiply(void *argument) noexcept nogil:
    cdef Entries *work = <Entries *>argument
    cdef Entries low = work[0], high = work[0]
    cdef slong entry, k
    if work.worth_a_thread and work.stop - work.first > 1:
        low.stop = high.first = (work.first + work.stop) // 2
        run_both(multiply, &low, &high, True)
        return
    for entry in range(work.first, work.stop):
        c.arb_zero(work.out + entry)
        for k in range(work.order):
            if cancelled():
                return
            c.arb_addmul(
                work.out + entry,
                work.left + entry // work.columns * work.order + k,
                work.right + k * work.columns + entry % work.columns,
                work.prec,
            )


cdef void evaluate_leaf(const Node *node, slong columns) noexcept nogil:
    cdef slong i, order = node.steps.order
    cdef fmpz *state = c._fmpz_vec_init(order * columns)
    for i in range(order):
        if node.column != NULL:
            c.fmpz_set(state + i, node.column + i)
        else:
            c.fmpz_set_si(state + i * (order + 1), 1)
    sweep(state, columns, node.steps, node.first, node.stop)
    for i in range(order * columns):
        c.arb_set_round_fmpz(node.out + i, state + i, node.prec)
    c._fmpz_vec_clear(state, order * columns)


cdef bint is_leaf(const Node *node) noexcept nogil:
    """Whether the steps cost less one by one than through a product of order**3 operations."""
    cdef slong order = node.steps.order, count = node.stop - node.first
    if node.column != NULL:
        return count <= order * order or count * node.step_bits <= LEAF * order
    return count <= 2 * order or (node.steps.length > 1 and count * node.step_bits <= LEAF)


cdef void evaluate(void *argument) noexcept nogil:
    cdef Node *node = <Node *>argument
    cdef slong order = node.steps.order, count = node.stop - node.first
    cdef slong columns = order if node.column == NULL else 1
    cdef double bits = count * node.step_bits
    if is_leaf(node):
        evaluate_leaf(node, columns)
        return
    if cancelled():
        return

    # With constant coefficients, peel off single steps so that the rest is a square. A column is
    # still worth halving while its entries are growing.
    cdef bint constant = node.steps.length == 1 and (node.column == NULL or bits > node.prec)
    cdef bint twins = constant and node.column == NULL and count % 2 == 0
    cdef Node early = node[0], late = node[0]
    early.stop = late.first = node.first + (1 if constant and not twins else count // 2)
    late.column = NULL

    early.out = c._arb_vec_init(order * columns)
    if twins:
        evaluate(&early)
        late.out = early.out
    else:
        late.out = c._arb_vec_init(order * order)
        run_both(evaluate, &early, &late, bits > PARALLEL and not constant)
    cdef Entries entries = Entries(
        node.out, late.out, early.out, order, columns, 0, order * columns, node.prec,
        min(bits, node.prec) > PARALLEL and thread_is_spare(),
    )
    if columns != 2 or entries.worth_a_thread or not STRASSEN < bits < node.prec:
        multiply(&entries)
    elif not cancelled():
        multiply_2x2_exactly(node.out, late.out, early.out)
    c._arb_vec_clear(early.out, order * columns)
    if not twins:
        c._arb_vec_clear(late.out, order * order)


cdef void apply_steps(
    arb_ptr out, const Steps *steps, slong count, const fmpz *column, slong prec
) noexcept nogil:
    """Set out to steps 0, ..., count - 1 applied to the column."""
    cdef double step_bits = 1, index_bits = log2(count + 1.0)
    cdef slong i
    for i in range((steps.order + 1) * steps.length):
        if steps.polynomials[i] != 0:
            step_bits = max(
                step_bits, c.fmpz_bits(steps.polynomials + i) + i % steps.length * index_bits
            )
    cdef Node root = Node(out, steps, column, 0, count, step_bits, prec)
    evaluate(&root)


def newest_term(list polynomials, list column, slong count, slong prec):
    """The first entry of the integer column after count steps.

    The polynomials c_0, ..., c_k of leaves.pxd are lists of integers, all of one length.
    """
    cdef slong i, order = len(column), length = len(polynomials[0]) if polynomials else 0
    integers = [entry for polynomial in polynomials for entry in polynomial] + column
    cdef slong size = len(integers)
    if order < 1 or length < 1 or count < 0 or size != (order + 1) * length + order:
        raise ValueError("the polynomials do not fit the column")
    cdef Ball term = new_ball(prec)
    cdef fmpz *packed = c._fmpz_vec_init(size)
    cdef arb_ptr out = c._arb_vec_init(order)
    cdef Steps steps = Steps(order, length, packed)
    try:
        for i in range(size):
            c.set_integer(packed + i, integers[i])
        with nogil:
            apply_steps(out, &steps, count, packed + size - order, prec)
        c.arb_swap(term.value, out)
    finally:
        c._fmpz_vec_clear(packed, size)
        c._arb_vec_clear(out, order)
    checkpoint()
    return term
