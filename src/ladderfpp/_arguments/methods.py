"""A method that may be called on the class as well as on an instance."""

from collections.abc import Callable
from functools import update_wrapper
from types import MethodType
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class ClassOrInstanceMethod(Generic[P, T]):
    """The function's first argument is the instance if there is one, and otherwise the class."""

    def __init__(self, function: Callable[Concatenate[Any, P], T]) -> None:
        self._function = function
        update_wrapper(self, function)  # type: ignore[arg-type]

    def __get__(self, instance: object, owner: type | None = None) -> Callable[P, T]:
        # A bound method pickles, so that it can be handed to a pool of processes.
        return MethodType(self._function, owner if instance is None else instance)
