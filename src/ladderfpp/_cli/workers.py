"""Tasks, done by processes of our own."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

from ladderfpp._cli.futures import Pool, completed
from ladderfpp._work import limits


@contextmanager
def pool(jobs: int) -> Iterator[Pool]:
    """Each worker has a pipe of its own: a process pool hangs if one dies while it answers."""
    idle: SimpleQueue[Connection] = SimpleQueue()

    def delegate(function: Callable[[Any], Any], task: Any) -> Any:
        pipe = idle.get()
        try:
            pipe.send((function, task))
            answer = pipe.recv()
        except (EOFError, OSError):
            # Raised below, so that it does not keep the pipe's buffer: Python 3.13 warns of that.
            answer = OSError("a worker died; if memory ran out, use fewer --jobs")
        finally:
            idle.put(pipe)
        if isinstance(answer, Exception):
            raise answer
        return answer

    with ThreadPoolExecutor(jobs) as threads, _workers(jobs) as pipes:
        for pipe in pipes:
            idle.put(pipe)
        yield partial(completed, lambda function, task: threads.submit(delegate, function, task))


@contextmanager
def _workers(jobs: int) -> Iterator[list[Connection]]:
    # Forking is unsafe beside the thread of the status line.
    context = multiprocessing.get_context("spawn")
    pipes, processes = [], []
    resource_tracker.ensure_running()  # or the first start would, and clear the mask
    # Ctrl-C goes to the whole process group. The workers inherit a mask that holds it off.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        for _ in range(jobs):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, limits.cores() // jobs))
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


def _serve(pipe: Connection, threads: int) -> None:
    os.environ.setdefault("LADDERFPP_THREADS", str(threads))
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, task = pipe.recv()
            try:
                pipe.send(function(task))
            except Exception as error:
                pipe.send(error)


def _end_with_the_command() -> None:
    """However it ends: a command that is killed cannot stop its workers."""
    command = multiprocessing.parent_process()
    assert command is not None
    command.join()
    os._exit(1)
