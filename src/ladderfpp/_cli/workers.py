"""A table's rows, computed by several processes."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from ladderfpp._cli.progress import Progress
from ladderfpp._cli.tables import Row
from ladderfpp._work import limits

Rows = list[list[Row]]  # those at each of some points
Task = Callable[[Sequence[Any]], Rows]

_BATCHES = 500  # a quick row costs far less than sending it
_PERIOD = 0.2


def rows(task: Task, points: Sequence[Any], jobs: int, progress: Progress) -> Rows:
    """Each worker has a pipe of its own: a process pool hangs if one dies while it answers."""
    jobs = min(jobs, len(points), limits._cores())
    idle: SimpleQueue[Connection] = SimpleQueue()

    def delegate(batch: Sequence[Any]) -> Rows:
        pipe = idle.get()
        try:
            pipe.send(batch)
            answer: Rows | Exception = pipe.recv()
        except (EOFError, OSError):
            # Raised below, so that it does not keep the pipe's buffer: Python 3.13 warns of that.
            answer = OSError("a worker died; if memory ran out, use fewer --jobs")
        finally:
            idle.put(pipe)
        if isinstance(answer, Exception):
            raise answer
        return answer

    with ThreadPoolExecutor(jobs) as threads, _workers(task, jobs) as pipes:
        for pipe in pipes:
            idle.put(pipe)
        return gather(lambda batch: threads.submit(delegate, batch), points, progress)


def gather(
    submit: Callable[[Sequence[Any]], Future[Rows]],
    points: Sequence[Any],
    progress: Progress,
    check: Callable[[], None] = lambda: None,
) -> Rows:
    """The rows in order, or the refusal of the first that has one. `check` may end the wait."""
    size = len(points) // _BATCHES + 1
    batches = [submit(points[start : start + size]) for start in range(0, len(points), size)]
    finished: Rows = []
    for batch in batches:
        while not wait([batch], _PERIOD).done:
            done = [other for other in batches if other.done()]
            for other in done:
                with suppress(ValueError):  # a refusal waits for its turn, and a failure does not
                    other.result()
            progress.stage(f"{min(len(done) * size, len(points)):,} of {len(points):,} rows done")
            check()
        finished += batch.result()
        progress.stage(f"{len(finished):,} of {len(points):,} rows done")
    return finished


@contextmanager
def _workers(task: Task, jobs: int) -> Iterator[list[Connection]]:
    # Forking is unsafe beside the thread of the status line.
    context = multiprocessing.get_context("spawn")
    pipes, processes = [], []
    resource_tracker.ensure_running()  # or the first start would, and clear the mask
    # Ctrl-C goes to the whole process group. The workers inherit a mask that holds it off.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(task, theirs, limits._cores() // jobs))
            process.start()
            processes.append(process)
            theirs.close()
            pipes.append(ours)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield pipes
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(task: Task, pipe: Connection, threads: int) -> None:
    os.environ.setdefault("LADDERFPP_THREADS", str(threads))
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    with suppress(EOFError, OSError):
        while batch := pipe.recv():
            try:
                pipe.send(task(batch))
            except Exception as error:
                pipe.send(error)


def _end_with_the_command() -> None:
    """However it ends: a command that is killed cannot stop its workers."""
    command = multiprocessing.parent_process()
    assert command is not None
    command.join()
    os._exit(1)
