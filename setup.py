"""Compile fpp_ext/SUBJECT/NAME.pyx to ladderfpp._kernels.SUBJECT.NAME.

The metadata is in pyproject.toml.
"""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCES = Path("fpp_ext")
GENERATED = Path("build", "cython")
CORES = os.cpu_count() or 1

# Cython finds a .pxd by its module's dotted name, so mirror them under that name.
for declaration in SOURCES.glob("*/*.pxd"):
    subject = GENERATED / "ladderfpp" / "_kernels" / declaration.parent.name
    subject.mkdir(parents=True, exist_ok=True)
    for package in subject, subject.parent, subject.parent.parent:
        if not (package / "__init__.pxd").exists():
            (package / "__init__.pxd").touch()
    shutil.copy2(declaration, subject)

# Last on the command line, so that CFLAGS cannot void the proved rounding bounds.
flags = ["-O3", "-fno-fast-math", "-pthread"]
if "-g" not in os.environ.get("CFLAGS", "").split():
    flags.append("-g0")  # debugging tables are a third of the compiler's time

extensions = [
    Extension(
        f"ladderfpp._kernels.{source.parent.name}.{source.stem}",
        [str(source)],
        include_dirs=[str(source.parent), str(SOURCES)],
        depends=[str(header) for header in source.parent.glob("*.h")],
        extra_compile_args=flags,
        extra_link_args=["-pthread"],
        libraries=["dl", "m"],
    )
    for source in sorted(SOURCES.glob("*/*.pyx"))
]

if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        ext_modules=cythonize(
            extensions,
            nthreads=CORES,
            build_dir=str(GENERATED),
            include_path=[str(GENERATED)],
            compiler_directives={
                "language_level": 3,
                "auto_pickle": False,
                "boundscheck": False,
                "cdivision": True,
                "wraparound": False,
            },
        ),
        options={"build_ext": {"parallel": CORES}},
    )
