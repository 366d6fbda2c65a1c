"""Value semantics for objects that are defined by the exact arguments of their constructor."""

from typing import Any

from flint import fmpq

from ladderfpp._arguments.rates import Span, public, text
from ladderfpp._interval import Interval, unpack_state
from ladderfpp._kernels.core.rationals import coprime

_PICKLE_FORMAT = 1


class Frozen:
    """Equality, hashing, repr and pickling, all from `_arguments`."""

    __slots__ = ()

    def _arguments(self) -> dict[str, Any]:
        """The constructor's keywords: rates, ints, laws, None, or nested containers of them."""
        raise NotImplementedError

    def _constructor(self) -> str:
        return type(self).__name__

    def _restore(self, arguments: dict[str, Any]) -> None:
        type(self).__init__(self, **arguments)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frozen) or type(other) is not type(self):
            return NotImplemented
        return self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((type(self).__name__, _pack(self._arguments(), tuple)))

    def __repr__(self) -> str:
        arguments = (f"{name}={_show(value)}" for name, value in self._arguments().items())
        return f"{self._constructor()}({', '.join(arguments)})"

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_FORMAT, *_pack(self._arguments()).items()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._restore(_unpack(dict(unpack_state(state, _PICKLE_FORMAT))))


def _show(value: Any) -> str:
    if isinstance(value, Span):
        return f"Interval{Interval(*value)._decimals(20)}"
    if isinstance(value, list | tuple):
        entries = ", ".join(map(_show, value))
        return f"[{entries}]" if isinstance(value, list) else f"({entries})"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {_show(entry)}' for key, entry in value.items())}}}"
    if not isinstance(value, fmpq):
        return repr(value if value is None or isinstance(value, int) else str(value))
    shown = text(value)
    if len(shown) > 200:
        return f"<about {Interval(value)._decimals(20)[0]}>"
    return shown if shown.lstrip("-").isdigit() else repr(shown)


def _pack(value: Any, mapping: type = dict) -> Any:
    """Plain data; hexadecimal, because pickle's text protocols cannot hold a long int."""
    if isinstance(value, fmpq):
        return f"{int(value.p):x}/{int(value.q):x}"
    if isinstance(value, Span):
        return public(value)
    if isinstance(value, list | tuple):
        return tuple(map(_pack, value))
    if isinstance(value, dict):
        return mapping((key, _pack(entry, mapping)) for key, entry in value.items())
    return value


def _unpack(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_unpack, value))
    if isinstance(value, dict):
        return {key: _unpack(entry) for key, entry in value.items()}
    if isinstance(value, str):
        return coprime(*(int(part, 16) for part in value.split("/")))
    return value
