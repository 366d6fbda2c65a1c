"""The public Certificate, and `verify`."""

from collections.abc import Callable, Iterable
from typing import Any

from ladderfpp._certificates import storage
from ladderfpp._certificates.answer import Answer, of_speed
from ladderfpp._interval import Interval, unpack_state

_PICKLE_FORMAT = 2


class Certificate:
    """A proof of the bounds `speed`, which `save` writes for `verify` and checker.py to recheck."""

    __slots__ = ("_answer", "_text")
    _answer: Answer
    _text: Callable[[], Iterable[str]]

    def __init__(self) -> None:
        raise TypeError("a Certificate comes from a graph's certificate()")

    @property
    def speed(self) -> Interval:
        """The bounds that it proves."""
        return self._answer.bounded_speed()

    def save(self, path: storage.Path) -> None:
        """Write the file. If that fails, whatever was at `path` is left as it was."""
        storage.write(path, self._text())

    def __repr__(self) -> str:
        return f"<Certificate of a {self._answer}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_FORMAT, *self._answer, "".join(self._text())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] == 1:
            state = _PICKLE_FORMAT, *of_speed(state[1]), state[2]
        *intervals, text = unpack_state(state, _PICKLE_FORMAT)
        self._answer, self._text = Answer(*intervals), lambda: [text]


def certificate(answer: Answer, text: Callable[[], Iterable[str]]) -> Certificate:
    result = object.__new__(Certificate)
    result._answer, result._text = answer, text
    return result


def verify(path: storage.Path) -> Interval:
    """The bounds on the speed that a saved certificate proves, recomputed from its states."""
    return verified(path)[1].bounded_speed()


def verified(path: storage.Path) -> tuple[str, Answer]:
    """The graph of a saved certificate in words, and what is proved about it."""
    from ladderfpp._certificates.recheck import rechecked  # NumPy is slow to import

    words, _, answer = rechecked(path)
    return words, answer
