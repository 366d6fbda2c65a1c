"""From a list or a table of edges to numbered sites and exact edges."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import Rate, Span, bounds
from ladderfpp._graphs.entries import (
    columns_of,
    common,
    in_order,
    is_blank,
    listed,
    one_rate,
    times_argument,
    whole_number,
)
from ladderfpp._graphs.graph import Given, Vector, scaled
from ladderfpp._laws import EXPONENTIAL, Law, is_law, read_law
from ladderfpp._numbers import describe

MAX_EDGES, MAX_DIGITS = 10_000, 2 * 10**6
AXES = ("dx", "dy", "dz", "dw")
COLUMNS = ("source", "target", *AXES, "offset", "rate", "time")

_FORM = "(source, target, offset[, rate[, time]])"
_COUNTERS = ("", "#", "id", "index", "key", "no", "row", "edge", "unnamed: 0")


class Row(NamedTuple):
    """An edge as the user gave it, and what an error should call it."""

    place: str
    source: Any
    target: Any
    offset: Any
    rate: Any = None
    time: Any = None


class Edges(NamedTuple):
    """A value: the same edges in another order, or turned round, are equal."""

    dimension: int
    sites: int
    given: tuple[Given, ...]

    def require_at_most(self, sites: int, degree: int) -> None:
        if self.sites > sites:
            raise ValueError(f"the graph has {self.sites:,} sites to a cell; the limit is {sites}")
        ends = Counter(site for edge in self.given for site in edge[:2])
        if (most := max(ends.values(), default=0)) > degree:
            raise ValueError(f"a site has the degree {most:,}; the limit is {degree}")

    def times(self) -> Law | tuple[Law, ...]:
        laws = tuple(edge[4] for edge in self.given)
        return common(laws) or laws

    def arguments(self) -> dict[str, Any]:
        """Keywords that give these edges back."""
        law = common(edge[4] for edge in self.given)
        edges = [
            (i, j, offset if self.dimension > 1 else offset[0], rate, *([] if law else [own]))
            for i, j, offset, rate, own in self.given
        ]
        origin = (0,) * self.dimension if self.dimension > 1 else 0
        alone = set(range(self.sites)).difference(*(edge[:2] for edge in edges))
        idle = [(site, site, origin, 0) for site in sorted(alone)]
        return {"edges": edges + idle, **times_argument(law or EXPONENTIAL)}


def read_edges(rows: Iterable[Row], laws: Sequence[Law], names: Iterable[Hashable] = ()) -> Edges:
    """`laws` are for edges with none of their own: within a cell, and between cells."""
    rows = list(rows)
    if not rows:
        raise ValueError("the graph has no edges")
    require_few(len(rows))
    ends = (_name(getattr(row, end), end, row) for row in rows for end in ("source", "target"))
    numbers = {name: number for number, name in enumerate(in_order([*names, *ends]))}
    given: list[Given] = []
    known: dict[int, Law] = {}  # many edges may share one of SciPy's laws, which are slow to read
    bits = 0
    for row in rows:
        offset = _offset(row)
        if given and len(offset) != len(given[0][2]):
            raise ValueError(
                f"the offsets have unequal lengths: {len(given[0][2])} in {rows[0].place}, and "
                f"{len(offset)} in {row.place}"
            )
        rate = one_rate(1 if row.rate is None else row.rate, f"the rate in {row.place}", True)
        if isinstance(rate, float) and any(offset):
            raise ValueError(f"the rate in {row.place} must be finite, since its offset is not 0")
        if row.time is not None and id(row.time) not in known:
            known[id(row.time)] = read_law(row.time, f"the time in {row.place}")
            bits += 3 * len(known[id(row.time)].words())
        bits += 0 if isinstance(rate, float) else max(x.height_bits() for x in bounds(rate))
        if bits > 3 * MAX_DIGITS:
            raise ValueError(
                f"up to {row.place}, the rates and laws need more than {MAX_DIGITS:,} digits in "
                "all, which is the limit"
            )
        law = known.get(id(row.time), laws[any(offset)])
        given.append((numbers[row.source], numbers[row.target], offset, rate, law))
    if set(laws) != {EXPONENTIAL} and all(row.time is not None for row in rows):
        raise ValueError("every edge has a time of its own, so `times` would change nothing")
    return Edges(len(given[0][2]), len(numbers), _canonical(given))


def require_few(edges: int) -> None:
    if edges > MAX_EDGES:
        raise ValueError(f"the graph has more than {MAX_EDGES:,} edges, which is the limit")


def rows_of(edges: Any) -> Iterator[Row]:
    """From tuples, from records with the columns' names, or from a data frame."""
    if isinstance(edges, Mapping) and "source" in map(heading, islice(edges, 100)):
        columns: Any = [(k, listed(v, f"edges[{k!r}]", "a list")) for k, v in edges.items()]
        if len({len(column) for _, column in columns}) > 1:
            raise ValueError("the columns of edges have unequal lengths")
    else:
        columns = columns_of(edges.head(MAX_EDGES + 1) if hasattr(edges, "head") else edges)
    if columns is not None:
        cells = islice(zip(*(column for _, column in columns), strict=True), MAX_EDGES + 1)
        lines = [(f"row {k} of the table", line) for k, line in enumerate(cells)]
        yield from table_rows([label for label, _ in columns], lines, "the table")
        return
    # NetworkX's views have a weight or a key where the offset should be.
    from_nx = is_nx(edges) or type(edges).__module__.startswith("networkx.")
    if from_nx or isinstance(edges, str | bytes | Mapping) or not isinstance(edges, Iterable):
        raise TypeError(
            f"edges must be a list of {_FORM} or a table, not {describe(edges)}; for "
            + ("NetworkX, use PeriodicGraph.from_networkx" if from_nx else "a file, use read_graph")
        )
    for k, edge in enumerate(edges):
        require_few(k + 1)
        place = f"edges[{k}]"
        record = edge._asdict() if hasattr(edge, "_asdict") else edge
        if isinstance(edge, Row):
            yield edge
        elif hasattr(record, "keys") and "source" in map(heading, labels := list(record.keys())):
            yield from table_rows(labels, [(place, [record[label] for label in labels])], place)
        elif 3 <= len(entries := listed(edge, place, _FORM)) <= 5:
            yield Row(place, *entries)
        else:
            raise ValueError(
                f"{place} must be {_FORM}, but it has {len(entries)} entries; the offset is how "
                "many cells on the target lies"
            )


