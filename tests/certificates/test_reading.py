"""The reader that both share: encodings, compression, limits, and the names of faults."""

import gzip
import lzma
import random
import re
import zlib

import pytest
from oracles import EFFORT
from verdicts import DATA, STORED, allows, both, ends, sealed

from ladderfpp import Interval, Strip, checker, verify

STRIP_3 = Interval("1.709549496360143", "1.709549496360144")
TEXT = STORED.read_bytes()


def refused(file, words):
    for read in verify, checker.check:
        with pytest.raises(ValueError, match=words):
            read(file)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \t\n\n"])
def test_other_encodings_and_line_ends(encoding, line_end, file):
    file.write_bytes(f"\n{STORED.read_text()}".replace("\n", line_end).encode(encoding))
    assert both(file) == ends(verify(STORED))


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_compression_is_known_by_content(pack, file):
    joined = pack(TEXT[:99]) + bytes(4) + pack(b"") + pack(TEXT[99:])
    for data in pack(TEXT), joined, pack(TEXT.decode().encode("utf-16")):
        file.write_bytes(data)
        assert both(file) == ends(verify(STORED))


@pytest.mark.parametrize(("suffix", "start"), [(".gz", b"\x1f\x8b"), (".xz", b"\xfd7zXZ")])
def test_a_certificate_is_saved_compressed(suffix, start, file):
    certificate = Strip(3).certificate(states=50)
    certificate.save(file := file.with_suffix(suffix))
    assert file.read_bytes().startswith(start)
    assert both(file) == ends(certificate.speed)


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
def test_damaged_compression_is_named(pack, file):
    data = pack(TEXT)
    for damaged in (
        data[:-1],
        data[:30],
        data[:1],
        data[:-8] + bytes(8),
        data + b"not packed at all",
    ):
        file.write_bytes(damaged)
        refused(file, "data are (damaged|cut short)")


@pytest.mark.parametrize("place", [0, TEXT.index(b"states"), len(TEXT)])
@pytest.mark.parametrize(
    ("filling", "words"),
    [
        (b"\n", "blank lines: the limit is 1,000"),
        (b" ", "limit is 12,287|no ladderfpp certificate"),
    ],
)
def test_endless_white_space_meets_a_limit(place, filling, words, file):
    endless = gzip.compress(filling * 10**6) * 1000
    file.write_bytes(gzip.compress(TEXT[:place]) + endless + gzip.compress(TEXT[place:]))
    refused(file, words)


