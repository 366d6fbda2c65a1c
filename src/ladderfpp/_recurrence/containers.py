"""Which objects are plain lists. Polynomials, series and tables iterate too, each in its way."""

from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any

from flint import arb_mat, fmpq_mat, fmpz_mat

from ladderfpp._numbers import describe


def entries(values: Any, name: str, most: int, *, nested: bool = False) -> list[Any]:
    """The entries of a list, which are numbers unless it is `nested`."""
    if not is_list(values, nested):
        kind = "polynomials, one for each earlier term" if nested else "numbers"
        raise TypeError(f"{name} must be a list of {kind}, not {describe_shape(values)}")
    found = list(islice(values, most + 1))
    if len(found) > most:
        raise ValueError(f"{name} is too long: it may have at most {most:,} entries")
    return found


def describe_shape(value: Any) -> str:
    shape = getattr(value, "shape", None)
    return describe(value) + (f" and shape {shape}" if isinstance(shape, tuple) and shape else "")


def is_list(values: Any, nested: bool = False) -> bool:
    if type(values) in (list, tuple, int):
        return type(values) is not int
    if isinstance(values, str | bytes | bytearray | Mapping | Set) or callable(values):
        return False
    if isinstance(values, memoryview):
        return values.ndim == 1 and values.format not in "Bbc"  # a view of bytes is bytes
    if isinstance(values, Sequence):
        return True
    if getattr(values, "is_Indexed", False) is True:  # SymPy's a[n], whose shape raises
        return False
    if isinstance(values, fmpz_mat | fmpq_mat | arb_mat):
        shape = values.nrows(), values.ncols()
    elif hasattr(values, "rows") and hasattr(values, "cols"):  # SymPy's and mpmath's matrices
        shape = values.rows, values.cols
    elif hasattr(values, "shape") and hasattr(values, "__iter__"):
        # An array iterates over its rows, but a table over the names of its columns.
        by_rows = nested and not hasattr(values, "columns") and not hasattr(values, "nnz")
        return len(values.shape) == 1 or (len(values.shape) == 2 and by_rows and not _flat(values))
    else:
        # Whatever can be subtracted is mathematics, and its entries mean what its library says.
        plain = not hasattr(values, "__sub__") and not hasattr(values, "keys")
        return plain and isinstance(values, Iterable)
    # These matrices iterate over all entries. One row might be one polynomial, or several numbers.
    return shape[1] == 1 or (shape[0] == 1 and not nested)


def _flat(array: Any) -> bool:
    """Whether the entries of a two-dimensional array are something other than its rows."""
    return any(len(getattr(row, "shape", ())) != 1 for row in islice(array, 1))
