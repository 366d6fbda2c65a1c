"""What a command writes: its output, its errors, and on request or on a terminal its progress."""

import os
import sys
import threading
import time
from contextlib import suppress
from itertools import cycle

from ladderfpp._work import progress

_DELAY, _PERIOD = 0.5, 0.1


class Console:
    """Shows the command's stage, and what the library last told within it."""

    def __init__(self, verbose: bool = False) -> None:
        self._verbose, self._start = verbose, time.monotonic()
        self._stage, self._news, self._best = "computing", "", ""
        self._writing = threading.Lock()
        self._finished = threading.Event()
        self._ticker: threading.Thread | None = None
        self._shown = False

    def __enter__(self) -> "Console":
        progress.listeners.append(self._hear)
        progress.watchers.append(self._watch)
        if not self._verbose and sys.stderr and sys.stderr.isatty():
            self._ticker = threading.Thread(target=self._tick, daemon=True)
            self._ticker.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *error: object) -> None:
        self._stop()
        progress.listeners.remove(self._hear)
        progress.watchers.remove(self._watch)
        if kind is KeyboardInterrupt and self._best:
            self.tell(f"interrupted ({self._stage}); the last round gave {self._best}")

    def stage(self, status: str) -> None:
        self._stage, self._news, self._best = status, "", ""
        self._log()

    def write(self, output: str) -> None:
        """The command's output, which ends the status line."""
        self._stop()
        try:
            print(output, flush=True)
        except OSError:
            # Or Python would report the failed write again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise

    def tell(self, message: object) -> None:
        """One line on stderr."""
        with self._writing:
            self._show("")
            _to_stderr(f"ladderfpp: {' '.join(str(message).split())}\n")

    def _hear(self, report: str) -> None:
        self._best, self._news = report, f": {report}"
        self._log()

    def _watch(self, detail: str) -> None:
        self._news = f": {detail}"

    def _log(self) -> None:
        if self._verbose:
            self.tell(self._status())

    def _status(self, brief: bool = False) -> str:
        stage = "" if brief else f"{self._stage}, "
        return f"{stage}{time.monotonic() - self._start:.0f} s{self._news}"

    def _stop(self) -> None:
        self._finished.set()
        if self._ticker:
            self._ticker.join()

    def _tick(self) -> None:
        spinners = cycle("|/-\\")
        while not self._finished.wait(_PERIOD if self._shown else _DELAY):
            # A line that wraps cannot be overwritten. Whole words go: a cut number is no bound.
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            spinner = next(spinners)
            if len(line := f"{spinner} {self._status()}") >= columns:
                line = f"{spinner} {self._status(brief=True)} "[:columns].rpartition(" ")[0]
            with self._writing:
                self._show(line)
        self._show("")

    def _show(self, line: str) -> None:
        if line or self._shown:
            self._shown = bool(line)
            _to_stderr(f"\r{line}\x1b[K")


def _to_stderr(text: str) -> None:
    """A log that is closed or full must not end the work."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(text)
        sys.stderr.flush()
