"""Saving: a file is replaced whole or not at all, and pipes and links work as for other tools."""

import errno
import gzip
import lzma
import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ladderfpp._certificates import storage

LINES = ["one\n", "two\n"]
PRELUDE = "import os, sys; from ladderfpp._certificates.storage import write\n"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "proof.cert").write_text("old")
    return path


def python(code, *arguments, **options):
    command = [sys.executable, "-c", PRELUDE + code, *arguments]
    return subprocess.run(command, timeout=120, check=False, **options)


@pytest.mark.parametrize(
    ("name", "unpack"),
    [("a", bytes), ("a.gz", gzip.decompress), ("A.XZ", lzma.decompress), ("n" * 255, bytes)],
    ids=["plain", "gzip", "xz", "long"],
)
def test_the_name_chooses_the_compression(name, unpack, tmp_path):
    storage.write(path := tmp_path / name, LINES)
    assert unpack(path.read_bytes()) == b"one\ntwo\n"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("attempt", [storage.require_writable, lambda p: storage.write(p, LINES)])
@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("new/", errno.EISDIR),
        ("proof.cert/", errno.EISDIR),
        (".", errno.EISDIR),
        ("new/.", errno.ENOENT),
        ("", errno.ENOENT),
        ("new/a", errno.ENOENT),
        ("new/../a", errno.ENOENT),
        ("proof.cert/a", errno.ENOTDIR),
        ("n" * 256, errno.ENAMETOOLONG),
        ("loop", errno.ELOOP),
        ("/dev/fd/987", errno.EBADF),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_name_is_named_and_makes_nothing(name, code, attempt, file, monkeypatch):
    monkeypatch.chdir(file.parent)
    os.symlink("loop", "loop")
    with pytest.raises(OSError, match=os.strerror(code)) as caught:
        attempt(name)
    assert caught.value.filename == name
    assert sorted(os.listdir()) == ["loop", "proof.cert"]
    assert file.read_text() == "old"


def test_the_quick_check_changes_nothing(file):
    os.mkfifo(pipe := file.with_name("pipe"))
    for path in file, file.with_name("new"), pipe:
        storage.require_writable(path)
        assert storage.is_stream(path) == (path == pipe)
    assert sorted(file.parent.iterdir()) == [pipe, file]
    assert file.read_text() == "old"


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_a_read_only_file_stays(file):
    file.chmod(0o444)
    with pytest.raises(PermissionError, match=r"proof\.cert"):
        storage.write(file, LINES)
    assert file.read_text() == "old"


def test_links_are_followed_and_the_mode_is_kept(file):
    file.chmod(0o640)
    (link := file.with_name("link")).symlink_to(file.name)
    (dangling := file.with_name("dangling")).symlink_to("new")
    for path in link, dangling:
        storage.write(path, LINES)
        assert path.is_symlink()
        assert path.resolve().read_text() == "one\ntwo\n"
    assert file.stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_and_stays(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_text)
        storage.write(pipe, LINES)
    assert received.result() == "one\ntwo\n"
    assert pipe.is_fifo()


@pytest.mark.parametrize("mode", ["a", "w"])
def test_the_standard_output_goes_on_where_it_stands(mode, file):
    (link := file.with_name("link")).symlink_to("/dev/stdout")
    code = "for name in sys.argv[1:]: print('<', end=''); write(name, ['x']); print('>', end='')"
    with file.open(mode) as log:
        python(code, "/dev/stdout", "/proc/self/fd/1", "-", link, stdout=log)
    assert file.read_text() == "old" * (mode == "a") + "<x>" * 4


def test_a_full_device_is_named():
    with pytest.raises(OSError, match=r"No space.*/dev/full"):
        storage.write("/dev/full", LINES)


@pytest.mark.parametrize("name", ["proof.cert", "proof.cert.gz"])
def test_a_full_disk_leaves_the_old_file(name, file):
    file = file.rename(file.with_name(name))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"too large.*proof\.cert"):
            storage.write(file, (f"{n**3}\n" for n in range(10**4)))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert file.read_text() == "old"
    assert list(file.parent.iterdir()) == [file]


def test_an_interrupt_leaves_the_old_file(file):
    def lines():
        yield "x" * 10**5
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        storage.write(file, lines())
    assert file.read_text() == "old"
    assert list(file.parent.iterdir()) == [file]


def test_killed_writers_leave_the_old_file_and_one_draft(file):
    code = "write(sys.argv[1], ('x' * 10**5 if n else os.kill(os.getpid(), 9) for n in (1, 0)))"
    for _ in range(2):
        assert python(code, file).returncode == -signal.SIGKILL
        assert file.read_text() == "old"
        assert len(list(file.parent.iterdir())) == 2
    storage.write(file, LINES)
    assert file.read_text() == "one\ntwo\n"
    assert list(file.parent.iterdir()) == [file]


def test_writers_of_one_file_take_turns(file):
    def save(letter):
        storage.write(file, [letter * 10**4] * 10)
        return file.read_text()

    with ThreadPoolExecutor(4) as pool:
        seen = list(pool.map(save, "abcdefgh" * 3))
    assert all(text == text[0] * 10**5 for text in seen)
    assert list(file.parent.iterdir()) == [file]
