"""The command `table`: one quantity along a grid."""

import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from flint import fmpq

from ladderfpp._arguments.rates import text
from ladderfpp._cli import floats, grid, models, parallel, quantities, tables
from ladderfpp._cli.console import Console
from ladderfpp._cli.tables import Row
from ladderfpp._interval import Interval, certified
from ladderfpp._numbers import digit_count, integer, rational
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_COUNTS = ("width", "order", "states")
_TEXTS = ("times", "direction")  # in which the swept value takes the place of {}
_FILES = ("certificate", "checkpoint")
_MOST_POINTS = 10**6
_MOST_UNASKED = 25  # digits: at width 2, a few states give hundreds
_BATCHES = 500  # a quick row costs far less than sending it to a worker


class _Point(NamedTuple):
    """The rows at one point of the grid, and what went wrong there."""

    rows: list[Row]
    error: ValueError | OSError | None


def table(options: Namespace, console: Console) -> None:
    swept = options.sweep = options.sweep or _missing(options)
    if swept in _TEXTS:
        if not _has_a_blank(options, swept):
            raise ValueError(f"put {{}} in --{swept} for the value that is swept")
    elif getattr(options, swept, None) is not None:
        raise ValueError(f"--{swept} is being swept; give its range by --from and --to")
    if options.floats and options.format not in (None, "csv"):
        raise ValueError(f"--floats gives CSV, not {options.format}")
    for name, path in models.given(options, _FILES).items():
        if "{}" not in path:
            raise ValueError(f"each row has a {name}: put {{}} in the name for its {swept}")
        if options.scheduler is not None:
            raise ValueError(
                f"--{name} does not go with --scheduler: the files would stay on the cluster"
            )
    points = _grid(options)
    first = _at(options, points[0])
    quantities.settle(first)
    options = Namespace(**vars(first) | {swept: getattr(options, swept)})
    about = _about(options, points)
    done: dict[int, _Point] = {}
    try:
        with _unwinding_at_sigterm():
            _compute(options, points, done, console)
    finally:  # whatever ends the work, its finished rows are printed
        if rows := [row for index in sorted(done) for row in done[index].rows]:
            if len(done) < len(points) or any(point.error for point in done.values()):
                about["complete"] = False
            header = [swept, *["edge"] * _by_edge(options), "lower", "upper"]
            style = "csv" if options.floats else options.format
            console.write(tables.render(style, header, rows, about))
    if errors := [point.error for point in done.values() if point.error]:
        raise type(errors[0])(f"the table has errors at {len(errors):,} of {len(points):,} points")


@contextmanager
def _unwinding_at_sigterm() -> Iterator[None]:
    """That is how `timeout` and batch systems end a run."""
    with ExitStack() as stack:
        with suppress(ValueError):  # off the main thread
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            stack.callback(signal.signal, signal.SIGTERM, before)
        yield


def _about(options: Namespace, points: list[fmpq]) -> dict[str, Any]:
    """The head of the JSON record. A bad end is reported here, before any long work."""
    ends = points[0], points[-1]
    for end in ends:
        _label(options, end)
    if options.keep_going:  # then any one model will do
        for point in points:
            with suppress(ValueError):
                models.build(_at(options, point))
                ends = point, point
                break
    about, _ = (quantities.about(_at(options, end)) for end in ends)
    del (about["rates"] if options.sweep in models.RATES else about)[options.sweep]
    if options.sweep in _TEXTS:
        read = models.laws if options.sweep == "times" else models.vector
        about[options.sweep] = read(getattr(options, options.sweep))
    return about


def _missing(options: Namespace) -> str:
    """What is swept by default: a text with a blank, a needed argument that was left out, or
    else the rungs or the states."""
    parameters = models.MODELS[options.model].parameters
    taken = *parameters, *quantities.QUANTITIES[options.quantity].options
    needed = [name for name in ("width", *quantities.REQUIRED) if name in taken]
    return next(
        chain(
            (name for name in _TEXTS if _has_a_blank(options, name)),
            (name for name in needed if getattr(options, name) is None),
        ),
        "vertical" if "vertical" in parameters else "states",
    )


