import shlex

import pytest

from ladderfpp._cli import main


@pytest.fixture
def run(capsys):
    """The output of a command line that succeeds."""

    def call(line):
        status = main(shlex.split(line))
        output, errors = capsys.readouterr()
        assert (status, errors) == (0, "")
        return output

    return call


@pytest.fixture
def attempt(capsys):
    """The status, the output and the messages of a command line."""
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def fail(capsys):
    """The message of a command line that fails, which is one line."""

    def call(line, status=2):
        assert main(shlex.split(line)) == status
        output, errors = capsys.readouterr()
        assert (output, errors.count("\n")) == ("", 1)
        return errors

    return call
