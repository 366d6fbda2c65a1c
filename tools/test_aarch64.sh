#!/usr/bin/env bash
# Cross-compile for aarch64, and run pytest with the remaining arguments under QEMU.
# Needs micromamba, and Debian's gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
set -euo pipefail
python=$1
shift
work=$PWD/build/aarch64
version=$("$python" -c 'import sysconfig; print(sysconfig.get_python_version())')

[ -d "$work/python" ] || micromamba create --yes --quiet --prefix "$work/python" \
    --platform linux-aarch64 --channel conda-forge "python=$version"
[ -d "$work/wheels" ] || "$python" -m pip install --quiet --target "$work/wheels" \
    --only-binary :all: --platform manylinux_2_28_aarch64 --platform manylinux_2_26_aarch64 \
    --platform manylinux_2_27_aarch64 --platform manylinux2014_aarch64 \
    python-flint numpy gmpy2 matplotlib mpmath networkx pandas pytest scipy sympy
[ -d "$work/builder" ] || "$python" -m pip install --quiet --target "$work/builder" \
    setuptools Cython

PYTHONPATH=$work/builder CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
    CFLAGS="-DNDEBUG -fwrapv -I$work/python/include/python$version" \
    SETUPTOOLS_EXT_SUFFIX=".cpython-${version/./}-aarch64-linux-gnu.so" \
    "$python" setup.py --quiet build --build-lib "$work/lib" --build-temp "$work/objects"

# A Cortex-A76 has fused multiply-add, like every aarch64, and is quicker to emulate than "max".
PYTHONPATH=$work/lib:$work/wheels:tests qemu-aarch64 -cpu cortex-a76 -L /usr/aarch64-linux-gnu \
    "$work/python/bin/python$version" -m pytest -p no_subprocesses -m "not memory" "$@"
