"""The models by name, and how the options build and describe one."""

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
PARAMETERS = (*RATES, "width")
_OF_ROWS = ("width", "vertical", "horizontal", "rising", "falling")
MODELS = {
    "ladder": Model("Ladder", ("vertical", "horizontal")),
    "diagonal": Model("DiagonalLadder", ("vertical", "horizontal")),
    "general": Model("GeneralLadder", EDGES),
    "strip": Model("Strip", _OF_ROWS),
    "cylinder": Model("Cylinder", _OF_ROWS),
    "plane": Model("SquareLattice", ("vertical", "horizontal")),
}
SYMMETRIC = ("ladder", "diagonal")
TWO_RAILS = (*SYMMETRIC, "general")
SAMPLED = (*TWO_RAILS, "strip", "cylinder")
WIDE = tuple(name for name in MODELS if name not in TWO_RAILS)


def given(options: Namespace, names: Collection[str] = PARAMETERS) -> dict[str, Any]:
    """Those of these options that were typed."""
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def require_parameter(model: str, name: str) -> None:
    names = MODELS[model].parameters
    if name not in names:
        known = ", ".join(f"--{known}" for known in names)
        kind = "rate " if name in RATES else ""
        raise ValueError(f"the model {model} has no {kind}--{name}; it has {known}")


def build(options: Namespace) -> Any:
    maker, names = MODELS[options.model]
    parameters = given(options)
    for name in parameters:
        require_parameter(options.model, name)
    if "width" in names and "width" not in parameters:
        raise ValueError(f"the model {options.model} needs --width, its number of rows")
    return getattr(ladderfpp, maker)(**parameters)


def about(options: Namespace, quantity: str) -> dict[str, Any]:
    """The head of a JSON record."""
    arguments = build(options)._arguments()
    rates = {name: exact_text(value) for name, value in arguments.items() if name in RATES}
    head = {"model": options.model, "rates": rates, "quantity": quantity, "digits": options.digits}
    return head | {name: value for name, value in arguments.items() if name not in RATES}


def exact_text(number: Rate) -> str:
    """A text that reads back as the same number or interval."""
    return (
        f"[{text(number.low)}, {text(number.high)}]" if isinstance(number, Span) else text(number)
    )
