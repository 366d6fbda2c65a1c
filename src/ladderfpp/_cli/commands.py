"""What each command computes. Each returns its output."""

import math
from argparse import Namespace
from pathlib import Path
from typing import Any

from flint import fmpq

from ladderfpp._cli import models, quantities, tables
from ladderfpp._cli.progress import Progress
from ladderfpp._kernels.core.rationals import decimal_digits
from ladderfpp._numbers import digit_count, integer
from ladderfpp._work import costs, limits


def speed(options: Namespace, progress: Progress) -> str:
    interval = quantities.evaluate(options)
    progress.stage("writing the digits")
    lower, upper = interval._decimals()
    if not options.json:
        return f"[{lower}, {upper}]"
    about = models.about(options, options.quantity)
    return tables.as_json({**about, "lower": lower, "upper": upper})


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
    model, digits = models.build(options), digit_count(options.digits)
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
        return tables.as_json({**models.about(options, "speed"), **record})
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
        getattr(pictures, options.picture)(models.build(options), axes)
    elif options.model or models.given(options):
        raise ValueError(f"the picture {options.picture} takes no model and no rates")
    elif options.picture == "speeds":
        pictures.speed_curves(axes)
    else:
        pictures.small_rates(axes)
    kind = None if Path(options.output).suffix else "png"  # or Matplotlib would change the name
    axes.figure.savefig(options.output, dpi=120, format=kind)  # type: ignore[union-attr]
    return f"wrote {options.output}"


def _fraction_text(number: fmpq) -> str:
    parts = [number.p] if number.q == 1 else [number.p, number.q]
    cost = costs.arithmetic(number.height_bits(), 10)
    return limits.run(lambda: "/".join(map(decimal_digits, parts)), cost, "printing the number")
