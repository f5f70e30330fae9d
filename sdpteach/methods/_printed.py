"""Where a method's defaults leave its paper."""

from typing import Any


class Printed(dict[str, Any]):
    """The options that run a paper's algorithm as printed. Each is given as (value, its effect)."""

    def __init__(self, **options: tuple[Any, str]) -> None:
        super().__init__({name: value for name, (value, _) in options.items()})
        self._effects = {name: effect for name, (_, effect) in options.items()}

    def departures(self, **chosen: Any) -> list[str]:
        """A sentence for the log about each of these options that is not the paper's."""
        return [
            f"Not as printed: the paper {self._effects[name]} ({name}={self[name]!r})."
            for name, value in chosen.items()
            if value != self[name]
        ]
