"""Tasks, done by a Dask cluster."""

import asyncio
import logging
import pickle
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from ladderfpp import __version__
from ladderfpp._cli.futures import Finished, Pool, completed
from ladderfpp._work import limits

try:
    dask, distributed = import_module("dask"), import_module("distributed")
except ImportError as error:
    raise ImportError('--scheduler needs Dask: pip install "dask[distributed]"') from error

_PAUSE = 0.8  # of its memory limit, at which a worker pauses by default


@contextmanager
def pool(address: str) -> Iterator[Pool]:
    dask.config.update_defaults({"distributed": {"comm": {"timeouts": {"connect": "10s"}}}})
    patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    with _client(address, patience) as client:
        yield _Cluster(client, address, patience, limits.settings()).run


class _Cluster:
    def __init__(self, client: Any, address: str, patience: float, share: limits.Share) -> None:
        self._client, self._address, self._patience, self._share = client, address, patience, share
        self._last_active = time.monotonic()

    def run(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Finished:
        self._last_active = time.monotonic()
        try:
            yield from completed(self._submit, function, tasks, self._stuck)
        except (Exception, asyncio.CancelledError) as error:
            raise OSError(f"the cluster at {self._address} failed: {self._cause(error)}") from None

    def _submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        """Dask sends a nested function whole, so that it runs whatever a worker has installed."""
        version = __version__

        def row(parcel: bytes) -> Any:
            try:
                theirs = f"ladderfpp {import_module('ladderfpp').__version__}"
                work = theirs == f"ladderfpp {version}" and pickle.loads(parcel)
            except (ImportError, AttributeError) as error:
                raise OSError(f"a worker lacks our ladderfpp {version}: {error}") from None
            if not work:
                raise OSError(f"a worker has {theirs}; install {version} on every worker")
            return work()

        parcel = pickle.dumps(partial(_on_a_worker, self._share, function, task))
        result = _result(self._client.submit(row, parcel, pure=False))
        return asyncio.run_coroutine_threadsafe(result, self._client.loop.asyncio_loop)

    def _stuck(self, advanced: bool) -> bool:
        """A worker that is paused, for its memory, ends its running tasks and keeps the rest."""
        workers = [] if advanced else self._workers()
        if advanced or any(map(_is_busy, workers)):
            self._last_active = time.monotonic()
        if time.monotonic() - self._last_active <= self._patience:
            return False
        statuses = {worker["status"] for worker in workers}
        if "running" in statuses:
            self._last_active = time.monotonic()
            return "paused" in statuses
        if "paused" in statuses:
            raise OSError(
                f"its workers have been paused for {self._patience:g} s, since their memory is "
                "nearly full; restart them, or raise their --memory-limit"
            )
        raise OSError(f"it has had no live worker for {self._patience:g} s")

    def _workers(self) -> list[dict[str, Any]]:
        # Some versions tell of only five unless asked for all.
        info = _within(self._patience, partial(self._client.scheduler_info, n_workers=-1))
        return list((info or {}).get("workers", {}).values())

    def _cause(self, error: BaseException) -> str:
        if isinstance(error, distributed.KilledWorker):
            return "several workers died on one task; if their memory ran out, raise its limit"
        if self._client.status != "running":
            return "the connection to its scheduler was lost"
        if isinstance(error, CancelledError | asyncio.CancelledError):
            return "its scheduler dropped our tasks, as it does when it is restarted"
        return str(error) or type(error).__name__


async def _result(future: Any) -> Any:
    """Dask's own executor takes a result for an error if its worker stops just after sending it."""
    return await future


def _is_busy(worker: dict[str, Any]) -> bool:
    return bool(worker["metrics"].get("task_counts", {}).get("executing"))


def _on_a_worker(ours: limits.Share, function: Callable[[Any], Any], task: Any) -> Any:
    """function(task), under the command's limits and in its part of the worker."""
    worker = distributed.get_worker()
    threads = ours.threads or limits.settings().threads or 1  # Dask gives a task one thread
    share = ours._replace(threads=threads)
    if memory := worker.memory_manager.memory_limit:
        pause = worker.memory_manager.memory_pause_fraction or _PAUSE
        spare = pause * memory - worker.monitor.get_process_memory()
        share = share._replace(memory=min(memory / 2 / worker.state.nthreads, spare))
    with limits.confined(share):
        return function(task)


@contextmanager
def _client(address: str, patience: float) -> Iterator[Any]:
    """Closing a client withdraws its tasks. Its log would repeat our errors, with tracebacks."""
    # Given no address, Dask would start a cluster of its own. Given inproc://, which cannot name
    # another process, it would look for this host's route to the internet.
    if not re.fullmatch(r"(?!inproc:)(\w+://)?[^/\s]+:\d+(/\S*)?", address):
        raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    logging.disable(logging.CRITICAL)
    try:
        try:
            client = _within(patience, lambda: distributed.Client(address, set_as_default=False))
        except Exception as error:
            raise OSError(f"no Dask scheduler answers at {address}: {error}") from None
        try:
            yield client
        finally:
            with suppress(Exception):
                _within(patience, client.close)
    finally:
        logging.disable(logging.NOTSET)


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """Dask waits for ever on a port that is open and silent."""
    answer: Future[Any] = Future()

    def work() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    if not wait([answer], seconds).done:
        raise OSError(f"no reply in {seconds:g} s")
    return answer.result()
