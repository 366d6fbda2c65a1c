"""The command `ladderfpp`: a thin layer on the library."""

import os
import sys
from collections.abc import Sequence

from ladderfpp._cli.parser import parse
from ladderfpp._cli.progress import Progress


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Any failure is one line on stderr and a non-zero status."""
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        with Progress(sys.stderr) as progress:
            output = options.run(options, progress)
        _write(output)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except (ValueError, TypeError, ImportError, OSError, MemoryError) as error:
        print("ladderfpp:", " ".join(str(error).split()) or "out of memory", file=sys.stderr)
        return 2 if isinstance(error, ValueError | TypeError) else 1
    return 0


def _write(output: str) -> None:
    try:
        print(output, flush=True)
    except OSError:
        # Or Python would report the failed write again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise
