"""The picture of a batch: its lowest load factors."""

from functools import partial
from typing import TYPE_CHECKING, Any

from femrc.results import Result, rounded_down
from femrc.views.picture import BLUE, INK, RED, Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BARS = 30
_NAME_LENGTH = 40


def pictures(result: Result) -> list[Picture]:
    rows = [row for row in result.to_dict()["rows"] if row.get("load_factor") is not None]
    lowest = sorted(rows, key=lambda row: row["load_factor"])[:_MOST_BARS]
    caption = "The lowest load factors. Members that fail are red"
    inches = (8, 1 + 0.25 * len(lowest))
    return [Picture("load_factors", caption, partial(_bars, lowest), inches=inches)] if lowest else []


def _bars(rows: list[dict[str, Any]], figure: "Figure") -> None:
    axes = figure.subplots()
    factors = [row["load_factor"] for row in rows]
    lengths = [min(factor, 5) for factor in factors]
    bars = axes.barh(range(len(rows)), lengths, 0.65, color=[BLUE if row["passes"] else RED for row in rows])
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.bar_label(bars, [rounded_down(factor) for factor in factors], padding=4, fontsize=9, bbox=box)
    axes.set_yticks(range(len(rows)), [row["file"][-_NAME_LENGTH:] for row in rows])
    axes.axvline(1, color=INK, linewidth=1, linestyle="--")
    axes.set(xlabel="load factor", xlim=(0, 1.12 * max(1, *lengths)), ylim=(len(rows) - 0.4, -0.6))
