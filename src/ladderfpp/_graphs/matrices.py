"""From the matrices of the usual libraries to lists of exact entries, matched by their labels."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from ladderfpp._arguments.rates import Rate, Span, public
from ladderfpp._graphs.edges import Edges, heading, is_nx, total
from ladderfpp._graphs.entries import columns_of, in_order, is_blank, is_masked, listed, one_rate
from ladderfpp._graphs.networks import network_rows, shown
from ladderfpp._laws import Law, read_law
from ladderfpp._numbers import describe, exact
from ladderfpp.checker import MAX_WIDTH

Cells: TypeAlias = list[list[Any]]
Labels: TypeAlias = tuple[Hashable, ...]

MAX_STORED = 10**5  # entries of a sparse matrix, with its duplicates
_OF_EDGES = ({"source", "target"}, {"from", "to"}, {"weight"}, {"rate"}, {"dx"})


class Matrix(NamedTuple):
    """A square matrix. An axis with no labels has ()."""

    name: str
    cells: Cells
    rows: Labels = ()
    columns: Labels = ()

    def place(self, i: int, j: int) -> str:
        row, column = (shown(x[k]) if x else k for x, k in ((self.rows, i), (self.columns, j)))
        return f"{self.name}[{row}][{column}]"

    def converted(self, convert: Callable[[Any, str], Any]) -> "Matrix":
        size = range(len(self.cells))
        cells = [[convert(self.cells[i][j], self.place(i, j)) for j in size] for i in size]
        return self._replace(cells=cells)

    def arranged(self, order: Labels, unlabelled: Labels) -> "Matrix":
        """An axis with no labels is taken to have those of `unlabelled`."""
        axes = self.rows or unlabelled, self.columns or unlabelled
        down, along = ([axis.index(x) for x in order] for axis in axes)
        return Matrix(self.name, [[self.cells[i][j] for j in along] for i in down], order, order)


def is_matrix(value: Any) -> bool:
    """As against a law, or a list of samples."""
    if isinstance(value, list | tuple):
        return any(isinstance(row, list | tuple) or getattr(row, "ndim", 0) for row in value[:1])
    shape = getattr(value, "shape", None)
    return isinstance(shape, tuple) and len(shape) > 1


def read_rates(matrix: Any, name: str, *, infinite: bool = False) -> Matrix:
    def convert(value: Any, place: str) -> Rate:
        if type(value).__name__ in ("bool", "bool_"):
            return fmpq(int(value))
        if is_masked(value):
            return fmpq(0)
        try:
            return one_rate(value, place, infinite)
        except (TypeError, ValueError) as error:
            advice = "; for no edge write 0, as .fillna(0) does" if is_blank(value) else ""
            raise type(error)(f"{error}{advice}") from None

    return _read(matrix, name).converted(convert)


def read_laws(matrix: Any, name: str) -> Matrix:
    def convert(value: Any, place: str) -> Law | None:
        return None if is_blank(value) else read_law(value, place)

    if hasattr(matrix, "tocoo"):
        raise TypeError(f"{name} must be a law or a dense matrix of laws, not {describe(matrix)}")
    return _read(matrix, name).converted(convert)


def of_edges(edges: Edges, forward: int) -> tuple[Cells, Cells] | None:
    """The rates and laws of the edges within a column, or of the others, if matrices hold them."""
    size = range(edges.sites)
    rates: Cells = [[fmpq(0) for _ in size] for _ in size]
    laws: Cells = [[None for _ in size] for _ in size]
    for source, target, (offset,), rate, law in edges.given:
        if bool(offset) == forward:
            if offset > 1 or rates[source][target]:
                return None
            for i, j in [(source, target), (target, source)][: 2 - forward]:
                rates[i][j], laws[i][j] = rate, law
    return rates, laws


def aligned(matrices: list[Matrix]) -> list[Matrix]:
    """The matrices with one order for all their rows and columns."""
    first, width = matrices[0].name, len(matrices[0].cells)
    for name, cells, _, _ in matrices:
        if len(cells) != width:
            raise ValueError(
                f"{first} and {name} must have the same shape, not {width} by {width} and "
                f"{len(cells)} by {len(cells)}"
            )
    matrices = _with_common_labels(matrices)
    orders = list(dict.fromkeys(axis for m in matrices for axis in (m.rows, m.columns) if axis))
    if not orders:
        return matrices
    order = orders[0] if len(orders) == 1 else tuple(in_order(orders[0]))
    for matrix in matrices:
        if any(matrix.arranged(order, x) != matrix.arranged(order, orders[0]) for x in orders):
            raise ValueError(
                f"the rows of {matrix.name} have no labels, and could be in the order "
                f"{_listing(orders[0])} or {_listing(orders[1])}; label both of its axes, as in "
                "pandas.DataFrame(array, index=labels, columns=labels)"
            )
    return [matrix.arranged(order, orders[0]) for matrix in matrices]


def laws_of_edges(rates: Matrix, laws: Matrix, *, loops: bool) -> Matrix:
    """With None where no edge is. `loops` says that the diagonal holds none."""
    size = range(len(rates.cells))
    cells: Cells = [[None for _ in size] for _ in size]
    for i, j in ((i, j) for i in size for j in size if rates.cells[i][j] and (i != j or not loops)):
        if laws.cells[i][j] is None:
            raise ValueError(f"{laws.place(i, j)} is empty, but {rates.place(i, j)} is not 0")
        cells[i][j] = laws.cells[i][j]
    return laws._replace(cells=cells)


def require_symmetric(matrix: Matrix) -> None:
    for i, row in enumerate(matrix.cells):
        for j in range(i):
            if row[j] != matrix.cells[j][i]:
                raise ValueError(
                    f"{matrix.name} must be symmetric, but {matrix.place(j, i)} is "
                    f"{_entry(matrix.cells[j][i])} and {matrix.place(i, j)} is {_entry(row[j])}"
                )


def _read(matrix: Any, name: str) -> Matrix:
    if is_nx(matrix):
        return _of_network(matrix, name)
    _refuse_edges(matrix, name)
    shape = getattr(matrix, "shape", None)
    if isinstance(shape, tuple) and len(shape) != 2:
        raise ValueError(f"{name} must be a square matrix, not an array of shape {shape}")
    if isinstance(shape, tuple) and not 0 < min(shape) <= max(shape) <= MAX_WIDTH:
        raise ValueError(f"the width must be from 1 to {MAX_WIDTH}, but {name} has shape {shape}")
    if hasattr(matrix, "dims") and hasattr(matrix, "to_pandas"):  # xarray
        matrix = matrix.to_pandas()
    if columns := columns_of(matrix):
        labels, cells = zip(*columns, strict=True)
        if len(labels) != len(cells[0]):
            raise ValueError(
                f"{name} must be square, but it has shape {shape}; make a column of labels the "
                "index, or fill gaps with .reindex(index=labels, columns=labels, fill_value=0)"
            )
        square = _square(list(zip(*cells, strict=True)), name)
        return Matrix(name, square, tuple(getattr(matrix, "index", ())), labels)
    if hasattr(matrix, "tocoo"):
        matrix = _of_sparse(matrix.tocoo(), name)
    if getattr(getattr(matrix, "dtype", None), "kind", "") in ("m", "M"):
        raise TypeError(f"{name} must hold numbers, not dates or durations")
    for conversion in "toarray", "to_numpy", "tolist":
        if hasattr(matrix, conversion) and not hasattr(matrix, "mask"):
            matrix = getattr(matrix, conversion)()
    rows = listed(matrix, name, "a list of rows")
    return _of_series(rows, Matrix(name, _square(rows, name)))


def _square(rows: Sequence[Any], name: str) -> Cells:
    if not 0 < len(rows) <= MAX_WIDTH:
        raise ValueError(
            f"the width must be from 1 to {MAX_WIDTH}, but {name} has {len(rows)} rows"
        )
    rows = [listed(row, f"{name}[{i}]", "a list of entries") for i, row in enumerate(rows)]
    for i, row in enumerate(rows):
        if len(row) != len(rows):
            raise ValueError(
                f"{name} must be square, but it has {len(rows)} rows, and {name}[{i}] has "
                f"{len(row)} entries; for a list of edges, use PeriodicGraph.from_edges"
            )
    return list(map(list, rows))


def _refuse_edges(frame: Any, name: str) -> None:
    """A frame of edges can happen to be square."""
    labels = getattr(frame, "column_names", None) if hasattr(frame, "to_pydict") else None
    if hasattr(frame, "iterrows") or hasattr(frame, "get_columns"):
        labels = frame.columns
    if labels is not None:
        headings = set(map(heading, labels[:100]))
        headings -= set(map(heading, getattr(frame, "index", ())[:100]))
        if any(names <= headings for names in _OF_EDGES):
            raise ValueError(
                f"{name} is a table of edges, not a matrix; use PeriodicGraph.from_edges, with the "
                "columns source, target, dx and rate"
            )


def _of_sparse(matrix: Any, name: str) -> Cells:
    """SciPy would add duplicates in the matrix's own type, which overflows or rounds."""
    if len(matrix.data) > MAX_STORED:
        raise ValueError(f"{name} stores more than {MAX_STORED:,} entries, which is the limit")
    cells: Cells = [[fmpq(0)] * matrix.shape[1] for _ in range(matrix.shape[0])]
    stored = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    for (i, j, value), count in Counter(stored).items():
        term = exact(int(value) if isinstance(value, bool) else value, f"{name}[{i}][{j}]") * count
        infinite = [x for x in (cells[i][j], term) if isinstance(x, float)]
        cells[i][j] = sum(infinite) if infinite else cells[i][j] + term
    return cells


