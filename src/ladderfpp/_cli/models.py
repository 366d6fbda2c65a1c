"""The models by name, and how the options build and describe one."""

import io
import re
from argparse import Namespace
from collections.abc import Collection
from typing import Any, NamedTuple

import ladderfpp
from ladderfpp._arguments.rates import Rate, Span, text
from ladderfpp._model.two_rails import EDGES


class Model(NamedTuple):
    maker: str  # a public name, which is imported when it is used
    parameters: tuple[str, ...]


RATES = ("horizontal", *EDGES)
PARAMETERS = (*RATES, "width", "times", "file", "basis")
_OF_ROWS = ("width", "vertical", "horizontal", "rising", "falling", "times")
MODELS = {
    "ladder": Model("Ladder", ("vertical", "horizontal")),
    "diagonal": Model("DiagonalLadder", ("vertical", "horizontal")),
    "general": Model("GeneralLadder", EDGES),
    "strip": Model("Strip", _OF_ROWS),
    "cylinder": Model("Cylinder", _OF_ROWS),
    "graph": Model("read_graph", ("file", "basis", "times")),
    "plane": Model("SquareLattice", ("vertical", "horizontal", "times")),
    "triangular": Model("TriangularLattice", ("times",)),
    "hexagonal": Model("HexagonalLattice", ("times",)),
    "cubic": Model("CubicLattice", ("times",)),
}
SYMMETRIC = ("ladder", "diagonal")
TWO_RAILS = (*SYMMETRIC, "general")
WIDE = tuple(name for name in MODELS if name not in TWO_RAILS)
# A graph is a strip or a lattice, as its file has it.
STRIPS = ("strip", "cylinder", "graph")
PLANAR = ("plane", "triangular", "hexagonal", "graph")
LATTICES = (*PLANAR, "cubic")

_NEEDED = {"width": "its number of rows", "file": "its table of edges"}


class GraphFile(NamedTuple):
    """It is read once, since it may be a pipe, and workers may be on other machines."""

    name: str
    content: bytes

    @classmethod
    def read(cls, name: str) -> "GraphFile":
        from ladderfpp._graphs.text import MAX_BYTES

        with open(0 if name == "-" else name, "rb", closefd=name != "-") as file:
            return cls(name, file.read(MAX_BYTES + 1))

    def opened(self) -> io.BytesIO:
        file = io.BytesIO(self.content)
        file.name = "standard input" if self.name == "-" else self.name
        return file


def given(options: Namespace, names: Collection[str] = PARAMETERS) -> dict[str, Any]:
    """Those of these options that were typed."""
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def require_parameter(model: str, name: str) -> None:
    names = MODELS[model].parameters
    if name == "times" and model in TWO_RAILS:
        raise ValueError(f"the model {model} has exponential times; use strip --width 2 for others")
    if name not in names:
        known = ", ".join(f"--{known}" for known in names)
        kind = "rate " if name in RATES else ""
        raise ValueError(f"the model {model} has no {kind}--{name}; it has {known}")


def build(options: Namespace) -> Any:
    maker, names = MODELS[options.model]
    parameters = given(options)
    for name in parameters:
        require_parameter(options.model, name)
    for name, meaning in _NEEDED.items():
        if name in names and name not in parameters:
            raise ValueError(f"the model {options.model} needs --{name}, {meaning}")
    if "times" in parameters:
        parameters["times"] = laws(options.times)
    if "basis" in parameters:
        parameters["basis"] = [vector(side) for side in options.basis.split(";")]
    if "file" in parameters:
        parameters["path"] = parameters.pop("file").opened()
    return getattr(ladderfpp, maker)(**parameters)


def laws(words: list[str]) -> str | dict[str, str]:
    """One law, or one for each of some kinds of edge, from `LAW` or from each `KIND=LAW`."""
    pairs = (re.fullmatch(r"\s*(\w+)\s*=(.*)", word, re.DOTALL) for word in words)
    by_kind = {pair[1].lower(): pair[2] for pair in pairs if pair}
    if len(by_kind) < len(words) > 1:
        raise ValueError("give --times LAW once, or --times KIND=LAW once for each kind of edge")
    return by_kind or words[0]


def vector(words: str) -> list[str]:
    """The entries of `1,2`, `(1, 2)` or `1 2`. An interval keeps its comma."""
    inside = words.strip().removeprefix("(").removesuffix(")")
    return [x.strip() for x in re.split(r",(?![^\[]*\])" if "," in inside else r"\s+", inside)]


def dimension(model: Any) -> int:
    return int(getattr(model, "dimension", 1))


def about(options: Namespace, quantity: str) -> dict[str, Any]:
    """The head of a JSON record."""
    model = build(options)
    arguments = model._arguments()
    rates = {name: exact_text(value) for name, value in arguments.items() if name in RATES}
    head = {"model": options.model, "rates": rates, "quantity": quantity}
    head |= {"digits": getattr(options, "digits", None), **given(options, ["width"])}
    if options.model == "graph":
        head["file"] = options.file.name
    if "basis" in arguments:
        head["basis"] = [list(map(exact_text, side)) for side in arguments["basis"]]
    if given(options, ["times"]) or (options.model in WIDE and not model._graph().is_exponential):
        head["times"] = _law_texts(model.times)
    return head


def _law_texts(times: Any) -> Any:
    if isinstance(times, dict):
        return {kind: _law_texts(law) for kind, law in times.items()}
    if isinstance(times, list | tuple):
        return list(map(_law_texts, times))
    return None if times is None else str(times)


def exact_text(number: Rate) -> str:
    """A text that reads back as the same number or interval."""
    return (
        f"[{text(number.low)}, {text(number.high)}]" if isinstance(number, Span) else text(number)
    )
