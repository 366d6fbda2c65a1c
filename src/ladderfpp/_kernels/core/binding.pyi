TESTED_PYTHON_FLINT: tuple[str, ...]
AUDITED_FLINT: tuple[str, ...]

def clean_up_at_thread_exit() -> None: ...
