"""What the commands compute, but for `table` and `plot`."""

import math
from argparse import Namespace
from typing import Any

from flint import fmpq

from ladderfpp._cli import models, quantities, tables
from ladderfpp._cli.console import Console
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.rationals import decimal_digits
from ladderfpp._numbers import integer
from ladderfpp._work import costs, limits


def quantity(options: Namespace, console: Console) -> None:
    quantities.settle(options)
    answer, error = quantities.evaluate(options)
    if isinstance(answer, dict):
        rows = [[edge, *interval._decimals()] for edge, interval in answer.items()]
        style = "json" if options.json else "text"
        about = quantities.about(options)
        console.write(tables.render(style, ["edge", "lower", "upper"], rows, about))
    elif answer is not None:
        console.stage("writing the digits")
        lower, upper = answer._decimals()
        ends = {"lower": lower, "upper": upper}
        console.write(
            tables.as_json(quantities.about(options) | ends)
            if options.json
            else f"[{lower}, {upper}]"
        )
    if error:
        raise error


def verify(options: Namespace, console: Console) -> None:
    from ladderfpp._certificates.certificate import verified

    console.stage("checking")
    graph, answer = verified(options.file)
    proved = {"time_constant": answer.time_constant, "speed": answer.speed}
    bounded = {name: interval for name, interval in proved.items() if interval is not None}
    if options.json:
        name = [*bounded][-1] if bounded else "speed"
        lower, upper = bounded[name]._decimals() if bounded else ("0", None)
        record = {"graph": graph, "quantity": name, "lower": lower, "upper": upper}
        console.write(tables.as_json(record))
    else:
        lines = [f"{name.replace('_', ' ')} in {interval}" for name, interval in bounded.items()]
        console.write("\n".join([graph, *(lines or ["speed in [0, inf]"])]))


def front(options: Namespace, console: Console) -> None:
    model = models.build(options)
    law = model.front_distribution(options.count, options.digits)
    console.stage("writing the digits")
    rows = [[n, *probability._decimals()] for n, probability in enumerate(law)]
    about = models.about(options, "front_probability")
    console.write(tables.render(options.format, ["n", "lower", "upper"], rows, about))


def coefficients(options: Namespace, console: Console) -> None:
    model, names = models.build(options), "ab" if options.model == "ladder" else "cd"
    values: list[Any]
    if options.digits is None:
        pair = model.coefficients(options.n)
        console.stage("writing the digits")
        lines = values = list(map(_fraction_text, pair))
    else:
        ends = [x._decimals() for x in model.coefficient_bounds(options.n, options.digits)]
        values = [{"lower": lower, "upper": upper} for lower, upper in ends]
        lines = [f"[{lower}, {upper}]" for lower, upper in ends]
    if options.json:
        about = models.about(options, "coefficients")
        pairs = dict(zip(names, values, strict=True))
        console.write(tables.as_json({**about, "n": options.n, **pairs}))
    else:
        relation = "=" if options.digits is None else "in"
        console.write("\n".join(f"{names[i]}_{options.n} {relation} {lines[i]}" for i in (0, 1)))


def simulate(options: Namespace, console: Console) -> None:
    quantities.settle(options)
    model = models.build(options)
    top, samples = integer(options.height, "--height", 1), integer(options.samples, "--samples", 2)
    console.stage("sampling")
    times = model.sample_passage_times(top, samples, options.seed)
    unit = float(times.max())  # so that no sum overflows
    times /= unit
    mean = float(times.mean())
    estimate = top / mean / unit
    error = estimate * float(times.std(ddof=1)) / mean / math.sqrt(samples)
    record = {"height": top, "samples": samples, "seed": options.seed}
    record |= {"estimate": estimate, "standard_error": error, "lower": None, "upper": None}
    certified, failure = "none: interrupted", None
    try:
        console.stage("certifying")
        speed, failure = quantities.evaluate(options)
        if isinstance(speed, Interval):
            record["lower"], record["upper"] = ends = speed._decimals()
            certified = f"[{ends[0]}, {ends[1]}]"
        else:
            certified = f"none: {failure}"
    finally:
        console.write(
            tables.as_json(quantities.about(options) | record)
            if options.json
            else f"estimate        {estimate:.7g}  "
            f"(not certified; {samples:,} samples to height {top:,})\n"
            f"standard error  {error:.2g}\n"
            f"certified       {certified}"
        )
    if isinstance(failure, OSError):  # a refusal is no error: then a sample helps most
        raise failure


def _fraction_text(number: fmpq) -> str:
    parts = [number.p] if number.q == 1 else [number.p, number.q]
    cost = costs.arithmetic(number.height_bits(), 10)
    return limits.run(lambda: "/".join(map(decimal_digits, parts)), cost, "printing the number")
