TESTED_PYTHON_FLINT: tuple[str, ...]
