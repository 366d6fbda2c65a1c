"""The single things that every reader meets: rates, offsets, laws, names and columns."""

import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ladderfpp._arguments.rates import Rate, rate
from ladderfpp._laws import EXPONENTIAL, Law, is_law, read_law
from ladderfpp._numbers import MAX_INDEX, describe, exact, integer

# Whatever the user passes as `times`; docs/own-graphs.md lists the kinds.
Times: TypeAlias = Any


def one_rate(value: Any, name: str, infinite: bool = False) -> Rate:
    try:
        return rate(value, name, infinite=infinite)
    except (TypeError, ValueError) as error:
        if is_law(value):
            raise TypeError(
                f"{name} must be a number, not a law; give the law as `times`, or as the edge's "
                "`time`"
            ) from None
        # The advice on arrays is for other models.
        raise type(error)(str(error).partition("; for an array")[0]) from None


def whole_number(value: Any, name: str) -> int:
    """Also 1.0 or '1', which is what a table makes of 1."""
    try:
        number = exact(value, name, 4096)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {describe(value)}") from None
    except ValueError:
        number = 0.5
    if isinstance(number, float) or number.q != 1:
        raise ValueError(f"{name} must be an integer, not {describe(value)}")
    return integer(number.p, name, -MAX_INDEX)


def by_kind(times: Times, kinds: Sequence[str]) -> dict[str, tuple[Any, str]]:
    """What `times` gives for each kind of edge, and what an error should call that."""
    if not isinstance(times, Mapping) or (times and not any(isinstance(k, str) for k in times)):
        return dict.fromkeys(
            kinds, (EXPONENTIAL if times is None else read_law(times, "times"), "")
        )
    for kind in times:
        if kind not in kinds:
            raise ValueError(
                f"times has the key {describe(kind)}, but the edges' kinds are {', '.join(kinds)}; "
                "for times and their weights, use Discrete({time: weight})"
            )
    return {kind: (times.get(kind), f"times[{kind!r}]") for kind in kinds}


def one_law(value: Any, name: str) -> Law:
    return EXPONENTIAL if value is None else read_law(value, name)


def laws_by_kind(times: Times, kinds: Sequence[str]) -> dict[str, Law]:
    return {kind: one_law(*given) for kind, given in by_kind(times, kinds).items()}


def common(laws: Iterable[Law | None]) -> Law | None:
    """The law that all edges share, if there is one. None stands where no edge is."""
    distinct = {law for law in laws if law is not None} or {EXPONENTIAL}
    return distinct.pop() if len(distinct) == 1 else None


def times_argument(times: Times) -> dict[str, Any]:
    """The default is left out, as it was before there were other laws."""
    return {} if times == EXPONENTIAL else {"times": times}


def in_order(names: Iterable[Hashable]) -> list[Hashable]:
    """The distinct names: sorted if they can be, and else as they first appear."""
    distinct: list[Any] = list(dict.fromkeys(names))
    try:
        return sorted(distinct)
    except (TypeError, ValueError):
        return distinct


def is_blank(value: Any) -> bool:
    """Whether a table has nothing there."""
    if isinstance(value, str):
        return not value.strip()
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return is_masked(value) or (hasattr(value, "is_integer") and bool(value != value))


def is_masked(value: Any) -> bool:
    return value is getattr(sys.modules.get("numpy.ma"), "masked", ...)


def listed(values: Any, name: str, kind: str) -> Sequence[Any]:
    """The entries of a sequence or of an array, each with its exact value."""
    if getattr(values, "ndim", 0) and hasattr(values, "tolist"):
        if hasattr(values, "recordmask"):  # its tolist() has None for what is masked
            return list(values) if values.ndim == 1 else [row.ravel() for row in values]
        if getattr(getattr(values, "dtype", None), "kind", "") in ("m", "M"):
            raise TypeError(f"{name} must be {kind}, not dates or durations")
        values = values.tolist()
    if isinstance(values, str | bytes | bytearray | memoryview) or not isinstance(values, Sequence):
        raise TypeError(f"{name} must be {kind}, not {describe(values)}")
    return values


def columns_of(frame: Any) -> list[tuple[Any, Sequence[Any]]] | None:
    """A data frame's labelled columns. Each keeps its own type, so that nothing is rounded."""
    if hasattr(frame, "iterrows"):  # pandas
        return [(label, column.tolist()) for label, column in frame.items()]
    if hasattr(frame, "get_columns"):  # Polars
        return [(column.name, column.to_list()) for column in frame.get_columns()]
    if hasattr(frame, "to_pydict"):  # Arrow
        return [(n, c.to_pylist()) for n, c in zip(frame.column_names, frame.columns, strict=True)]
    if names := getattr(getattr(frame, "dtype", None), "names", None):  # NumPy's records
        return [(name, frame[name].reshape(-1).tolist()) for name in names]
    return None
