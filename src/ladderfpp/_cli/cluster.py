"""A table's rows, computed by a Dask cluster."""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any

from ladderfpp._cli.progress import Progress
from ladderfpp._cli.workers import Rows, Task, gather

try:
    dask, distributed = import_module("dask"), import_module("distributed")
except ImportError as error:
    raise ImportError('--scheduler needs Dask: pip install "dask[distributed]"') from error


def rows(task: Task, points: Sequence[Any], address: str, progress: Progress) -> Rows:
    dask.config.update_defaults({"distributed": {"comm": {"timeouts": {"connect": "10s"}}}})
    patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    progress.stage("connecting")
    with _client(address, patience) as client:
        last_seen = time.monotonic()

        def require_a_worker() -> None:
            nonlocal last_seen
            if _within(patience, client.nthreads):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > patience:
                raise OSError(f"it has had no live worker for {patience:g} s")

        try:
            submit = partial(client.get_executor(pure=False).submit, task)
            return gather(submit, points, progress, require_a_worker)
        except (ValueError, TypeError):
            raise
        except distributed.KilledWorker:
            raise OSError(f"workers of the cluster at {address} died on one row") from None
        except Exception as error:
            cause = str(error) or type(error).__name__
            raise OSError(f"the cluster at {address} failed: {cause}") from None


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
