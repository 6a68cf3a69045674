"""The slenderness study of Pires and Silva (2021): column P2, 250 mm deep, from 3 to 14 m long.

It prints the cheapest column of each length, and draws cost and steel ratio against slenderness.
"""

from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

import femrc
from femrc import column

DEPTH = 250
LENGTHS = range(3, 15)
PAPER_COSTS = (546, 767, 972, 1240, 1532, 1935, 2668, 3525, 4720, 6125, 8001, 9843)
PAPER_RATIOS = (0.47, 0.71, 0.50, 0.46, 0.42, 0.70, 1.66, 2.40, 3.43, 4.51, 6.69, 7.97)


def slenderness(length: float) -> float:
    return 1000 * length * 12**0.5 / DEPTH


def study(lengths=LENGTHS) -> list[tuple[float, column.ColumnDesign]]:
    """Each length with its design."""
    p2 = femrc.read_column(Path(__file__).with_name("p2.toml"))
    # The paper does not apply NBR 6118's further factor on the loads above a slenderness of 140.
    p2 = replace(p2, candidates=column.Candidates(depths=[DEPTH]), slenderness_limit=False)
    return [(length, column.design(replace(p2, length=length))) for length in lengths]


def steel_ratio(design: column.ColumnDesign) -> float:
    section = design.choices[0].section
    return 100 * section.steel_area / section.area


def draw(designs: list[tuple[float, column.ColumnDesign]], path: Path) -> None:
    found = [
        (slenderness(length), design.cost, steel_ratio(design)) for length, design in designs if design.passes
    ]
    ratios, *own = zip(*found, strict=True)
    figure = Figure(figsize=(10, 4), layout="constrained")
    labels = ("cost of the column", "steel ratio (%)")
    for axes, values, paper, label in zip(
        figure.subplots(1, 2), own, (PAPER_COSTS, PAPER_RATIOS), labels, strict=True
    ):
        axes.plot(ratios, values, "o-", label="femrc")
        axes.plot([slenderness(length) for length in LENGTHS], paper, "s--", color="grey", label="paper")
        axes.set(xlabel="slenderness", ylabel=label, ylim=(0, None))
        axes.grid(alpha=0.4)
        axes.legend()
    figure.savefig(path, dpi=160)


if __name__ == "__main__":
    designs = study()
    for length, design in designs:
        print(f"{length:3} m, slenderness {slenderness(length):3.0f}: {design.summary().headline}")
    draw(designs, Path("slenderness_study.png"))
    print("The plots are in slenderness_study.png")
