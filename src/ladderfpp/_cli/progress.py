"""A status line for long work, shown only on a terminal."""

import os
import threading
import time
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import TextIO, TypeVar

from ladderfpp._work.progress import listeners

T = TypeVar("T")

_DELAY, _PERIOD = 0.5, 0.1


class Progress:
    """Shows the command's stage, and what the library last reported within it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._stage, self._report = "computing", ""
        self._finished = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Progress":
        if self._stream.isatty():
            listeners.append(self._hear)
            self._ticker.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        if self._ticker.ident:
            listeners.remove(self._hear)
            self._ticker.join()

    def stage(self, status: str) -> None:
        self._stage, self._report = status, ""

    def rows(self, items: Sequence[T]) -> Iterator[T]:
        for number, item in enumerate(items, start=1):
            self.stage(f"row {number:,} of {len(items):,}")
            yield item

    def _hear(self, report: str) -> None:
        self._report = f": {report}"

    def _tick(self) -> None:
        start = time.monotonic()
        if self._finished.wait(_DELAY):
            return
        for spinner in cycle("|/-\\"):
            news = f"{time.monotonic() - start:.0f} s{self._report}"
            self._show(f"{spinner} {self._stage}, {news}", f"{spinner} {news}")
            if self._finished.wait(_PERIOD):
                break
        self._show("", "")

    def _show(self, line: str, shorter: str) -> None:
        # A line that wraps cannot be overwritten. Whole words go, since a cut number is no bound.
        columns = os.get_terminal_size(self._stream.fileno()).columns or 80
        if len(line) >= columns:
            line = f"{shorter} "[:columns].rpartition(" ")[0]
        print(f"\r{line}\x1b[K", end="", file=self._stream, flush=True)
