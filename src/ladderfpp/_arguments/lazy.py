"""Modules that most calls do not need, so that the command starts without them."""

from importlib import import_module
from typing import Any


class Lazy:
    """Stands for a module. Unlike importlib's LazyLoader, it is safe to share between threads."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        value = vars(self)[name] = getattr(import_module(self._module), name)
        return value
