"""What each command computes. Each returns its output."""

import math
from argparse import Namespace
from pathlib import Path
from typing import Any

from flint import fmpq

from ladderfpp._arguments.rates import text
from ladderfpp._cli import grid, tables
from ladderfpp._cli.progress import Progress
from ladderfpp._general import GeneralLadder
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.rationals import decimal_digits
from ladderfpp._model.two_rails import EDGES
from ladderfpp._numbers import digit_count, integer, rational
from ladderfpp._symmetric import DiagonalLadder, Ladder
from ladderfpp._work import costs, limits
from ladderfpp._work.costs import Cost

MODELS: dict[str, Any] = {"ladder": Ladder, "diagonal": DiagonalLadder, "general": GeneralLadder}
RATES = ("horizontal", *EDGES)

_MOST_POINTS = 10**6


def speed(options: Namespace, progress: Progress) -> str:
    model = _model(options)
    interval = _quantity(model, options)
    progress.stage("writing the digits")
    lower, upper = interval._decimals()
    if not options.json:
        return f"[{lower}, {upper}]"
    about = _about(options, model, options.quantity)
    return tables.as_json({**about, "lower": lower, "upper": upper})


def table(options: Namespace, progress: Progress) -> str:
    swept = options.sweep
    if getattr(options, swept) is not None:
        raise ValueError(f"--{swept} is the rate being swept; give its range by --from and --to")
    start, stop = rational(options.start, "--from"), rational(options.stop, "--to")
    count = integer(options.points, "--points", 1, _MOST_POINTS)
    row_bytes = 500 + 8 * digit_count(options.digits) + start.height_bits() + stop.height_bits()
    limits.require(Cost(count * row_bytes * 2e-8, count * row_bytes), "this table")
    points = (grid.logarithmic if options.log else grid.linear)(start, stop, count)
    # Both ends first, so that a bad one is reported before any long work.
    model, _ = (_model(options, **{swept: end}) for end in (start, stop))
    rows = [
        [text(point), *_quantity(_model(options, **{swept: point}), options)._decimals()]
        for point in progress.rows(points)
    ]
    about = _about(options, model, options.quantity, without=swept)
    return tables.render(options.format, [swept, "lower", "upper"], rows, about)


def front(options: Namespace, progress: Progress) -> str:
    model = _model(options)
    law = model.front_distribution(options.count, options.digits)
    rows = [[n, *probability._decimals()] for n, probability in enumerate(progress.rows(law))]
    about = _about(options, model, "front_probability")
    return tables.render(options.format, ["n", "lower", "upper"], rows, about)


def coefficients(options: Namespace, progress: Progress) -> str:
    model, names = _model(options), "ab" if options.model == "ladder" else "cd"
    values: list[Any]
    if options.digits is None:
        pair = model.coefficients(options.n)
        progress.stage("writing the digits")
        lines = values = list(map(_fraction_text, pair))
    else:
        ends = [x._decimals() for x in model.coefficient_bounds(options.n, options.digits)]
        values = [{"lower": lower, "upper": upper} for lower, upper in ends]
        lines = [f"[{lower}, {upper}]" for lower, upper in ends]
    if options.json:
        about = _about(options, model, "coefficients")
        return tables.as_json({**about, "n": options.n, **dict(zip(names, values, strict=True))})
    relation = "=" if options.digits is None else "in"
    return "\n".join(f"{names[i]}_{options.n} {relation} {lines[i]}" for i in (0, 1))


def simulate(options: Namespace, progress: Progress) -> str:
    model, digits = _model(options), digit_count(options.digits)
    top, samples = integer(options.height, "--height", 1), integer(options.samples, "--samples", 2)
    progress.stage("sampling")
    times = model.sample_passage_times(top, samples, options.seed)
    unit = float(times.max())  # so that no sum overflows
    times /= unit
    mean = float(times.mean())
    estimate = top / mean / unit
    error = estimate * float(times.std(ddof=1)) / mean / math.sqrt(samples)
    progress.stage("certifying")
    record = {"height": top, "samples": samples, "seed": options.seed}
    record |= {"estimate": estimate, "standard_error": error}
    try:
        record["lower"], record["upper"] = ends = model.speed(digits)._decimals()
        certified = f"[{ends[0]}, {ends[1]}]"
    except ValueError as refusal:  # where the certificate is out of reach, a sample helps most
        record["lower"] = record["upper"] = None
        certified = f"none: {refusal}"
    if options.json:
        return tables.as_json({**_about(options, model, "speed"), **record})
    return (
        f"estimate        {estimate:.7g}  (not certified; {samples:,} samples to height {top:,})\n"
        f"standard error  {error:.2g}\n"
        f"certified       {certified}"
    )


def plot(options: Namespace, progress: Progress) -> str:
    from ladderfpp import plot as pictures  # first, since it explains a missing Matplotlib

    axes = pictures._offscreen_axes()
    if options.picture in ("front", "graph"):
        options.model = options.model or "ladder"
        getattr(pictures, options.picture)(_model(options), axes)
    elif options.model or any(getattr(options, name) is not None for name in RATES):
        raise ValueError(f"the picture {options.picture} takes no model and no rates")
    elif options.picture == "speeds":
        pictures.speed_curves(axes)
    else:
        pictures.small_rates(axes)
    kind = None if Path(options.output).suffix else "png"  # or Matplotlib would change the name
    axes.figure.savefig(options.output, dpi=120, format=kind)  # type: ignore[union-attr]
    return f"wrote {options.output}"


def _model(options: Namespace, **swept: fmpq) -> Any:
    kind = MODELS[options.model]
    rates = {name: value for name in RATES if (value := getattr(options, name, None)) is not None}
    for name in rates | swept:
        if name not in kind._NAMES:
            known = ", ".join(f"--{rate}" for rate in kind._NAMES)
            raise ValueError(f"the model {options.model} has no rate --{name}; it has {known}")
    return kind(**rates, **swept)


def _quantity(model: Any, options: Namespace) -> Interval:
    method = {} if options.method == "auto" else {"method": options.method}
    if method and options.model == "general":
        raise ValueError("--method is for the models ladder and diagonal")
    interval: Interval = getattr(model, options.quantity)(options.digits, **method)
    return interval


def _about(options: Namespace, model: Any, quantity: str, without: str = "") -> dict[str, object]:
    rates = {name: text(value) for name, value in model._arguments().items() if name != without}
    return {"model": options.model, "rates": rates, "quantity": quantity, "digits": options.digits}


def _fraction_text(number: fmpq) -> str:
    parts = [number.p] if number.q == 1 else [number.p, number.q]
    cost = costs.arithmetic(number.height_bits(), 10)
    return limits.run(lambda: "/".join(map(decimal_digits, parts)), cost, "printing the number")
