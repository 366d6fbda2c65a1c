"""Compare each signature in fpp_ext/core/binding.pxd with FLINT's headers.

Usage: python tools/audit_binding.py FLINT_SOURCE/src
"""

import re
import sys
from pathlib import Path

POINTERS = {
    "arb_srcptr": "const arb_struct *",
    "arf_srcptr": "const arf_struct *",
    "arb_ptr": "arb_struct *",
    "arf_ptr": "arf_struct *",
    "arb_t": "arb_struct *",
    "arf_t": "arf_struct *",
    "mag_t": "mag_struct *",
    "fmpz_t": "fmpz *",
    "fmpq_t": "fmpq *",
    "fmpz_poly_t": "fmpz_poly_struct *",
    "flint_bitcnt_t": "ulong",
    "mpz_ptr": "void *",
    "arf_rnd_t": "int",
}
TYPE_WORDS = {"const", "void", "int", "char", "double", "size_t", "slong", "ulong", "fmpz", "fmpq"}
TYPE_WORDS |= {"arb_struct", "arf_struct", "mag_struct", "fmpz_poly_struct", "*"}


def canonical(result, parameters):
    """The types alone, with typedefs spelled out."""

    def types(text):
        words = (POINTERS.get(word, word).split() for word in re.findall(r"\w+|\*", text))
        return " ".join(part for word in words for part in word if part in TYPE_WORDS)

    return types(result), [types(p) for p in parameters.split(",") if p.strip() not in ("", "void")]


def main(headers):
    text = "\n".join(path.read_text() for path in sorted(Path(headers).glob("*.h*")))
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    ours = (Path(__file__).parents[1] / "fpp_ext" / "core" / "binding.pxd").read_text()
    declared = re.findall(r"^cdef ([\w *]+)\(\*(\w+)\)\(([^)]*)\)", ours, re.M)
    wrong = 0
    for result, name, parameters in declared:
        found = re.search(rf"^((?:\w+[ *]+)*\w+[\s*]+){name}\(([^)]*)\)", text, re.M)
        theirs = found and canonical(*found.groups())
        if theirs != canonical(result, parameters):
            wrong += 1
            print(f"{name}: ours {canonical(result, parameters)}, FLINT's {theirs}")
    print(f"{len(declared)} signatures, {wrong} differ")
    return wrong > 0 or not declared


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
