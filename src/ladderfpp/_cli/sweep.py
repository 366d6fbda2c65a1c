"""The command `table`: one quantity along a grid."""

from argparse import Namespace
from collections.abc import Iterable
from functools import partial

from flint import fmpq

from ladderfpp._arguments.rates import text
from ladderfpp._cli import floats, grid, models, quantities, tables
from ladderfpp._cli.progress import Progress
from ladderfpp._numbers import digit_count, integer, rational
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_MOST_POINTS = 10**6


def table(options: Namespace, progress: Progress) -> str:
    swept = options.sweep
    if getattr(options, swept) is not None:
        raise ValueError(f"--{swept} is being swept; give its range by --from and --to")
    if options.floats and options.format not in (None, "csv"):
        raise ValueError(f"--floats gives CSV, not {options.format}")
    points = _grid(options)
    # Both ends first, so that a bad one is reported before any long work.
    for end in points[0], points[-1]:
        about = models.about(_at(options, end), options.quantity, without=swept)
        _label(options, end)
    rows = _rows(options, points, progress)
    style = "csv" if options.floats else options.format
    return tables.render(style, [swept, "lower", "upper"], rows, about)


def _grid(options: Namespace) -> list[fmpq]:
    start, stop = rational(options.start, "--from"), rational(options.stop, "--to")
    count = integer(options.points, "--points", 1, _MOST_POINTS)
    row_bytes = 500 + 8 * digit_count(options.digits) + start.height_bits() + stop.height_bits()
    limits.require(Cost(count * row_bytes * 2e-8, count * row_bytes), "this table")
    return (grid.logarithmic if options.log else grid.linear)(start, stop, count)


def _rows(options: Namespace, points: list[fmpq], progress: Progress) -> list[tables.Row]:
    task = partial(_batch, options)
    # Both modules are slow to import.
    if options.scheduler is not None:
        from ladderfpp._cli import cluster

        return cluster.rows(task, points, options.scheduler, progress)
    if integer(options.jobs, "--jobs", 1) > 1:
        from ladderfpp._cli import workers

        return workers.rows(task, points, options.jobs, progress)
    return task(progress.rows(points))


def _batch(options: Namespace, points: Iterable[fmpq]) -> list[tables.Row]:
    return [_row(options, point) for point in points]


def _row(options: Namespace, point: fmpq) -> tables.Row:
    label = _label(options, point)
    try:
        interval = quantities.evaluate(_at(options, point))
    except ValueError as refusal:
        raise ValueError(f"at {options.sweep} = {label[:40]}: {refusal}") from None
    return [label, *(floats.bounds(interval) if options.floats else interval._decimals())]


def _label(options: Namespace, point: fmpq) -> str:
    return floats.argument(point) if options.floats else text(point)


def _at(options: Namespace, point: object) -> Namespace:
    return Namespace(**vars(options) | {options.sweep: point})