def is_nx(graph: Any) -> bool:
    return hasattr(graph, "is_multigraph")


def heading(label: Any) -> str:
    return str(label).strip().lower()


def table_rows(
    labels: Sequence[Any], lines: Sequence[tuple[str, Sequence[Any]]], name: str
) -> Iterator[Row]:
    """Each line is its place and its cells."""
    headings = list(map(heading, labels))
    axes = _axes(headings, name)
    for k, label in enumerate(headings):
        if label not in COLUMNS and not (label == "weight" and "rate" in headings):
            _require_idle(label, k, [cells[k] for _, cells in lines], name)
    for place, cells in lines:
        filled = {k: cell for k, cell in zip(headings, cells, strict=True) if not is_blank(cell)}
        if not filled:
            continue
        for label in "source", "target", *axes:
            if label not in filled:
                raise ValueError(f"{place} has no {label}")
        if "rate" in headings and not filled.keys() & {"rate", "time"}:
            raise ValueError(f"{place} has an empty rate; write 1, or 0 for no edge")
        offset = tuple(filled[axis] for axis in axes) if len(axes) > 1 else filled[axes[0]]
        source, target, rate, time = map(filled.get, ("source", "target", "rate", "time"))
        yield Row(place, source, target, offset, rate, time)


def weight_error(what: str, as_rate: str) -> ValueError:
    return ValueError(
        f"{what}, which may be a rate or a time. If it is a rate, {as_rate}. If it is a mean time, "
        "give its inverse as `rate`. If it is a fixed time, call it `time`"
    )