def test_xz_may_not_ask_for_any_memory(file):
    data = bytearray(lzma.compress(TEXT))
    data[16] = 38  # a dictionary of 2 GiB, in the header of the block
    data[20:24] = zlib.crc32(data[12:20]).to_bytes(4, "little")
    file.write_bytes(data)
    refused(file, "more memory than the limit of 128 MiB")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ladderfpp certificate 1", "\x80\x04K\x01.", "no ladderfpp certificate"),
        ("certificate 1", "certificate 3", "newer ladderfpp"),
        ("kind periodic", "kind tree", "known kind"),
        ("0 0 1 1 1", "0 0 1 2 2", "altered"),
        ("exponent 0", "exponent 1", "altered"),
        ("width 3", "width 33", "line 3.*from 1 to 32"),
        ("symmetries 1\n2 1 0", "symmetries 1\n1 0 2", "symmetry does not keep"),
        ("symmetries 1\n2 1 0", "symmetries 1\n0 0 0", "a permutation"),
        ("floor 0", "floor 2", "not those of a component"),
        ("states 30", "states 99999999", "line"),
        ("states 30", "states " + "9" * 5000, "line"),
        ("states 30", "states 31\n" + "f" * 32 + " 0", "beyond the window"),
        ("states 30", "states 32\n1ff 0\n1ff 1", "listed twice"),
        ("states 30", "states 30" + " " * 10**6 + "1", "shorter line"),
        ("end\n", "end\nend\n", "after its end"),
        ("end\n", "end\n" + " " * 10**4 + "more", "after its end"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_a_bad_file_of_format_1_names_its_fault(old, new, words, file):
    text = STORED.read_text().replace("rows 0 2 1", "rows 0 1 2").replace("\n1 0 2\n", "\n2 1 0\n")
    assert old in text
    file.write_text(text.replace(old, new, 1))
    refused(file, words)


@pytest.mark.parametrize(
    ("pattern", "replacement", "words"),
    [
        ("vertical 1 1", "vertical 1 2", "seal"),
        ("vertical 1 1", "vertical 2 1", "lowest before"),
        ("horizontal 1 1", "horizontal 0 1", "positive rates"),
        (r"cylinder \d+", "cylinder 33", "limits"),
        (r"cylinder \d+", "cylinder 20", "component|symmetry"),
        (r"tilt .*", "tilt 1", "tilt above 1"),
        (r"tilt .*", "tilt 1/2", "tilt above 1"),
        (r"\n1 0\n", "\n0 0\n", "new cell"),
        (r"\n1 0\n", "\n2 0\n", "new cell"),
        (r"\n0 \w+\nend", "\n1 1\nend", "empty state"),
        (r"\n0 \w+\nend", "\n0 0\nend", "positive"),
        (r"\n0 \w+\nend", "\n0 -1\nend", "positive"),
        (r"\n(\w+ \w+)\n0 \w+\nend", r"\n\1\n\1\nend", "twice"),
        (r"(?s)window.*", "window 1\n1 0\nstates 2\n0 1\n2 1\nend\n", "beyond the window"),
        (r"(?s)window.*", "", "cut short"),
    ],
)
def test_a_bad_plane_of_format_1_names_its_fault(pattern, replacement, words, file):
    text = (DATA / "released" / "plane.cert").read_text()
    assert re.search(pattern, text)
    file.write_text(re.sub(pattern, replacement, text))
    refused(file, words)


GRAPH = """dimension 2; sites 1; exponent 0; laws 1; exponential 0 1; edges 2; 0 0 0 1 1 1 0;
    0 0 1 0 2 2 0; basis; 1 1 0 0; 0 0 1 1; direction 1 0"""
REST = """symmetries 1; 1 0 0 -1 0 0 0; bounds 2; bound runs low; tubes 0; edges 1 0;
    bound slow low; tubes 1; step 1 0; glued 1; 0 2; rows 2; 0 0 0; 0 0 1; cutoff 0;
    symmetries 0; bits 0; states 1; 1 0"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("dimension 2", "dimension 5", "from 1 to 4"),
        ("0 0 0 1 1 1 0", "0 0 0 0 1 1 0", "line 8"),
        ("0 0 0 1 1 1 0", "0 0 0 1 1 1 1", "line 8"),
        ("0 0 0 1 1 1 0", "0 0 0 1 -1 1 0", "line 8"),
        ("exponential 0 1", "uniform 0 1", "exponential"),
        ("direction 1 0", "direction 0 0", "direction other than 0"),
        ("1 1 0 0", "1 0 0 0", "low end before"),
        ("1 0 0 -1 0 0 0", "0 1 1 0 0 0 0", "symmetry does not keep"),
        ("1 0 0 -1 0 0 0", "1 0 0 0 0 0 0", "symmetry"),
        ("bound runs low", "bound guess low", "one of the lemmas"),
        ("bound runs low", "bound runs middle", "'low' or 'high'"),
        ("bound runs low", "bound fast low", "a tube for fast"),
        ("edges 1 0", "edges 1 1", "runs|loops"),
        ("edges 1 0", "edges 2 0", "edges|loops"),
        ("step 1 0", "step 0 1", "independent"),
        ("0 0 1; cutoff", "0 3 2; cutoff", "rows"),
    ],
)
def test_a_bad_file_of_format_2_names_its_fault(old, new, words, file):
    file.write_text(sealed(GRAPH, REST))
    assert both(file)[0] > 2
    assert old in GRAPH + REST
    file.write_text(sealed(GRAPH.replace(old, new), REST.replace(old, new)))
    refused(file, words)


def test_a_file_cut_short_is_refused(file):
    for length in [*range(0, len(TEXT) - 1, 23), len(TEXT) - 2]:
        file.write_bytes(TEXT[:length])
        assert both(file) is None


def test_a_damaged_file_is_refused_or_still_true(file):
    rng, accepted = random.Random(1), 0
    for _ in range(200 * EFFORT):
        damaged = bytearray(TEXT)
        for _ in range(rng.choice([1, 1, 3])):
            place = rng.randrange(rng.choice([250, len(damaged)]))
            new = rng.choice([b"", b"%x" % rng.randrange(16), b"-", b"\n", rng.randbytes(2)])
            damaged[place : place + rng.choice([0, 1, 1, 9])] = new
        file.write_bytes(damaged)
        if (speed := both(file)) is not None:
            accepted += 1
            assert allows(speed, STRIP_3)
    assert 10 * EFFORT < accepted < 190 * EFFORT
