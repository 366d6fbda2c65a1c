"""A status line for long work, shown only on a terminal."""

import threading
import time
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import TextIO, TypeVar

T = TypeVar("T")

_DELAY, _PERIOD = 0.5, 0.1


class Progress:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._status = "computing"
        self._finished = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Progress":
        if self._stream.isatty():
            self._ticker.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        if self._ticker.is_alive():
            self._ticker.join()

    def stage(self, status: str) -> None:
        self._status = status

    def rows(self, items: Sequence[T]) -> Iterator[T]:
        for number, item in enumerate(items, start=1):
            self.stage(f"row {number:,} of {len(items):,}")
            yield item

    def _tick(self) -> None:
        start = time.monotonic()
        if self._finished.wait(_DELAY):
            return
        for spinner in cycle("|/-\\"):
            self._show(f"{spinner} {self._status}, {time.monotonic() - start:.0f} s")
            if self._finished.wait(_PERIOD):
                break
        self._show("")

    def _show(self, line: str) -> None:
        print(f"\r{line}\x1b[K", end="", file=self._stream, flush=True)
