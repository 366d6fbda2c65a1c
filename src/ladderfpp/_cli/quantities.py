"""The certified numbers that a model has, and the options that go with each."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import rate
from ladderfpp._cli import models
from ladderfpp._cli.models import LATTICES, MODELS, STRIPS, SYMMETRIC, TWO_RAILS, WIDE
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.rationals import coprime, decimal_digits
from ladderfpp._numbers import digit_count, integer
from ladderfpp._work import costs, limits


class Quantity(NamedTuple):
    method: str  # of the model, and the name in JSON
    models: tuple[str, ...] = TWO_RAILS
    options: tuple[str, ...] = ()


class Outcome(NamedTuple):
    """An answer, an error, or both if the answer's certificate could not be saved."""

    answer: Interval | fmpq | dict[str, Interval] | None  # a whole gradient has one for each edge
    error: ValueError | OSError | None = None


SEARCH = ("states", "certificate", "checkpoint")
_OF_A_SPEED = ("method", *SEARCH, "direction", "exact")
QUANTITIES = {
    "speed": Quantity("speed", tuple(MODELS), _OF_A_SPEED),
    "time-constant": Quantity("time_constant", tuple(MODELS), _OF_A_SPEED),
    "variance": Quantity("variance"),
    "cumulant": Quantity("cumulant", options=("order",)),
    "residual-time": Quantity("residual_time"),
    "gradient": Quantity("speed_gradient", options=("edge",)),
    "rate-for": Quantity("rate_for", options=("speed", "edge")),
}
REQUIRED = ("order", "speed")
SWEPT = (*models.RATES, "width", *REQUIRED, "states", "times", "direction")
# The models that take each option.
OPTIONS = {
    "method": SYMMETRIC,
    **dict.fromkeys(SEARCH, WIDE),
    "direction": LATTICES,
    "exact": STRIPS,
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
    if "exact" in typed:
        for option in models.given(options, ["digits", *SEARCH]):
            raise ValueError(f"--exact takes no --{option}")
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
        from ladderfpp.checker import MAX_STATES

        integer(options.states, "--states", 1, MAX_STATES)


def evaluate(options: Namespace) -> Outcome:
    try:
        model = models.build(options)
        keywords = models.given(options, OPTIONS) | direction(options, model)
        if keywords.pop("exact", None):
            return Outcome(_exact(model, options.quantity))
        path = keywords.pop("certificate", None)
        if path is None and "checkpoint" not in keywords:
            return Outcome(_answer(model, options, keywords))
        certificate, failure = search(partial(model.certificate, options.digits, **keywords), path)
        bounded = getattr(certificate._answer, f"bounded_{QUANTITIES[options.quantity].method}")
        return Outcome(bounded(), failure)
    except (ValueError, OSError) as error:
        return Outcome(None, error)


def direction(options: Namespace, model: Any) -> dict[str, Any]:
    """The keyword, if it was typed."""
    if getattr(options, "direction", None) is None:
        return {}
    if models.dimension(model) == 1:
        raise ValueError("--direction is for a lattice, but the file has no column dy")
    return {"direction": models.vector(options.direction)}


def search(prove: Callable[[], Any], path: str | None) -> tuple[Any, OSError | None]:
    """A proof, and what kept it from being saved. What a refusal has proved is saved too."""
    from ladderfpp._certificates import storage

    if path is not None:
        storage.require_writable(path)  # before the long work, not after it
    try:
        proof = prove()
    except (ValueError, OSError, MemoryError) as error:
        if (best := getattr(error, "certificate", None)) is None:
            raise
        news = [str(error) or "out of memory"]
        if not isinstance(error, ValueError):
            news.append(f"the best reached is {best._answer}")
        if path is not None:
            news.append(str(_save(best, path) or f"its certificate is in {path}"))
        raise (OSError if isinstance(error, OSError) else ValueError)("; ".join(news)) from None
    return proof, None if path is None else _save(proof, path)


def _save(proof: Any, path: str) -> OSError | None:
    try:
        proof.save(path)
    except OSError as error:
        return OSError(f"the certificate was not saved in {path}: {error.strerror or error}")
    return None


def _answer(model: Any, options: Namespace, keywords: dict[str, Any]) -> Any:
    component = keywords.pop("edge", None) if options.quantity == "gradient" else None
    method = getattr(model, QUANTITIES[options.quantity].method)
    answer = method(digits=options.digits, **keywords)
    if component:
        if component not in answer:
            raise ValueError(f"the gradient has no {component}: that rate is 0 or infinite")
        return answer[component]
    return answer


def _exact(model: Any, quantity: str) -> fmpq:
    if models.dimension(model) > 1:
        raise ValueError("--exact is for a strip, but the file has a column dy")
    value = coprime(*model.exact_time_constant().as_integer_ratio())
    if quantity == "speed" and not value:
        raise ValueError("the speed is infinite: the time constant is 0")
    return 1 / value if quantity == "speed" else value


def ends(answer: Interval | fmpq) -> tuple[str, str]:
    """The printed lower and upper bound."""
    if isinstance(answer, Interval):
        return answer._decimals()
    exact = fraction_text(answer)
    return exact, exact


def fraction_text(number: fmpq) -> str:
    parts = [number.p] if number.q == 1 else [number.p, number.q]
    cost = costs.arithmetic(number.height_bits(), 10)
    return limits.run(lambda: "/".join(map(decimal_digits, parts)), cost, "printing the number")


def about(options: Namespace) -> dict[str, Any]:
    """The head of a JSON record, with the quantity's own arguments."""
    head = models.about(options, QUANTITIES[options.quantity].method)
    head |= models.given(options, ["states", "order", "edge"])
    if models.given(options, ["direction"]):
        head["direction"] = models.vector(options.direction)
    if options.quantity == "rate-for":
        head["speed"] = models.exact_text(rate(options.speed, "speed"))
        del head["rates"][options.edge]
    return head


def _listed(names: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
