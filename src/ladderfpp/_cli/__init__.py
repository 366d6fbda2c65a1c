"""The command `ladderfpp`: a thin layer on the library."""

import gc
import sys
from collections.abc import Sequence

from ladderfpp._cli.console import Console
from ladderfpp._cli.parser import parse


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Any failure is one line on stderr and a non-zero status."""
    if arguments is None:
        arguments = sys.argv[1:]
        gc.freeze()  # the process is ours, and collecting its modules at exit is slow
    try:
        options = parse(arguments)
        with Console(options.verbose) as console:
            options.run(options, console)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except (ValueError, TypeError, ImportError, OSError, MemoryError) as error:
        Console().tell(str(error) or "out of memory")
        return 2 if isinstance(error, ValueError | TypeError) else 1
    return 0
