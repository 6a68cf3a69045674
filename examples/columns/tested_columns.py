"""The tested columns in Tables 3 and 4 of Pires and Silva (2021), predicted and measured.

The tables omit the eccentricities. They are assumed here, and were not confirmed at the source: 24 mm for
Kim and Yang's columns and 20 mm for Claeson and Gylltoft's. The bars' places and Es are assumed too.
"""

from typing import NamedTuple

from femrc import column
from femrc.section import Concrete, Section, Steel, shapes


class Specimen(NamedTuple):
    name: str
    side: float
    length: float
    bars_per_face: int
    diameter: float
    axis_distance: float
    fc: float
    fy: float
    Es: float
    eccentricity: float
    tested: tuple[float, ...]
    paper: float


SPECIMENS = [
    Specimen("10L4", 80, 0.24, 3, 6.35, 15, 25.5, 387, 200_000, 24, (109.5, 109.3), 98),
    Specimen("60L2", 80, 1.44, 2, 6.35, 15, 25.5, 387, 200_000, 24, (63.7, 65.7), 62),
    Specimen("100L2", 80, 2.37, 2, 6.35, 15, 25.5, 387, 200_000, 24, (38.2, 35.0), 38),
    Specimen("100L4", 80, 2.37, 3, 6.35, 15, 25.5, 387, 200_000, 24, (49.0, 47.0), 48),
    Specimen("23, 24", 120, 2.4, 2, 12, 21, 43, 684, 207_000, 20, (320, 288), 305),
    Specimen("27, 28", 200, 3.0, 2, 16, 23, 33, 636, 207_000, 20, (990, 990), 1019),
    Specimen("32", 200, 4.0, 2, 16, 23, 37, 636, 207_000, 20, (920,), 981),
]


def predicted(specimen: Specimen, peak: float) -> float:
    """The ultimate load in kN, with a peak stress of `peak` times fc and no safety factor."""
    inner, count = specimen.side - 2 * specimen.axis_distance, specimen.bars_per_face
    bars = shapes.cage(inner, inner, count, count, specimen.diameter)
    moment = specimen.eccentricity / 1000
    model = column.ColumnModel(
        section=Section(shapes.rectangle(specimen.side, specimen.side), bars=bars),
        code="none",
        concrete=Concrete(peak_stress=peak * specimen.fc),
        steel=Steel(fyd=specimen.fy, Es=specimen.Es),
        length=specimen.length,
        loads=[column.Load(N=1, Mx_bottom=moment, Mx_top=moment)],
    )
    return column.check(model).load_factor


if __name__ == "__main__":
    print(f"{'kN':8}{'tested':>14}{'paper':>8}{'0.85 fc':>9}{'fc':>8}")
    for item in SPECIMENS:
        tested = ", ".join(f"{load:g}" for load in item.tested)
        print(
            f"{item.name:8}{tested:>14}{item.paper:8g}{predicted(item, 0.85):9.1f}{predicted(item, 1.0):8.1f}"
        )