def _has_a_blank(options: Namespace, name: str) -> bool:
    return any(blank in str(getattr(options, name)) for blank in ("{}", "{1-}"))


def _grid(options: Namespace) -> list[fmpq]:
    start, stop = rational(options.start, "--from"), rational(options.stop, "--to")
    whole, count = options.sweep in ("width", "order"), options.points
    if count is None:
        steps = abs(stop - start).ceil() if whole else 10
        count = integer(steps + 1, "the number of rows", 1, _MOST_POINTS)
    count = integer(count, "--points", 1, _MOST_POINTS)
    digits = digit_count(15 if options.digits is None else options.digits)
    row_bytes = 500 + 8 * digits + start.height_bits() + stop.height_bits()
    limits.require(Cost(count * row_bytes * 2e-8, count * row_bytes), "this table")
    points = (grid.logarithmic if options.log else grid.linear)(start, stop, count)
    if options.sweep == "states":
        return list(map(fmpq, dict.fromkeys((point + fmpq(1, 2)).floor() for point in points)))
    if whole and (broken := [point for point in points if point.q != 1]):
        raise ValueError(
            f"the {options.sweep} must be a whole number, but --from, --to and --points give "
            f"{text(broken[0])[:40]}"
        )
    return points


def _compute(
    options: Namespace, points: list[fmpq], done: dict[int, _Point], console: Console
) -> None:
    """Fill `done`. Workers finish in any order, but an error waits for its turn."""
    size = len(points) // _BATCHES + 1 if parallel.wanted(options) else 1
    batches = [points[start : start + size] for start in range(0, len(points), size)]
    turn = 0
    with parallel.pool(options, console, len(batches)) as pool:
        console.stage(f"0 of {len(points):,} rows done")
        for batch, results in pool(partial(_batch, options), batches):
            done.update(enumerate(results(), batch * size))
            while turn in done:
                error, turn = done[turn].error, turn + 1
                if error and not options.keep_going:
                    for later in [index for index in done if index >= turn]:
                        del done[later]  # so that the workers change nothing
                    raise error
                if error:
                    console.tell(error)
            console.stage(f"{len(done):,} of {len(points):,} rows done")


def _batch(options: Namespace, points: list[fmpq]) -> list[_Point]:
    results = []
    for point in points:
        results.append(_point(options, point))
        if results[-1].error and not options.keep_going:
            break
    return results


def _point(options: Namespace, point: fmpq) -> _Point:
    label, options = _label(options, point), _at(options, point)
    for name, path in models.given(options, _FILES).items():
        setattr(options, name, path.replace("{}", text(point).replace("/", "_")))
    answer, error = quantities.evaluate(options)
    if error:
        kind = OSError if isinstance(error, OSError) else ValueError
        error = kind(f"at {options.sweep} = {str(label)[:40]}: {error}")
    if answer is None:
        marked: Row = [label, *[None] * (2 + _by_edge(options))]
        return _Point([marked] if options.keep_going else [], error)
    ends = floats.bounds if options.floats else quantities.ends
    if isinstance(answer, dict):
        return _Point([[label, edge, *ends(part)] for edge, part in answer.items()], error)
    if isinstance(answer, Interval) and options.digits is None and answer._digits > _MOST_UNASKED:
        answer = certified(answer, _MOST_UNASKED)
    return _Point([[label, *ends(answer)]], error)


def _by_edge(options: Namespace) -> bool:
    return options.quantity == "gradient" and not options.edge


def _label(options: Namespace, point: fmpq) -> str | int:
    if options.sweep in _COUNTS:
        return int(point.p)
    return floats.argument(point) if options.floats else text(point)


def _at(options: Namespace, point: fmpq) -> Namespace:
    value: Any = int(point.p) if options.sweep in _COUNTS else point
    if options.sweep == "times":
        value = [_filled(law, point) for law in options.times]
    elif options.sweep == "direction":
        value = _filled(options.direction, point)
    return Namespace(**vars(options) | {options.sweep: value})


def _filled(words: str, point: fmpq) -> str:
    return words.replace("{}", text(point)).replace("{1-}", text(1 - point))
