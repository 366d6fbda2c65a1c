"""The certified numbers that a model has, and the options that go with each."""

import os
from argparse import Namespace
from typing import Any, NamedTuple

from ladderfpp._arguments.rates import rate
from ladderfpp._cli import models
from ladderfpp._cli.models import MODELS, SYMMETRIC, TWO_RAILS, WIDE
from ladderfpp._interval import Interval
from ladderfpp._numbers import digit_count, integer
from ladderfpp.checker import MAX_STATES


class Quantity(NamedTuple):
    method: str  # of the model, and the name in JSON
    summary: str
    models: tuple[str, ...] = TWO_RAILS
    options: tuple[str, ...] = ()


_OF_A_SPEED = ("method", "states", "certificate")
QUANTITIES = {
    "speed": Quantity("speed", "the speed of one model", tuple(MODELS), _OF_A_SPEED),
    "time-constant": Quantity("time_constant", "1 / speed", tuple(MODELS), _OF_A_SPEED),
    "variance": Quantity("variance", "the variance of the passage time, per unit of height"),
    "cumulant": Quantity("cumulant", "any cumulant of it, likewise", options=("order",)),
    "residual-time": Quantity("residual_time", "the mean wait for the next height"),
    "gradient": Quantity(
        "speed_gradient", "the speed's derivative by each rate", options=("edge",)
    ),
    "rate-for": Quantity("rate_for", "the rate that gives a speed", options=("speed", "edge")),
}
REQUIRED = ("order", "speed")
# The models that take each option.
OPTIONS = {
    "method": SYMMETRIC,
    "states": WIDE,
    "certificate": WIDE,
    **dict.fromkeys([*REQUIRED, "edge"], TWO_RAILS),
}


def settle(options: Namespace) -> None:
    """Refuse options that do not go together, and fill in the defaults that depend on others."""
    name, quantity = options.quantity, QUANTITIES[options.quantity]
    if getattr(options, "method", None) == "auto":
        options.method = None
    if options.model not in quantity.models:
        raise ValueError(f"{name} is for the models {_listed(quantity.models)}")
    typed = models.given(options, OPTIONS)
    for option, takers in OPTIONS.items():
        if option not in typed:
            if option in REQUIRED and option in quantity.options:
                raise ValueError(f"{name} needs --{option}")
        elif option not in quantity.options:
            users = tuple(other for other in QUANTITIES if option in QUANTITIES[other].options)
            raise ValueError(f"--{option} is for {_listed(users)}, not {name}")
        elif options.model not in takers:
            raise ValueError(f"--{option} is for the models {_listed(takers)}")
    if "edge" in typed:
        models.require_parameter(options.model, options.edge)
    if name == "rate-for":
        options.edge = options.edge or "vertical"
        if getattr(options, options.edge) is not None:
            raise ValueError(f"the rate {options.edge} is the unknown; choose another by --edge")
        setattr(options, options.edge, 1)  # any rate that makes a model
    if options.digits is not None:
        digit_count(options.digits)
    elif options.model in TWO_RAILS:
        options.digits = 15
    if "states" in typed:
        integer(options.states, "--states", 1, MAX_STATES)


def evaluate(options: Namespace) -> Interval | dict[str, Interval]:
    """One interval, or for a whole gradient one for each edge."""
    model, keywords = models.build(options), models.given(options, OPTIONS)
    if (path := keywords.pop("certificate", None)) is not None:
        _require_writable(path)
        certificate = model.certificate(options.digits, **keywords)
        certificate.save(path)
        speed: Interval = certificate.speed
        return speed if options.quantity == "speed" else certificate._answer.bounded_time_constant()
    component = keywords.pop("edge", None) if options.quantity == "gradient" else None
    method = getattr(model, QUANTITIES[options.quantity].method)
    answer: Interval | dict[str, Interval] = method(digits=options.digits, **keywords)
    if component and isinstance(answer, dict):
        if component not in answer:
            raise ValueError(f"the gradient has no {component}: that rate is 0 or infinite")
        return answer[component]
    return answer


def about(options: Namespace) -> dict[str, Any]:
    """The head of a JSON record, with the quantity's own arguments."""
    head = models.about(options, QUANTITIES[options.quantity].method)
    head |= models.given(options, ["states", "order", "edge"])
    if options.quantity == "rate-for":
        head["speed"] = models.exact_text(rate(options.speed, "speed"))
        del head["rates"][options.edge]
    return head


def _require_writable(path: str) -> None:
    """Before the long work, not after it."""
    target = os.path.realpath(path)
    if os.path.isdir(target):
        raise OSError(f"--certificate needs the name of a file, and {path!r} is a folder")
    if not os.path.exists(path) and not os.access(os.path.dirname(target) + "/", os.W_OK):
        raise OSError(f"cannot write {path!r}: its folder is missing or read-only")


def _listed(names: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
