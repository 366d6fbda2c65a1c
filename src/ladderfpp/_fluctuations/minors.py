"""The linear equations (6) for the minors d, N = d Ψ, e = d det Ψ, Y = d Ξ and Q = Y adj Ψ.

Each component u solves u′ = (its decay) u − (its sources), where a source is another component,
either as it is or times ± x w exp(−h y).
"""

from collections.abc import Mapping, Sequence

from ladderfpp._fluctuations.graph import CHANGE, Graph
from ladderfpp._fluctuations.matrix import ENTRIES, Matrix
from ladderfpp._kernels.fluctuations.jets import Jet

DIMENSIONS = {"d": 0, "N": 1, "e": 2, "Y": 2, "Q": 3}  # as powers of time, by a name's first letter
_N, _Y, _Q = ([f"{letter}{a}{c}" for a, c in ENTRIES] for letter in "NYQ")


class Minors:
    def __init__(self, graph: Graph, second: bool) -> None:
        leaving, roots = graph.leaving, graph.roots
        both = roots[0] + roots[1]
        single = [leaving[a] + roots[c] for a, c in ENTRIES]
        # A component's plain sources come before it in this order.
        self.decays = {"d": both * 0} | dict(zip(_N, single, strict=True))
        self.decays["e"] = leaving[0] + leaving[1] + both
        self.plain = {"d": ["N00", "N11"], "N00": ["e"], "N11": ["e"]}  # source: targets
        # source: (target, the kind of step, whether it is added)
        self.weighted = {f"N{a}{c}": [("d", a ^ c, False)] for a, c in ENTRIES}
        self.weighted["e"] = [(f"N{a}{c}", a ^ c, a ^ c == CHANGE) for a, c in ENTRIES]
        if second:
            self.decays |= dict(zip(_Y, single, strict=True))
            self.plain["e"] = ["Q00", "Q11"]
            for a, c in ENTRIES:
                self.decays[f"Q{a}{c}"] = leaving[a] + leaving[1 - c] + both
                self.plain.setdefault(f"N{a}{c}", []).append(f"Y{a}{c}")
                self.plain[f"Y{a}{c}"] = [f"Q{a}{c}"]
                self.weighted[f"Q{a}{c}"] = [(f"Y{a}{b}", b ^ c, b ^ c == CHANGE) for b in (0, 1)]


def from_matrices(matrices: Sequence[Matrix]) -> dict[str, Jet]:
    """The components with d = 1, from Ψ and perhaps Ξ."""
    psi, *rest = matrices
    values = {"d": psi[0, 0] ** 0, "e": psi.determinant()} | dict(zip(_N, psi, strict=True))
    for xi in rest:
        values |= dict(zip(_Y + _Q, [*xi, *(xi * psi.adjugate())], strict=True))
    return values


def to_matrices(values: Mapping[str, Jet]) -> list[Matrix]:
    present = [names for names in (_N, _Y) if names[0] in values]
    return [Matrix(values[name] / values["d"] for name in names) for names in present]


def add_to(values: dict[str, Jet], name: str, term: Jet) -> None:
    values[name] = values[name] + term if name in values else term
