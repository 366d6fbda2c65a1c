"""Compile fpp_ext/NAME.pyx to ladderfpp._kernels.NAME. The metadata is in pyproject.toml."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCES = Path("fpp_ext")
GENERATED = Path("build", "cython")

# Cython finds a .pxd by its module's dotted name, so mirror them under that name.
declarations = GENERATED / "ladderfpp" / "_kernels"
declarations.mkdir(parents=True, exist_ok=True)
for package in declarations, declarations.parent:
    if not (package / "__init__.pxd").exists():
        (package / "__init__.pxd").touch()
for declaration in SOURCES.glob("*.pxd"):
    shutil.copy2(declaration, declarations)

extensions = [
    Extension(
        f"ladderfpp._kernels.{source.stem}",
        [str(source)],
        include_dirs=[str(SOURCES)],
        depends=[str(header) for header in SOURCES.glob("*.h")],
        # Last on the command line, so that CFLAGS cannot void the proved rounding bounds.
        extra_compile_args=["-O3", "-fno-fast-math", "-pthread"],
        extra_link_args=["-pthread"],
        libraries=["dl", "m"],
    )
    for source in sorted(SOURCES.glob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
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
    options={"build_ext": {"parallel": os.cpu_count()}},
)
