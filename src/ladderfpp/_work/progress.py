"""What long work has reached so far: for the logger `ladderfpp`, and for the command."""

import sys
from collections.abc import Callable

listeners: list[Callable[[str], None]] = []  # of reports
watchers: list[Callable[[str], None]] = []  # of details


def report(status: str) -> None:
    """A round has ended, and this is what it proved."""
    _tell(listeners, "info", status)


def detail(status: str) -> None:
    """Passing news, which proves nothing."""
    _tell(watchers, "debug", status)


def _tell(audience: list[Callable[[str], None]], level: str, status: str) -> None:
    for hear in audience:
        hear(status)
    # It is slow to import, and nobody can have asked for a log without importing it.
    if "logging" in sys.modules:
        import logging

        getattr(logging.getLogger("ladderfpp"), level)(status)
