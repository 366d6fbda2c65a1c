"""Binds each pointer of arf.pxd to the FLINT function of the same name."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

from ladderfpp._kernels.core.binding cimport symbol

for name, capsule in globals()["__pyx_capi__"].items():
    (<void **>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)))[0] = symbol(name)
