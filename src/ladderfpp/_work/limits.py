"""Every sizeable computation passes through here, to be refused at once or run interruptibly.

Ctrl-C cannot reach into a FLINT call. So long work runs on a thread of its own while the caller
waits. On an interrupt the caller cancels the job and leaves, and the thread unwinds by itself.
"""

import math
import os
import resource
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from ladderfpp._kernels.core.binding import clean_up_at_thread_exit
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._kernels.core.jobs import Job, inside_job
from ladderfpp._work.costs import Cost

T = TypeVar("T")

PATIENCE = 300.0  # estimated seconds beyond which a call is refused
_WORTH_A_THREAD = 0.01
_ALWAYS_FITS = 2**24
_THREAD_RESERVE = 2**27  # address space for the stacks and malloc arenas of new threads


class Share(NamedTuple):
    """The limits of one task in a process that runs others too. None leaves a limit as it is."""

    seconds: int | None = None
    threads: int | None = None
    memory: float = math.inf


_WHOLE = Share()
_share: ContextVar[Share] = ContextVar("share", default=_WHOLE)
# The estimated seconds of what the current call has run so far; None outside `one_call`.
_spent: ContextVar[float | None] = ContextVar("spent", default=None)


@contextmanager
def one_call() -> Iterator[None]:
    """Everything that is run inside, also in nested blocks, shares one limit on time."""
    token = _spent.set(0.0) if _spent.get() is None else None
    try:
        yield
    finally:
        if token:
            _spent.reset(token)


@contextmanager
def confined(share: Share) -> Iterator[None]:
    token = _share.set(share)
    try:
        yield
    finally:
        _share.reset(token)


def settings() -> Share:
    """What the user has set in this process's environment."""
    return Share(_setting("LADDERFPP_MAX_SECONDS"), _setting("LADDERFPP_THREADS"))


def fits(cost: Cost) -> bool:
    """Whether there is memory for the work."""
    return cost.memory <= _ALWAYS_FITS or cost.memory <= _available_memory()


def require(cost: Cost, what: str, patience: float = PATIENCE, advice: str = "") -> None:
    """Raise ValueError if the work should not be started."""
    clean_up_at_thread_exit()  # the work may be python-flint's, which leaves that to its caller
    if not fits(cost):
        raise ValueError(
            f"{what} is too large: it may need about {cost.memory / 1e9:.3g} GB of memory, and "
            f"{_available_memory() / 1e9:.3g} GB can be used{advice}"
        )
    seconds = cost.seconds + (_spent.get() or 0.0)
    if seconds > _WORTH_A_THREAD:
        patience = _share.get().seconds or _setting("LADDERFPP_MAX_SECONDS") or patience
        if seconds > patience:
            raise ValueError(
                f"{what} is out of reach: it would take about {seconds:.3g} seconds, and the "
                f"limit is {patience:g} (LADDERFPP_MAX_SECONDS){advice}"
            )


def run(
    function: Callable[[], T], cost: Cost, what: str, patience: float = PATIENCE, advice: str = ""
) -> T:
    """function(), if it is affordable."""
    require(cost, what, patience, advice)
    if (spent := _spent.get()) is not None:
        _spent.set(spent + cost.seconds)
    with DefaultRounding():  # FLINT may multiply long integers in doubles
        if cost.seconds < _WORTH_A_THREAD or inside_job():
            return function()
        return _run_as_job(function)


def _run_as_job(function: Callable[[], T]) -> T:
    share = _share.get()
    job = Job(min(share.threads or _setting("LADDERFPP_THREADS") or cores(), cores()))
    results: list[T] = []
    errors: list[BaseException] = []
    finished = threading.Event()

    def work() -> None:
        _share.set(share)  # a new thread has a new context
        try:
            results.append(job.run(function))
        except BaseException as error:
            errors.append(error.with_traceback(None))  # a traceback would pin the partial results
        finished.set()

    worker = threading.Thread(target=work, name="ladderfpp", daemon=True)
    try:
        try:
            worker.start()
        except RuntimeError:  # no thread can be had
            return job.run(function)
        while not finished.wait(0.05):
            pass
    except BaseException:
        job.cancel()
        finished.wait(0.2)
        raise
    worker.join()
    if errors:
        raise errors.pop()
    return results.pop()


def _setting(variable: str) -> int | None:
    text = os.environ.get(variable, "").strip()
    if text and not (text.isdecimal() and len(text) < 19 and int(text) > 0):
        raise ValueError(f"{variable} must be a positive integer, not {text!r}")
    return int(text) if text else None


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _available_memory() -> float:
    """Bytes that one call may use. FLINT aborts the process if an allocation fails."""
    page = os.sysconf("SC_PAGE_SIZE")
    total: float = page * os.sysconf("SC_PHYS_PAGES")
    for limit_file in "memory.max", "memory/memory.limit_in_bytes":
        with suppress(OSError, ValueError):
            total = min(total, _number_in(f"/sys/fs/cgroup/{limit_file}", 0))
    room = min(total / 2, _share.get().memory)
    for kind, field in (resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            with suppress(OSError):
                limit -= page * _number_in("/proc/self/statm", field)
            room = min(room, limit - _THREAD_RESERVE * math.sqrt(cores()))
    return max(room, _ALWAYS_FITS)


def _number_in(path: str, field: int) -> int:
    with open(path, "rb") as file:
        return int(file.read().split()[field])
