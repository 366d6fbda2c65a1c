"""Waiting for tasks that others do."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

# Given a function and its tasks, it yields the index of each as it finishes, with a call that
# gives its result or raises its refusal.
Finished = Iterator[tuple[int, Callable[[], Any]]]
Pool = Callable[[Callable[[Any], Any], Sequence[Any]], Finished]

_PERIOD = 0.2


def completed(
    submit: Callable[[Callable[[Any], Any], Any], Future[Any]],
    function: Callable[[Any], Any],
    tasks: Sequence[Any],
    stuck: Callable[[bool], bool] = lambda advanced: False,
) -> Finished:
    """A failure other than a refusal is raised at once. Tasks that are `stuck` go out again."""
    pending = {submit(function, task): index for index, task in enumerate(tasks)}
    while pending:
        done = sorted(wait(pending, _PERIOD, FIRST_COMPLETED).done, key=pending.__getitem__)
        failed = [future for future in done if _failed(future)]
        for future in done:
            if future not in failed:
                yield pending.pop(future), future.result
        for future in failed:
            future.result()
        if stuck(bool(done)):
            pending = {submit(function, tasks[index]): index for index in pending.values()}


def _failed(future: Future[Any]) -> bool:
    return future.cancelled() or not isinstance(future.exception(), ValueError | None)
