#!/usr/bin/env bash
# Build a copy with AddressSanitizer and UndefinedBehaviorSanitizer (GCC), and test it.
set -euo pipefail
python=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git ls-files -z | xargs -0 cp --parents -t "$work"
cd "$work"
sanitizers="-fsanitize=address,undefined -fno-sanitize-recover=all"
CFLAGS="-g $sanitizers" LDFLAGS="$sanitizers" "$python" -m pip install --quiet --no-deps --target lib .

# The tests that measure memory or cap it cannot run beside the sanitizer's own.
PYTHONPATH="$work/lib" PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
    LD_PRELOAD="$(cc -print-file-name=libasan.so) $(cc -print-file-name=libstdc++.so)" \
    "$python" -m pytest -s tests -m "not memory"
