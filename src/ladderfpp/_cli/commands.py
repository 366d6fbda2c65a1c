"""What each command computes. Each returns its output."""

import math
from argparse import Namespace
from pathlib import Path
from typing import Any, cast

from flint import fmpq

from ladderfpp._certificates.certificate import verified
from ladderfpp._cli import models, quantities, tables
from ladderfpp._cli.progress import Progress
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.rationals import decimal_digits
from ladderfpp._numbers import integer
from ladderfpp._work import costs, limits

_SAMPLING = ("height", "samples", "seed")
# Each picture's function, whether it is of a model, and its options.
PICTURES = {
    "speeds": ("speed_curves", False, ()),
    "small-rates": ("small_rates", False, ()),
    "front": ("front", True, ()),
    "graph": ("graph", True, ()),
    "passage-times": ("passage_times", True, _SAMPLING),
}


def quantity(options: Namespace, progress: Progress) -> str:
    quantities.settle(options)
    answer = quantities.evaluate(options)
    progress.stage("writing the digits")
    if isinstance(answer, dict):
        rows = [[edge, *interval._decimals()] for edge, interval in answer.items()]
        style = "json" if options.json else "text"
        return tables.render(style, ["edge", "lower", "upper"], rows, quantities.about(options))
    lower, upper = answer._decimals()
    if not options.json:
        return f"[{lower}, {upper}]"
    return tables.as_json({**quantities.about(options), "lower": lower, "upper": upper})


def verify(options: Namespace, progress: Progress) -> str:
    progress.stage("checking")
    graph, answer = verified(options.file)
    speed = answer.bounded_speed()
    if options.json:
        lower, upper = speed._decimals()
        return tables.as_json({"graph": graph, "quantity": "speed", "lower": lower, "upper": upper})
    inverse = [] if 0 in speed else [f"time constant in {answer.time_constant}"]
    return "\n".join([graph, *inverse, f"speed in {speed}"])


def front(options: Namespace, progress: Progress) -> str:
    model = models.build(options)
    law = model.front_distribution(options.count, options.digits)
    rows = [[n, *probability._decimals()] for n, probability in enumerate(progress.rows(law))]
    about = models.about(options, "front_probability")
    return tables.render(options.format, ["n", "lower", "upper"], rows, about)


def coefficients(options: Namespace, progress: Progress) -> str:
    model, names = models.build(options), "ab" if options.model == "ladder" else "cd"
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
        about = models.about(options, "coefficients")
        return tables.as_json({**about, "n": options.n, **dict(zip(names, values, strict=True))})
    relation = "=" if options.digits is None else "in"
    return "\n".join(f"{names[i]}_{options.n} {relation} {lines[i]}" for i in (0, 1))


def simulate(options: Namespace, progress: Progress) -> str:
    quantities.settle(options)
    model = models.build(options)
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
        record["lower"], record["upper"] = ends = cast(
            Interval, quantities.evaluate(options)
        )._decimals()
        certified = f"[{ends[0]}, {ends[1]}]"
    except ValueError as refusal:  # where the certificate is out of reach, a sample helps most
        record["lower"] = record["upper"] = None
        certified = f"none: {refusal}"
    if options.json:
        return tables.as_json({**quantities.about(options), **record})
    return (
        f"estimate        {estimate:.7g}  (not certified; {samples:,} samples to height {top:,})\n"
        f"standard error  {error:.2g}\n"
        f"certified       {certified}"
    )


def plot(options: Namespace, progress: Progress) -> str:
    from ladderfpp import plot as pictures  # first, since it explains a missing Matplotlib

    function, of_a_model, keywords = PICTURES[options.picture]
    for name in models.given(options, _SAMPLING).keys() - keywords:
        raise ValueError(f"the picture {options.picture} takes no --{name}")
    if not of_a_model and (options.model or models.given(options)):
        raise ValueError(f"the picture {options.picture} takes no model and no rates")
    options.model = options.model or "ladder"
    model = [models.build(options)] if of_a_model else []
    axes = pictures._offscreen_axes(options.width or 2)
    getattr(pictures, function)(*model, axes, **models.given(options, keywords))
    kind = None if Path(options.output).suffix else "png"  # or Matplotlib would change the name
    axes.figure.savefig(options.output, dpi=120, format=kind)  # type: ignore[union-attr]
    return f"wrote {options.output}"


def _fraction_text(number: fmpq) -> str:
    parts = [number.p] if number.q == 1 else [number.p, number.q]
    cost = costs.arithmetic(number.height_bits(), 10)
    return limits.run(lambda: "/".join(map(decimal_digits, parts)), cost, "printing the number")
