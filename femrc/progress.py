"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with a short message and the estimated fraction done, from 0 to 1."""


def silent(message: str, fraction: float) -> None:
    """The default progress callback: it reports nothing."""
