"""The command `table`: one quantity along a grid."""

from argparse import Namespace
from collections.abc import Iterable
from functools import partial
from itertools import chain

from flint import fmpq

from ladderfpp._arguments.rates import text
from ladderfpp._cli import floats, grid, models, quantities, tables
from ladderfpp._cli.progress import Progress
from ladderfpp._cli.tables import Row
from ladderfpp._interval import Interval, certified
from ladderfpp._numbers import digit_count, integer, rational
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

SWEPT = (*models.PARAMETERS, *quantities.REQUIRED)
_COUNTS = ("width", "order")
_MOST_POINTS = 10**6
_MOST_UNASKED = 25  # digits: at width 2, a few states give hundreds


def table(options: Namespace, progress: Progress) -> str:
    swept = options.sweep = options.sweep or _missing(options)
    if getattr(options, swept, None) is not None:
        raise ValueError(f"--{swept} is being swept; give its range by --from and --to")
    if options.floats and options.format not in (None, "csv"):
        raise ValueError(f"--floats gives CSV, not {options.format}")
    if options.certificate is not None:
        if "{}" not in options.certificate:
            raise ValueError(f"each row has a certificate: put {{}} in the name for its {swept}")
        if options.scheduler is not None:
            raise ValueError(
                "--certificate does not go with --scheduler: the files would stay on the cluster"
            )
    points = _grid(options)
    options = _at(options, points[0])
    quantities.settle(options)
    # Both ends first, so that a bad one is reported before any long work.
    for end in points[0], points[-1]:
        about = quantities.about(_at(options, end))
        _label(options, end)
    del (about["rates"] if swept in models.RATES else about)[swept]
    rows = list(chain.from_iterable(_rows(options, points, progress)))
    by_edge = ["edge"] if options.quantity == "gradient" and not options.edge else []
    style = "csv" if options.floats else options.format
    return tables.render(style, [swept, *by_edge, "lower", "upper"], rows, about)


def _missing(options: Namespace) -> str:
    """What is swept by default: a needed argument that was left out, or else the rungs."""
    taken = *models.MODELS[options.model][1], *quantities.QUANTITIES[options.quantity].options
    needed = [name for name in ("width", *quantities.REQUIRED) if name in taken]
    return next((name for name in needed if getattr(options, name) is None), "vertical")


def _grid(options: Namespace) -> list[fmpq]:
    start, stop = rational(options.start, "--from"), rational(options.stop, "--to")
    whole, count = options.sweep in _COUNTS, options.points
    if count is None:
        steps = abs(stop - start).ceil() if whole else 10
        count = integer(steps + 1, "the number of rows", 1, _MOST_POINTS)
    count = integer(count, "--points", 1, _MOST_POINTS)
    digits = digit_count(15 if options.digits is None else options.digits)
    row_bytes = 500 + 8 * digits + start.height_bits() + stop.height_bits()
    limits.require(Cost(count * row_bytes * 2e-8, count * row_bytes), "this table")
    points = (grid.logarithmic if options.log else grid.linear)(start, stop, count)
    if whole and (broken := [point for point in points if point.q != 1]):
        raise ValueError(
            f"the {options.sweep} must be a whole number, but --from, --to and --points give "
            f"{text(broken[0])[:40]}"
        )
    return points


def _rows(options: Namespace, points: list[fmpq], progress: Progress) -> list[list[Row]]:
    task = partial(_batch, options)
    # Both modules are slow to import.
    if options.scheduler is not None:
        from ladderfpp._cli import cluster

        return cluster.rows(task, points, options.scheduler, progress)
    if integer(options.jobs, "--jobs", 1) > 1:
        from ladderfpp._cli import workers

        return workers.rows(task, points, options.jobs, progress)
    return task(progress.rows(points))


def _batch(options: Namespace, points: Iterable[fmpq]) -> list[list[Row]]:
    return [_rows_at(options, point) for point in points]


def _rows_at(options: Namespace, point: fmpq) -> list[Row]:
    label, options = _label(options, point), _at(options, point)
    if options.certificate:
        options.certificate = options.certificate.replace("{}", text(point).replace("/", "_"))
    try:
        answer = quantities.evaluate(options)
    except ValueError as refusal:
        raise ValueError(f"at {options.sweep} = {str(label)[:40]}: {refusal}") from None
    ends = floats.bounds if options.floats else Interval._decimals
    if isinstance(answer, dict):
        return [[label, edge, *ends(interval)] for edge, interval in answer.items()]
    if options.digits is None and answer._digits > _MOST_UNASKED:
        answer = certified(answer, _MOST_UNASKED)
    return [[label, *ends(answer)]]


def _label(options: Namespace, point: fmpq) -> str | int:
    if options.sweep in _COUNTS:
        return int(point.p)
    return floats.argument(point) if options.floats else text(point)


def _at(options: Namespace, point: fmpq) -> Namespace:
    value = int(point.p) if options.sweep in _COUNTS else point
    return Namespace(**vars(options) | {options.sweep: value})