def total(rates: Sequence[Rate]) -> Rate:
    """By halves, because a running sum of unlike fractions would take quadratic time."""
    if len(rates) < 2:
        return rates[0] if rates else fmpq(0)
    a, b = total(rates[::2]), total(rates[1::2])
    if isinstance(a, float) or isinstance(b, float):
        return math.inf
    if isinstance(a, Span) or isinstance(b, Span):
        return Span(*(x + y for x, y in zip(bounds(a), bounds(b), strict=True)))
    return a + b


def _axes(headings: list[str], name: str) -> list[str]:
    """The columns that hold the offset."""
    for label, count in Counter(headings).items():
        if count > 1 and label in COLUMNS:
            raise ValueError(f"{name} has the column {label} twice")
    axes = [label for label in (*AXES, "offset") if label in headings]
    needed = ["offset"] if axes == ["offset"] else AXES[: max(len(axes), 1)]
    if "offset" in axes[1:]:
        raise ValueError(f"{name} has both {axes[0]} and offset; keep one")
    if "weight" in headings and "rate" not in headings:
        raise weight_error(f"{name} has a column `weight`", "call it `rate`")
    for label in "source", "target", *needed:
        if label not in headings:
            raise ValueError(
                f"{name} has no column {label}; it needs source, target and dx, which is how many "
                "cells on the target lies, and may have dy, dz, dw, rate and time"
            )
    return axes


def _require_idle(label: str, position: int, cells: list[Any], name: str) -> None:
    """Remarks and row numbers are passed over. Other numbers may be rates under a wrong name."""
    if label in _COUNTERS and (label or not position):
        return
    if any(is_law(cell) or _is_number(cell) for cell in cells if not is_blank(cell)):
        column = f"the column {describe(label)}" if label else "a column with no name"
        raise ValueError(
            f"{name} has numbers or laws in {column}; remove it, or name it as one of source, "
            "target, dx, dy, dz, dw, rate and time"
        )


def _is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return any(map(str.isdigit, cell)) and not cell.strip("0123456789.,/+-eE[] ")
    return hasattr(cell, "__float__") and not isinstance(cell, bool)


def _name(name: Any, end: str, row: Row) -> Hashable:
    if not isinstance(name, str) and is_blank(name):
        raise ValueError(f"{row.place} has no {end}")
    try:
        hash(name)
    except TypeError:
        raise TypeError(
            f"the {end} in {row.place} must be a hashable name, not {describe(name)}"
        ) from None
    return name  # type: ignore[no-any-return]


def _offset(row: Row) -> Vector:
    name, offset = f"the offset in {row.place}", row.offset
    if not isinstance(offset, tuple | list) and not getattr(offset, "ndim", 0):
        offset = (offset,)
    if not 1 <= len(offset) <= len(AXES):
        raise ValueError(f"the dimension must be from 1 to 4, but {name} has {len(offset)} entries")
    return tuple(whole_number(x, name) for x in offset)


def _canonical(given: list[Given]) -> tuple[Given, ...]:
    """Sorted, with no loop or edge of rate 0. Parallel edges of one exponential law are one."""
    parallel: dict[tuple[int, int, Vector, Law, int], list[Rate]] = {}
    for k, (i, j, offset, rate, law) in enumerate(given):
        if (offset, j) < (scaled(offset, -1), i):
            i, j, offset = j, i, scaled(offset, -1)
        if rate and (i != j or any(offset)):
            key = i, j, offset, law, -1 if law.exponential_rate else k
            parallel.setdefault(key, []).append(rate)
    edges = (
        (i, j, offset, total(rates), law) for (i, j, offset, law, _), rates in parallel.items()
    )
    return tuple(sorted(edges, key=lambda edge: (*edge[:3], edge[4], _size(edge[3]))))


def _size(rate: Rate) -> tuple[Any, ...]:
    return (1,) if isinstance(rate, float) else (0, *bounds(rate))
