"""What long work has reached so far, for whoever listens: the command's status line."""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []


def report(status: str) -> None:
    for listener in listeners:
        listener(status)
