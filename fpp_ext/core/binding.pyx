"""The binding to the FLINT that python-flint has already loaded.

python-flint ships no headers, so everything that we assume about it and about FLINT's memory
layout is here and in binding.pxd, and is checked at import. See docs/architecture.md.
"""

from cpython.long cimport PyLong_AsLongAndOverflow
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from posix.dlfcn cimport RTLD_NOW, dlopen, dlsym

import os
import sys

import flint
import flint.types.arb

cdef extern from "<pthread.h>" nogil:
    ctypedef unsigned int pthread_key_t
    int pthread_key_create(pthread_key_t *, void (*)(void *) noexcept nogil)
    int pthread_setspecific(pthread_key_t, const void *)

cdef extern from "<dlfcn.h>":
    ctypedef struct Dl_info:
        pass
    int dladdr(const void *, Dl_info *)

cdef extern from *:
    """
    static PyObject *allocate(PyObject *type, PyObject *no_arguments)
    {
        return ((PyTypeObject *) type)->tp_new((PyTypeObject *) type, no_arguments, NULL);
    }
    """
    object allocate(object, tuple)

TESTED_PYTHON_FLINT = ("0.8", "0.9")
AUDITED_FLINT = ("3.3", "3.4", "3.5", "3.6")

cdef type fmpz_type = flint.fmpz
cdef type fmpq_type = flint.fmpq
cdef type arb_type = flint.arb
cdef type polynomial_type = flint.fmpz_poly
cdef size_t HEADER = sizeof(PyObject)
cdef size_t LONG_HEADER = sizeof(PyObject) + sizeof(void *)  # with a table of C methods
cdef pthread_key_t cleanup_key


cdef object new_fmpz():
    return allocate(fmpz_type, ())


cdef object new_fmpq():
    return allocate(fmpq_type, ())


cdef object new_arb():
    return allocate(arb_type, ())


cdef void *payload(object number, type expected, size_t offset) except NULL:
    if not isinstance(number, expected):
        raise TypeError(f"expected {expected.__name__}, not {type(number).__name__}")
    return <char *><PyObject *>number + offset


cdef fmpz *fmpz_of(object number) except NULL:
    return <fmpz *>payload(number, fmpz_type, HEADER)


cdef fmpq *fmpq_of(object number) except NULL:
    return <fmpq *>payload(number, fmpq_type, HEADER)


cdef arb_ptr arb_of(object number) except NULL:
    return <arb_ptr>payload(number, arb_type, LONG_HEADER)


cdef fmpz_poly_struct *fmpz_poly_of(object polynomial) except NULL:
    return <fmpz_poly_struct *>payload(polynomial, polynomial_type, LONG_HEADER)


cdef int set_integer(fmpz *out, object integer) except -1:
    """Copy an int or an fmpz."""
    cdef int overflow
    cdef slong word
    if isinstance(integer, int):
        word = PyLong_AsLongAndOverflow(integer, &overflow)
        if not overflow:
            fmpz_set_si(out, word)
            return 0
        integer = fmpz_type(integer)
    fmpz_set(out, fmpz_of(integer))
    return 0


cdef void clean_up(void *unused) noexcept nogil:
    flint_cleanup()


cpdef void clean_up_at_thread_exit() noexcept nogil:
    """Have this thread free FLINT's per-thread caches when it ends."""
    pthread_setspecific(cleanup_key, &cleanup_key)


cdef require(bint condition, str problem):
    if not condition:
        raise ImportError(
            f"ladderfpp cannot use python-flint {flint.__version__}: {problem}. "
            f"Install a wheel of python-flint {' or '.join(TESTED_PYTHON_FLINT)}."
        )


cdef str series(str version):
    return ".".join(version.split(".")[:2])


cdef check_versions_and_sizes():
    require(series(flint.__version__) in TESTED_PYTHON_FLINT, "that version is untested")
    # The FLINT that it was compiled against, and the one that it found at run time.
    for version in flint.__FLINT_VERSION__, (<char *>symbol("flint_version")).decode():
        require(
            series(version) in AUDITED_FLINT,
            f"it has FLINT {version}, and only {', '.join(AUDITED_FLINT)} are known",
        )
    require(sizeof(slong) == 8 and sizeof(void *) == 8, "this is not a 64-bit Unix")
    for kind, size in (
        (fmpz_type, HEADER + sizeof(fmpz)),
        (fmpq_type, HEADER + sizeof(fmpq)),
        (arb_type, LONG_HEADER + sizeof(arb_struct)),
        (polynomial_type, LONG_HEADER + sizeof(fmpz_poly_struct)),
    ):
        require(kind.__basicsize__ == size, f"{kind.__name__} objects have an unknown layout")


cdef void *symbol(str name) except NULL:
    # dlsym searches the libraries that this extension links to, whatever their file names.
    path = os.fsencode(flint.types.arb.__file__)
    cdef void *library = dlopen(path, RTLD_NOW)
    require(library != NULL, "its compiled module cannot be opened")
    cdef void *address = dlsym(library, name.encode())
    require(address != NULL, f"its FLINT has no function {name}")
    return address


cdef check_threading():
    """The kernels call FLINT from several threads, and rely on the GIL for everything else."""
    cdef Dl_info unused
    # A thread-local variable lies outside every loaded file.
    cdef bint shared = dladdr(symbol("flint_num_cleanup_functions"), &unused)
    require(not shared, "its FLINT was built without thread-local storage")
    if not getattr(sys, "_is_gil_enabled", lambda: True)():
        raise ImportError("ladderfpp needs the GIL: run Python without PYTHON_GIL=0 or -X gil=0")


cdef bind_functions():
    cdef void **slot
    # Cython's export table lists what binding.pxd declares, so no pointer is left unbound.
    for name, capsule in globals()["__pyx_capi__"].items():
        if b"(*)" in PyCapsule_GetName(capsule):
            slot = <void **>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
            slot[0] = symbol(name)


cdef check_round_trips():
    small, large, square = fmpz_type(-7), fmpz_type(3**100), new_fmpz()
    require(fmpz_of(small)[0] == -7 and fmpz_is_word(-7), "a small fmpz reads back wrong")
    require(not fmpz_is_word(fmpz_of(large)[0]), "a large fmpz reads back wrong")
    fmpz_mul(fmpz_of(square), fmpz_of(large), fmpz_of(large))
    require(square == 3**200, "an fmpz product reads back wrong")

    ratio = fmpq_type(-5, 9)
    require(fmpq_of(ratio).num == -5 and fmpq_of(ratio).den == 9, "an fmpq reads back wrong")

    polynomial = polynomial_type([4, 0, -6])
    cdef fmpz_poly_struct *parts = fmpz_poly_of(polynomial)
    require(parts.length == 3 and parts.coeffs[2] == -6, "an fmpz_poly reads back wrong")

    ball, radius = new_arb(), arb_type(0.25)
    arb_set_fmpz(arb_of(ball), fmpz_of(large))
    arb_add_error(arb_of(ball), arb_of(radius))
    require(ball.mid().man_exp() == (large, 0), "an arb midpoint reads back wrong")
    require(0.25 <= float(ball.rad()) < 0.26, "an arb radius reads back wrong")
    require(arb_of(ball).mid.exp == 159 and arb_of(ball).rad.exp == -1, "arb's fields have moved")


check_versions_and_sizes()
check_threading()
bind_functions()
check_round_trips()
require(pthread_key_create(&cleanup_key, clean_up) == 0, "no thread-local key is left")
