"""Where independent tasks are done: here, by `--jobs` processes, or on a Dask cluster."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

from ladderfpp._cli.console import Console
from ladderfpp._cli.futures import Finished, Pool
from ladderfpp._numbers import integer
from ladderfpp._work import limits


def wanted(options: Namespace) -> bool:
    return _jobs(options) > 1 or options.scheduler is not None


def pool(options: Namespace, console: Console, tasks: int = 2**60) -> AbstractContextManager[Pool]:
    """For at most that many tasks at once. Both modules are slow to import."""
    if not wanted(options):
        return nullcontext(_here)
    if options.scheduler is None:
        from ladderfpp._cli import workers

        return workers.pool(min(_jobs(options), tasks, limits.cores()))
    from ladderfpp._cli import cluster

    console.stage("connecting")
    return cluster.pool(options.scheduler)


def in_order(pool: Pool, function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
    """As `map` would give them."""
    early, turn = {}, 0
    for index, result in pool(function, list(tasks)):
        early[index] = result
        while turn in early:
            yield early.pop(turn)()
            turn += 1


def _jobs(options: Namespace) -> int:
    return 1 if options.jobs is None else integer(options.jobs, "--jobs", 1)


def _here(function: Callable[[Any], Any], tasks: Sequence[Any]) -> Finished:
    return enumerate(partial(function, task) for task in tasks)
