"""A pytest plugin for QEMU, where Python cannot start another Python: skip the tests that try."""

import _posixsubprocess
import os
import subprocess

import pytest

_fork_exec = _posixsubprocess.fork_exec


def fork_exec(arguments, *rest):
    """Both subprocess and multiprocessing come through here."""
    if any("python" in os.fsdecode(word) for word in arguments):
        pytest.skip("starts a subprocess")
    return _fork_exec(arguments, *rest)


_posixsubprocess.fork_exec = subprocess._fork_exec = fork_exec
