"""Which bounds a graph of one dimension asks for: some for each component, at each end."""

from collections.abc import Iterator, Sequence

from ladderfpp._bounds.front.search import Pair
from ladderfpp._certificates.rounds import Round
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.graph import Graph
from ladderfpp._graphs.tubes import components
from ladderfpp._search.bracket import Bracket, Section, Within
from ladderfpp._search.effort import Effort, narrow


def search(subject: Subject, effort: Effort, saved: Sequence[Section]) -> Iterator[Round]:
    """Rates that are intervals need only their ends: docs/proofs/strips.md, Lemma 2."""
    ends = ["low"] if subject.graph.is_exact else ["low", "high"]
    groups = [_components(subject.at(end), end, effort, saved) for end in ends]

    def so_far(size: int) -> Round:
        return Round(size, [section for group in groups for section in _sections(group)])

    yield so_far(max(b.size for group in groups for twins in group for b in twins))
    for group in groups:
        yield from map(so_far, narrow([twins[0] for twins in group], effort))


def _components(
    graph: Graph, at: str, effort: Effort, saved: Sequence[Section]
) -> list[list[Within]]:
    """Equal components share one bracket."""
    found: dict[object, list[Within]] = {}
    for tube in components(graph):
        strip = tube.cut(graph)
        if twins := found.setdefault((tube.step, strip), []):
            twins.append(Within(twins[0].bracket, tube, at=at))
        else:
            twins.append(Within(bracket(strip, effort), tube, at=at))
            twins[0].resume(saved)
    return list(found.values())


def _sections(group: list[list[Within]]) -> list[Section]:
    return [section for twins in group for twin in twins for section in twin.sections()]


def bracket(strip: Graph, effort: Effort) -> Bracket:
    return Pair(strip, effort)