def _of_series(rows: Sequence[Any], matrix: Matrix) -> Matrix:
    """Rows that are pandas Series have labels of their own, and may have names."""
    axes = [tuple(row.keys()) for row in rows if hasattr(row, "keys")]
    if not axes:
        return matrix
    names = tuple(getattr(row, "name", None) for row in rows)
    named = None not in names and len(set(names)) == len(names)
    if len(set(axes)) == 1:
        return matrix._replace(rows=names if named else (), columns=axes[0])
    if not named or any(Counter(axis) != Counter(names) for axis in axes):
        raise ValueError(
            f"the rows of {matrix.name} are Series whose labels differ, or differ in order; name "
            f"the rows, as in pandas.DataFrame({matrix.name}, index=labels)"
        )
    pairs = zip(matrix.cells, axes, strict=True)
    cells = [[row[axis.index(label)] for label in names] for row, axis in pairs]
    return Matrix(matrix.name, cells, names, names)


def _of_network(graph: Any, name: str) -> Matrix:
    """Its nodes are labels. They have two natural orders, so each axis takes one of them."""
    if not 0 < len(graph) <= MAX_WIDTH:
        raise ValueError(
            f"the width must be from 1 to {MAX_WIDTH}, but {name} has {len(graph)} nodes"
        )
    edges = network_rows(graph, "rate") if name == "within" else []
    if name != "within" or any(edge.time is not None for edge in edges):
        raise TypeError(
            f"{name} is a NetworkX graph; use PeriodicGraph.from_networkx for that graph times the "
            f"line, or pass networkx.to_pandas_adjacency({name}, weight='rate')"
        )
    rows, columns = tuple(graph), tuple(in_order(graph))
    parallel: Cells = [[[] for _ in columns] for _ in rows]
    for place, u, v, _, rate, _ in edges:
        for i, j in {(rows.index(x), columns.index(y)) for x, y in ((u, v), (v, u))}:
            parallel[i][j].append(one_rate(rate, f"the rate in {place}", True))
    return Matrix(name, [list(map(total, row)) for row in parallel], rows, columns)


