"""Binary splitting: a long run of steps of a recurrence, applied to a few columns.

Entries are balls. They stay exact until they outgrow the precision, so the same tree gives exact
terms (at ARF_PREC_EXACT) and enclosures whose cost is set by the precision. Nodes on the edge of
the tree where the run starts hold only those columns, and the others a square matrix.
"""

from libc.math cimport log2

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint, run_both
from ladderfpp._kernels.recurrence.integers cimport Integers
from ladderfpp._kernels.recurrence.leaves cimport Steps, sweep, sweep_in_balls
from ladderfpp._kernels.recurrence.matrices cimport multiply_matrices

cdef enum:
    SHORT_LEAF = 1600    # bits
    LONG_LEAF = 4500
    PARALLEL = 50_000    # bits of work that pay for starting a thread

EXACT = c.ARF_PREC_EXACT

ctypedef struct Tree:
    const Steps *steps
    const fmpz *radii    # of the polynomials' coefficients; NULL if they are exact
    slong rows           # see leaves.pxd
    const fmpz *start    # what the steps act on, row-major
    slong columns
    slong prec
    double step_bits     # estimates, which only shape the tree
    double start_bits

ctypedef struct Node:
    arb_ptr out          # row-major
    const Tree *tree
    bint square          # whether the steps act on the identity matrix instead of the start
    slong first
    slong stop


cdef void evaluate_leaf(const Node *node, slong columns) noexcept nogil:
    cdef const Tree *tree = node.tree
    cdef slong i, size = tree.rows * columns
    cdef fmpz *state = c._fmpz_vec_init(size)
    if node.square:
        for i in range(columns):
            state[i * (columns + 1)] = 1
    else:
        for i in range(size):
            c.fmpz_set(state + i, tree.start + i)
    if tree.radii == NULL:
        sweep(state, tree.rows, columns, tree.steps, node.first, node.stop)
    for i in range(size):
        c.arb_set_round_fmpz(node.out + i, state + i, tree.prec)
    c._fmpz_vec_clear(state, size)
    if tree.radii != NULL:
        sweep_in_balls(node.out, columns, tree.steps, tree.radii, node.first, node.stop, tree.prec)


cpdef slong leaf_bits(slong prec) noexcept nogil:
    """In each entry of a square leaf. Where the nodes above are rounded, they take over sooner."""
    return max(SHORT_LEAF, min(prec, LONG_LEAF))


cpdef bint stepping_pays(
    slong order, slong count, double step_bits, double start_bits, slong prec
) noexcept nogil:
    """Whether steps on a column cost less one by one than through products of order**3 terms."""
    cdef double bits = start_bits + count * step_bits
    if count <= order * order or bits <= leaf_bits(prec) * order:
        return True
    if order <= 4 or bits > prec:
        return False
    return bits / step_bits + bits / 64 <= 16 * order * (order + 25)


cdef bint is_leaf(const Node *node) noexcept nogil:
    cdef const Tree *tree = node.tree
    cdef slong order = tree.steps.order, count = node.stop - node.first
    if tree.radii != NULL:  # balls lose bits at every step, but in a tree at every level
        return count <= max(order, 2)
    if node.square:
        return count <= 2 * order or count * tree.step_bits <= leaf_bits(tree.prec)
    return stepping_pays(order, count, tree.step_bits, tree.start_bits, tree.prec)


cdef void evaluate(void *argument) noexcept nogil:
    cdef Node *node = <Node *>argument
    cdef const Tree *tree = node.tree
    cdef slong rows = tree.rows, columns = rows if node.square else tree.columns
    cdef double lead = 0 if node.square else tree.start_bits / tree.step_bits  # in steps
    cdef slong count = node.stop - node.first
    cdef slong middle = node.first + (count - <slong>min(lead, count)) // 2
    if is_leaf(node):
        evaluate_leaf(node, columns)
        return
    if cancelled():
        return
    cdef Node early = Node(c._arb_vec_init(rows * columns), tree, node.square, node.first, middle)
    cdef Node late = Node(c._arb_vec_init(rows * rows), tree, True, middle, node.stop)
    run_both(evaluate, &early, &late, (middle - node.first) * tree.step_bits > PARALLEL)
    multiply_matrices(node.out, late.out, early.out, rows, columns, tree.prec)
    c._arb_vec_clear(early.out, rows * columns)
    c._arb_vec_clear(late.out, rows * rows)


cdef void evaluate_root(arb_ptr out, Tree *tree, slong first, slong stop) noexcept nogil:
    cdef const Steps *steps = tree.steps
    cdef double index_bits = log2(max(abs(first), abs(stop)) + 1.0)
    cdef slong i
    for i in range((tree.rows + 1) * steps.length):
        if steps.polynomials[i] != 0:
            tree.step_bits = max(
                tree.step_bits, c.fmpz_bits(steps.polynomials + i) + i % steps.length * index_bits
            )
    for i in range(tree.rows * tree.columns):
        tree.start_bits = max(tree.start_bits, min(<slong>c.fmpz_bits(tree.start + i), tree.prec))
    cdef Node root = Node(out, tree, False, first, stop)
    evaluate(&root)


cdef void apply_steps(
    arb_ptr out, const Steps *steps, slong count, const fmpz *column, slong prec
) noexcept nogil:
    """Set out to steps 0, ..., count - 1 applied to the column."""
    cdef Tree tree = Tree(steps, NULL, steps.order, column, 1, prec, 1, 0)
    evaluate_root(out, &tree, 0, count)


def run_steps(
    Integers polynomials not None, Integers radii, Integers start not None, slong first, slong stop,
    slong prec,
):
    """The rows of `start` after steps first, ..., stop - 1, as lists of balls.

    The polynomials are c_0, ..., c_k and g of leaves.pxd. Radii, unless None, have their shape.
    """
    cdef slong i, rows = start.rows, columns = start.length
    cdef Steps steps = Steps(polynomials.rows - 2, polynomials.length, polynomials.entries)
    cdef Tree tree = Tree(&steps, NULL, rows, start.entries, columns, prec, 1, 0)
    if radii is not None:
        if (radii.rows, radii.length, rows) != (polynomials.rows, steps.length, steps.order + 1):
            raise ValueError("the radii do not fit the steps")
        tree.radii = radii.entries
    if not 0 < steps.order <= rows <= steps.order + 1 or first > stop:
        raise ValueError("the steps do not fit the matrix")
    balls = [new_ball(prec) for _ in range(rows * columns)]
    cdef arb_ptr out = c._arb_vec_init(rows * columns)
    with nogil:
        evaluate_root(out, &tree, first, stop)
    for i in range(rows * columns):
        c.arb_swap((<Ball>balls[i]).value, out + i)
    c._arb_vec_clear(out, rows * columns)
    checkpoint()
    return [balls[i * columns:(i + 1) * columns] for i in range(rows)]
