"""What the commands compute, but for `table` and `plot`."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

from ladderfpp._cli import models, quantities, tables
from ladderfpp._cli.console import Console
from ladderfpp._interval import Interval
from ladderfpp._numbers import integer

_HEIGHTS = {1: 100_000, 2: 100, 3: 25, 4: 12}  # that `simulate` samples to, by dimension
_SIMULATED = """\
estimate        {estimate:.7g}  (not certified; {samples:,} samples to height {height:,})
standard error  {standard_error:.2g}
certified       {certified}"""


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
        lower, upper = quantities.ends(answer)
        if options.json:
            record = quantities.about(options) | {"lower": lower, "upper": upper}
            console.write(tables.as_json(record))
        else:
            console.write(f"[{lower}, {upper}]" if isinstance(answer, Interval) else lower)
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
        lines = values = list(map(quantities.fraction_text, pair))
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


def shape(options: Namespace, console: Console) -> None:
    found, failure = limit_shape(options, console)
    polygons = {"inner": found.inner}
    try:
        polygons["outer"] = found.outer
    except ValueError as refusal:  # there is none if the times of 0 may percolate
        failure = failure or refusal
    rows = [
        [name, *(repr(x) if x else "0" for x in corner)]
        for name, corners in polygons.items()
        for corner in corners.tolist()
    ]
    about = models.about(options, "limit_shape") | models.given(options, ["states"])
    console.write(tables.render(options.format, ["polygon", "x", "y"], rows, about))
    if failure:
        raise failure


def limit_shape(options: Namespace, console: Console) -> tuple[Any, Exception | None]:
    """The LimitShape, and what kept its certificate from being saved."""
    from ladderfpp._cli import parallel

    lattice = models.build(options)
    if models.dimension(lattice) != 2:
        raise ValueError(
            f"a limit shape needs two dimensions, and this graph has {models.dimension(lattice)}"
        )
    with parallel.pool(options, console) as pool:
        console.stage("computing")
        mapper = partial(parallel.in_order, pool) if parallel.wanted(options) else None
        prove = partial(lattice._limit_shape, options.states, options.checkpoint, mapper)
        return quantities.search(prove, options.certificate)


def simulate(options: Namespace, console: Console) -> None:
    quantities.settle(options)
    console.stage("sampling")
    record = _estimate(models.build(options), options) | {"lower": None, "upper": None}
    certified, failure = "none: interrupted", None
    try:
        console.stage("certifying")
        speed, failure = quantities.evaluate(options)
        certified = f"none: {failure}"
        if isinstance(speed, Interval):
            record["lower"], record["upper"] = speed._decimals()
            certified = "[{lower}, {upper}]".format(**record)
    finally:
        if options.json:
            finite = {key: None if x == math.inf else x for key, x in record.items()}
            console.write(tables.as_json(quantities.about(options) | finite))
        else:
            console.write(_SIMULATED.format(certified=certified, **record))
    if isinstance(failure, OSError):  # a refusal is no error: then a sample helps most
        raise failure


def _distance(lattice: Any, height: int, direction: Any = None) -> float:
    """To the vertex that the samples go to."""
    from ladderfpp._lattices.sampling import destination

    vector = lattice._direction(direction)
    if not (length := destination(lattice._graph(), lattice._float_basis(), vector, height)[1]):
        raise ValueError(f"the height {height:,} does not leave the first cell; raise --height")
    return length


def _estimate(model: Any, options: Namespace) -> dict[str, Any]:
    height = _HEIGHTS[models.dimension(model)] if options.height is None else options.height
    height, samples = integer(height, "--height", 1), integer(options.samples, "--samples", 2)
    direction = quantities.direction(options, model)
    times = model.sample_passage_times(height, samples, options.seed, **direction)
    distance: float = height
    if models.dimension(model) > 1:
        distance = _distance(model, height, **direction)
    estimate = error = math.inf
    if unit := float(times.max()):  # so that no sum overflows
        times /= unit
        mean = float(times.mean())
        estimate = distance / mean / unit
        error = estimate * float(times.std(ddof=1)) / mean / math.sqrt(samples)
    record = {"height": height, "samples": samples, "seed": options.seed}
    return record | {"estimate": estimate, "standard_error": error}
