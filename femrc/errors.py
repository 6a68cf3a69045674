"""The errors that femrc raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class FemrcError(Exception):
    """The base of femrc's errors. `exit_code` is the command's exit status."""

    exit_code = 3


class InputError(FemrcError, ValueError):
    """Bad input. The message names the place and the remedy."""

    exit_code = 2


class SolverError(FemrcError, RuntimeError):
    """The solver reached no answer. This says nothing of whether the member carries its loads."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside, unless it already starts so."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(place)):
            raise
        raise InputError(f"{place}: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, and the whole list."""
    names = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), names, n=1)
    listed = f"Known: {', '.join(names.values()) or 'none'}"
    return f"Did you mean '{names[near[0]]}'? {listed}" if near else listed