def _with_common_labels(matrices: list[Matrix]) -> list[Matrix]:
    """A CSV file makes text of some labels, and pandas numbers an axis that has none."""
    axes = {(m.name, side): axis for m in matrices for side, axis in enumerate(m[2:]) if axis}
    sides = [f"the {('rows', 'columns')[side]} of {name}" for name, side in axes]
    for side, axis in zip(sides, axes.values(), strict=True):
        for label in (label for label, count in Counter(axis).items() if count > 1):
            raise ValueError(
                f"{side} have the label {shown(label)} twice; rename one, or match by position "
                "with .to_numpy()"
            )
    numbered = tuple(range(len(matrices[0].cells)))
    texts = {key: tuple(map(str, axis)) for key, axis in axes.items()}
    named = [key for key, axis in axes.items() if axis != numbered]
    for found in axes, texts, {k: axes[k] for k in named}, {k: texts[k] for k in named}:
        sets = set(map(frozenset, found.values()))
        if len(sets) <= 1 and all(len(labels) == len(numbered) for labels in sets):
            return [
                m._replace(rows=found.get((m.name, 0), ()), columns=found.get((m.name, 1), ()))
                for m in matrices
            ]
    (one, labels), *rest = (x for x in zip(sides, axes.values(), strict=True) if x[1] != numbered)
    other, others = next(x for x in rest if set(x[1]) != set(labels))
    raise ValueError(
        f"{one} have the labels {_listing(labels)}, but {other} have {_listing(others)}; use "
        ".reindex(index=labels, columns=labels, fill_value=0), or match by position with "
        ".to_numpy()"
    )


def _listing(labels: Labels) -> str:
    return f"[{', '.join(map(shown, labels))}]"


def _entry(value: Any) -> str:
    if isinstance(value, Law):
        return str(value)
    return f"{public(value):.17}" if isinstance(value, Span) else describe(public(value))
