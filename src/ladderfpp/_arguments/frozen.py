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
        """The constructor's keywords. Values are rates, ints, or nested lists of them."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frozen) or type(other) is not type(self):
            return NotImplemented
        return self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash((type(self).__name__, self.__getstate__()))

    def __repr__(self) -> str:
        arguments = (f"{name}={_show(value)}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_FORMAT, *((name, _pack(value)) for name, value in self._arguments().items())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        arguments = {name: _unpack(value) for name, value in unpack_state(state, _PICKLE_FORMAT)}
        type(self).__init__(self, **arguments)


def _show(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_show, value))}]"
    if isinstance(value, Span):
        return f"Interval{Interval(*value)._decimals(20)}"
    shown = str(value) if isinstance(value, int) else text(value)
    if len(shown) > 200:
        return f"<about {Interval(value)._decimals(20)[0]}>"
    return shown if shown.lstrip("-").isdigit() else repr(shown)


def _pack(value: Any) -> Any:
    """Plain hashable data; hexadecimal, because pickle's text protocols cannot hold a long int."""
    if isinstance(value, list):
        return tuple(map(_pack, value))
    if isinstance(value, fmpq):
        return f"{int(value.p):x}/{int(value.q):x}"
    return public(value) if isinstance(value, Span) else value


def _unpack(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_unpack, value))
    if isinstance(value, str):
        return coprime(*(int(part, 16) for part in value.split("/")))
    return value
