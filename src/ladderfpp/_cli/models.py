"""The models by name, and how the options build and describe one."""

from argparse import Namespace
from typing import Any

from ladderfpp._arguments.rates import text
from ladderfpp._general import GeneralLadder
from ladderfpp._model.two_rails import EDGES
from ladderfpp._symmetric import DiagonalLadder, Ladder

RATES = ("horizontal", *EDGES)
# Each model's class, and its parameters in the order of its constructor.
MODELS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "ladder": (Ladder, ("vertical", "horizontal")),
    "diagonal": (DiagonalLadder, ("vertical", "horizontal")),
    "general": (GeneralLadder, EDGES),
}
SYMMETRIC = ("ladder", "diagonal")
TWO_RAILS = (*SYMMETRIC, "general")


def given(options: Namespace) -> dict[str, Any]:
    """The parameters of a model that were typed."""
    return {name: value for name in RATES if (value := getattr(options, name, None)) is not None}


def require_parameter(model: str, name: str) -> None:
    names = MODELS[model][1]
    if name not in names:
        known = ", ".join(f"--{known}" for known in names)
        raise ValueError(f"the model {model} has no rate --{name}; it has {known}")


def build(options: Namespace) -> Any:
    parameters = given(options)
    for name in parameters:
        require_parameter(options.model, name)
    return MODELS[options.model][0](**parameters)


def about(options: Namespace, quantity: str, without: str = "") -> dict[str, object]:
    """The head of a JSON record."""
    arguments = build(options)._arguments()
    rates = {name: text(value) for name, value in arguments.items() if name != without}
    return {"model": options.model, "rates": rates, "quantity": quantity, "digits": options.digits}
