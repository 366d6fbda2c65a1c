"""Certificates of any kind: writing them, and rechecking them. See docs/certificates.md."""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from ladderfpp._interval import Interval, certified, unpack_state
from ladderfpp._numbers import describe, log2
from ladderfpp._work import limits
from ladderfpp.checker import Reader

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"

_PICKLE_FORMAT = 1
_EXACT_DIGITS = 15  # that an exact answer is printed with

# What rechecks each kind of file, from the line after the kind to the line before the end.
# It gives the graph in words, and the speed.
VERIFIERS: dict[str, Callable[[Reader], tuple[str, Interval]]] = {}


class Certificate:
    """A proof of the bounds `speed`, which `save` writes for `verify` and checker.py to recheck."""

    __slots__ = ("_speed", "_text")
    _speed: Interval
    _text: Callable[[], Iterable[str]]

    def __init__(self) -> None:
        raise TypeError("a Certificate comes from a graph's certificate()")

    @property
    def speed(self) -> Interval:
        """The bounds that it proves."""
        return self._speed

    def save(self, path: Path) -> None:
        """Write the file. If that fails, whatever was at `path` is left as it was."""
        name = _file_name(path)
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe must not be replaced
            with open(name, "w", encoding="ascii") as file:
                file.writelines(self._text())
            return
        target = os.path.realpath(name)
        draft = os.path.join(os.path.dirname(target), f".certificate-{os.urandom(8).hex()}")
        try:
            with open(draft, "x", encoding="ascii") as file:
                with suppress(OSError):
                    os.chmod(draft, os.stat(target).st_mode & 0o777)
                file.writelines(self._text())
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, name) from None
        finally:
            with suppress(OSError):
                os.remove(draft)

    def __repr__(self) -> str:
        return f"<Certificate of a speed in {self._speed}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_FORMAT, self._speed, "".join(self._text())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._speed, text = unpack_state(state, _PICKLE_FORMAT)
        self._text = lambda: [text]


def certificate(
    speed: Interval, kind: str, graph: list[str], body: Callable[[], Iterable[str]]
) -> Certificate:
    """The lines of the `graph` get a seal. The pieces of the `body` bring their own line ends."""

    def text() -> Iterator[str]:
        sealed = "".join(f"{line}\n" for line in (f"kind {kind}", *graph))
        yield f"ladderfpp certificate 1\n{sealed}seal {zlib.crc32(sealed.encode()):08x}\n"
        yield from body()
        yield "end\n"

    result = object.__new__(Certificate)
    result._speed, result._text = speed, text
    return result


def verify(path: Path) -> Interval:
    """The bounds on the speed that a saved certificate proves, recomputed from its states."""
    return verified(path)[1]


def verified(path: Path) -> tuple[str, Interval]:
    """The graph of a saved certificate in words, and the bounds on its speed."""
    name = _file_name(path)
    with open(name, "rb") as file, limits.one_call():
        try:
            reader = Reader(file)
            reader.expect(reader.kind in VERIFIERS, "a known kind of graph")
            result = VERIFIERS[reader.kind](reader)
            reader.end()
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return result


def enclosure(lower: Fraction, upper: Fraction, exponent: int = 0) -> Interval:
    """[lower, upper] * 10**exponent, which prints with the digits that it has."""
    low, high = (fmpq(end.numerator, end.denominator) for end in (lower, upper))
    digits = _EXACT_DIGITS if low == high else 1 + int(0.30103 * log2(high / (high - low)))
    unit = fmpq(10) ** exponent
    return certified(Interval(low * unit, high * unit), digits)


def _file_name(path: Path) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {describe(path)}")
    return os.fsdecode(path)
