"""The lines `state potential` of a certificate, in the one spelling that the library writes."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport strlen

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, ulong
from ladderfpp._kernels.search.integers cimport Integers
from ladderfpp._kernels.search.table cimport Mask, highest

cdef enum:
    MOST_WORDS = 64  # of a potential that is read here

cdef const char *DIGITS = b"0123456789abcdef"
cdef signed char[256] VALUES = [b"0123456789abcdef".find(byte) for byte in range(256)]


cdef inline char *put(char *out, Mask number) noexcept nogil:
    cdef int i, count = highest(number | 1) // 4 + 1
    for i in range(count - 1, -1, -1):
        out[i] = DIGITS[<int>number & 15]
        number >>= 4
    return out + count


def written(const uint64_t[:, ::1] states, Integers potentials, long first):
    """The lines of these states, whose potentials begin at `first`."""
    cdef long i, room = 1, count = states.shape[0]
    if not 0 <= first <= potentials.size - count:
        raise IndexError(first)
    cdef const fmpz *values = potentials.entries + first
    for i in range(count):
        room += 52 + (0 if c.fmpz_is_word(values[i]) else c.fmpz_bits(values + i) // 4)
    cdef char[::1] text = np.empty(room, np.int8)
    cdef char *start = &text[0]
    cdef char *out = start
    with nogil:
        for i in range(count):
            out = put(out, (<const Mask *>&states[i, 0])[0])
            out[0], out[1] = b" ", b"-"
            if c.fmpz_is_word(values[i]):
                out = put(out + 1 + (values[i] < 0), abs(values[i]))
            else:
                out += 1 + strlen(c.fmpz_get_str(out + 1, 16, values + i))
            out[0] = b"\n"
            out += 1
    return start[:out - start].decode("ascii")


cdef inline const char *take(const char *text, char end, ulong *words, int *count) noexcept nogil:
    """Read a number into at most `count` words, and skip the `end`. NULL if it is not so."""
    cdef long i, place, digits = 0
    while VALUES[<unsigned char>text[digits]] >= 0:
        digits += 1
    if text[digits] != end or not 0 < digits <= 16 * count[0]:
        return NULL
    count[0] = (digits + 15) // 16
    cdef ulong word = 0
    for i in range(digits):
        place = digits - 1 - i
        word = word << 4 | VALUES[<unsigned char>text[i]]
        if place % 16 == 0:
            words[place // 16], word = word, 0
    return text + digits + 1


def parsed(bytes block):
    """The states and the potentials of these lines. None if any is spelled in another way."""
    cdef long i, count = block.count(b"\n")
    states = np.zeros((count, 2), np.uint64)
    cdef uint64_t[:, ::1] masks = states
    cdef Integers potentials = Integers(count)
    cdef const char *text = block
    cdef const char *end = text + len(block)
    cdef ulong[MOST_WORDS] words
    cdef int length
    cdef bint negative
    with nogil:
        for i in range(count):
            length = 2
            text = take(text, b" ", <ulong *>&masks[i, 0], &length)
            if not text:
                break
            negative, length = text[0] == b"-", MOST_WORDS
            text = take(text + negative, b"\n", words, &length)
            if not text:
                break
            c.fmpz_set_ui_array(potentials.entries + i, words, length)
            if negative:
                c.fmpz_neg(potentials.entries + i, potentials.entries + i)
    return (states, potentials) if text == end else None
