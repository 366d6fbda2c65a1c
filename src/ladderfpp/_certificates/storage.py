"""Where a certificate goes: a file, which is replaced whole or not at all, or a stream."""

import errno
import fcntl
import os
import re
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias, TypeGuard

from ladderfpp._numbers import describe

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"

_MAX_LINKS = 40  # that Linux follows


def file_name(path: Path) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {describe(path)}")
    return os.fsdecode(path)


def write(path: Path, lines: Iterable[str]) -> None:
    """Save the lines, which bring their own line ends. If that fails, or the process is killed,
    a file at `path` is as it was. A name that ends in .gz or .xz asks for compression."""
    with writing(path) as file:
        file.writelines(_encoded(lines, file_name(path).lower()))


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """An open file for any bytes, which takes the place of `path` once the block has ended well."""
    name = file_name(path)
    with _naming(name):
        target = _target(name)
        with _replacing(target) if _is_file(target) else _stream(target) as file:
            yield file


def require_writable(path: Path) -> None:
    """Raise now what `write` would raise at its start. Nothing is changed."""
    name = file_name(path)
    with _naming(name):
        target = _target(name)
        if _is_file(target):
            with _draft(target):
                pass


def is_stream(path: Path) -> bool:
    """Whether it is a pipe, a device or a descriptor, which cannot be read back or replaced."""
    name = file_name(path)
    with _naming(name):
        return not _is_file(_target(name))


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Errors name the user's file, not our draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), name) from None


def _failure(code: int) -> OSError:
    return OSError(code, os.strerror(code))


def _target(name: str) -> str | int:
    """The writable place that the name leads to: a path with no links, or a descriptor of ours."""
    if name == "-":
        name = "/dev/fd/1"
    for _ in range(_MAX_LINKS):
        folder, base = os.path.split(name)
        if not base or os.path.isdir(name):
            raise _failure(errno.EISDIR if name else errno.ENOENT)
        os.stat(folder or ".")  # realpath would let "missing/../file" pass
        folder = os.path.realpath(folder)
        ours = rf"/dev/fd/(\d+)|/proc/{os.getpid()}(?:/task/\d+)?/fd/(\d+)"
        if re.fullmatch(ours, name := os.path.join(folder, base)):
            if fcntl.fcntl(int(base), fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
                raise _failure(errno.EBADF)
            return int(base)
        if _of_a_process(name) or not os.path.islink(name):
            with suppress(FileNotFoundError):
                os.stat(name)
                if not os.access(name, os.W_OK):  # a rename would not mind
                    raise _failure(errno.EACCES)
            return name
        name = os.path.join(folder, os.readlink(name))
    raise _failure(errno.ELOOP)


def _of_a_process(name: str) -> bool:
    return bool(re.fullmatch(r"/proc/.*/fd/\d+", name))


def _is_file(target: str | int) -> TypeGuard[str]:
    if isinstance(target, int) or _of_a_process(target):
        return False
    return os.path.isfile(target) or not os.path.exists(target)


def _stream(target: str | int) -> BinaryIO:
    """It goes on where the stream stands, after what has been printed."""
    for printed in sys.stdout, sys.stderr:
        with suppress(AttributeError, ValueError):
            printed.flush()
    return open(target, "wb", closefd=False) if isinstance(target, int) else open(target, "ab")


@contextmanager
def _replacing(target: str) -> Iterator[BinaryIO]:
    with _draft(target) as file:
        with suppress(OSError):
            old = os.stat(target)
            os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode) & 0o777)
            os.fchown(file.fileno(), old.st_uid, old.st_gid)
        yield file
        file.flush()
        os.fsync(file.fileno())
        os.replace(file.name, target)


@contextmanager
def _draft(target: str) -> Iterator[BinaryIO]:
    """An empty file beside the target. A target's draft always has the same name, so the next
    writer clears away what a killed one left. A lock makes live writers take turns."""
    folder, base = os.path.split(target)
    draft = os.path.join(folder, f".ladderfpp-{zlib.crc32(os.fsencode(base)):08x}.draft")
    while True:
        with open(draft, "ab", opener=_open_no_link) as file:
            with suppress(OSError):  # some file systems have no locks
                fcntl.flock(file, fcntl.LOCK_EX)
            try:
                if _is_at(file, draft) and not os.fstat(file.fileno()).st_size:
                    yield file
                    return
            finally:
                if _is_at(file, draft):
                    os.remove(draft)


def _open_no_link(name: str, flags: int) -> int:
    return os.open(name, flags | os.O_NOFOLLOW, 0o666)


def _is_at(file: BinaryIO, name: str) -> bool:
    """Whether the open file still has that name."""
    try:
        return os.path.samestat(os.fstat(file.fileno()), os.lstat(name))
    except FileNotFoundError:
        return False


def _encoded(lines: Iterable[str], name: str) -> Iterator[bytes]:
    """The fastest settings: potentials are noise, so the slower ones gain little."""
    data = (line.encode() for line in lines)
    if name.endswith(".gz"):
        packer = zlib.compressobj(1, wbits=31)  # 31 asks for gzip's header
    elif name.endswith(".xz"):
        import lzma  # some builds of Python lack it

        packer = lzma.LZMACompressor(preset=0)  # type: ignore[assignment]
    else:
        yield from data
        return
    yield from map(packer.compress, data)
    yield packer.flush()
