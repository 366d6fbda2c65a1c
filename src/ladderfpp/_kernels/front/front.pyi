from collections.abc import Sequence

class Front:
    width: int
    symmetries: int
    fast: bool
    rates: list[int]
    unit: int
    kinds: float
    def __init__(
        self,
        width: int,
        edges: Sequence[tuple[int, int, int, int]],
        symmetries: Sequence[Sequence[int]],
        fast: bool,
        closed: bool,
        unit: int,
    ) -> None: ...
    def seeds(self) -> list[int]: ...
