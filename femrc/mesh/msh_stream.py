"""The sections of a .msh file, and the numbers in them, whether written as text or in binary."""

import re
from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np

from femrc.arrays import Floats, Ints
from femrc.errors import InputError


def damaged(section: str, problem: str = "ends early") -> InputError:
    return InputError(
        f"the file is truncated or damaged: ${section} {problem}. Save the mesh again from gmsh"
    )


def section(data: bytes, name: str) -> bytes | None:
    """What stands between $name and $Endname, if the file has that section."""
    start = re.search(rb"\$" + name.encode() + rb"[ \t]*\r?\n", data)
    if start is None:
        return None
    end = data.find(b"$End" + name.encode(), start.end())
    if end < 0:
        raise damaged(name, f"has no $End{name}")
    return data[start.end() : end]


class Stream(ABC):
    """A section's numbers in order. Kinds are "i" (int), "s" (size_t) and "d" (double).

    No count is believed beyond what the section can hold, so a false header takes no memory.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.at = 0

    @abstractmethod
    def rows(self, count: int, kinds: str) -> Floats:
        """The next `count` rows, each with one number of every kind in `kinds`."""

    @abstractmethod
    def finish(self) -> None:
        """Raise if numbers are left over."""

    def whole(self, values: Floats) -> Ints:
        if not (np.abs(values) < 2**53).all() or (values % 1).any():
            raise damaged(self.name, "has a tag or count that is not a whole number")
        return values.astype(np.int64)

    def ints(self, kinds: str) -> list[int]:
        return self.whole(self.rows(1, kinds)[0]).tolist()

    def counted(self) -> list[int]:
        """A size_t, then that many ints."""
        return self.whole(self.rows(self.ints("s")[0], "i")[:, 0]).tolist()

    def _claim(self, count: int, width: int, length: int) -> int:
        if count < 0 or self.at + count * width > length:
            raise damaged(self.name, f"ends before the {count:,} items that it announces")
        self.at += count * width
        return self.at - count * width


class TextStream(Stream):
    def __init__(self, name: str, body: bytes) -> None:
        super().__init__(name)
        try:
            self.values = np.fromstring(body, sep=" ") if body.strip() else np.zeros(0)
        except (ValueError, DeprecationWarning):
            raise damaged(name, "holds text that is not a number") from None

    def rows(self, count: int, kinds: str) -> Floats:
        start = self._claim(count, len(kinds), len(self.values))
        return self.values[start : self.at].reshape(count, len(kinds))

    def finish(self) -> None:
        if self.at != len(self.values):
            raise damaged(self.name, "holds more than it announces")


@lru_cache(maxsize=256)
def _record(kinds: str, order: str, size_bytes: int) -> np.dtype:
    types = {"i": "i4", "s": f"u{size_bytes}", "d": "f8"}
    return np.dtype([(f"f{index}", order + types[kind]) for index, kind in enumerate(kinds)])


class BinaryStream(Stream):
    def __init__(self, name: str, body: bytes, order: str, size_bytes: int) -> None:
        super().__init__(name)
        self._body = body
        self._form = order, size_bytes

    def rows(self, count: int, kinds: str) -> Floats:
        record = _record(kinds, *self._form)
        start = self._claim(count, record.itemsize, len(self._body))
        table = np.frombuffer(self._body, record, count, start)
        return table.astype(_record("d" * len(kinds), "=", 8)).view(np.float64).reshape(count, len(kinds))

    def finish(self) -> None:
        if self._body[self.at :].strip():
            raise damaged(self.name, "holds more than it announces")
