"""The edges of a NetworkX graph."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from ladderfpp._graphs.edges import AXES, Row, is_nx, require_few, weight_error
from ladderfpp._graphs.entries import is_blank, one_rate
from ladderfpp._laws import read_law
from ladderfpp._numbers import describe


def network_rows(graph: Any, rate: Hashable) -> list[Row]:
    """Its edges, with the offset 0. `rate` is the attribute that holds the rates, or None."""
    if not is_nx(graph):
        raise TypeError(f"graph must be a NetworkX graph, not {describe(graph)}; see from_edges")
    if rate is not None and not isinstance(rate, str):
        raise TypeError(f"rate must be the name of an edge attribute or None, not {describe(rate)}")
    require_few(graph.number_of_edges())
    edges, rows = list(graph.edges(data=True)), []
    for u, v, data in edges:
        place = f"the edge ({shown(u)}, {shown(v)})"
        if rate == "rate" and "weight" in data and rate not in data:
            advice = "call from_networkx with rate='weight'; rate=None ignores it"
            raise weight_error(f"{place} has a `weight`", advice)
        if "offset" in data or AXES[0] in data:
            raise ValueError(
                f"{place} has an offset, so it is not within one column; use "
                "PeriodicGraph.from_edges(networkx.to_pandas_edgelist(graph))"
            )
        time = None if is_blank(data.get("time")) else data["time"]
        rows.append(Row(place, u, v, 0, 1 if rate is None else data.get(rate, 1), time))
    if edges and rate not in (None, "rate") and not any(rate in data for *_, data in edges):
        raise ValueError(f"no edge has the attribute {describe(rate)}, which `rate` names")
    return _undirected(rows) if graph.is_directed() else rows


def shown(name: Any) -> str:
    """A site's name in an error."""
    return f"({', '.join(map(describe, name[:6]))})" if isinstance(name, tuple) else describe(name)


def _undirected(arcs: list[Row]) -> list[Row]:
    """Two opposite arcs that are alike are one edge."""
    unmatched: Counter[tuple[Any, ...]] = Counter()
    places, edges = {}, []
    for arc in arcs:
        rate = one_rate(arc.rate, f"the rate in {arc.place}", True)
        law = None if arc.time is None else read_law(arc.time, f"the time in {arc.place}")
        if unmatched[opposite := (arc.target, arc.source, rate, law)]:
            unmatched[opposite] -= 1
        elif arc.source != arc.target:
            unmatched[key := (arc.source, arc.target, rate, law)] += 1
            places[key] = arc.place
            edges.append(arc)
    for key in +unmatched:
        raise ValueError(
            f"the graph is directed, and {places[key]} has no opposite that is alike; edges are "
            "crossed both ways here, so if that is meant, pass graph.to_undirected()"
        )
    return edges
