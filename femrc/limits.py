"""The largest inputs that femrc takes. Each is checked before memory is taken for it."""

from dataclasses import dataclass

from femrc.errors import InputError


@dataclass(frozen=True)
class Limit:
    what: str
    most: int

    def check(self, count: float, remedy: str) -> None:
        if not count <= self.most:
            shown = f"{count:,.0f}" if count < 1e15 else "far too many"
            raise InputError(f"{shown} {self.what}, and the limit is {self.most:,}: {remedy}")


MODEL_BYTES = Limit("bytes in a model file", 20_000_000)
TABLE_BYTES = Limit("bytes in a load table", 200_000_000)
MESH_BYTES = Limit("bytes in a mesh or drawing", 500_000_000)
NODES = Limit("nodes", 4_000_000)
ELEMENTS = Limit("elements", 1_000_000)
VERTICES = Limit("vertices", 20_000)
BARS = Limit("bars", 10_000)
LOAD_CASES = Limit("load cases", 1_000_000)
SLAB_ITEMS = Limit("zones, supports, loads and combinations", 10_000)
CANDIDATES = Limit("candidates", 50_000_000)
