"""The collapse mechanism as a yield-line diagram, and the bounds closing on the collapse load."""

from typing import TYPE_CHECKING

import numpy as np

from femrc.arrays import Floats
from femrc.slab.bounds import Bounds
from femrc.views.picture import BLUE, GREEN, GREY, ORANGE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_yield_lines(axes: "Axes", bounds: Bounds) -> None:
    from matplotlib.collections import LineCollection

    pattern = bounds.mechanism
    for sign, colour in ((1, RED), (-1, BLUE)):
        axes.add_collection(LineCollection(list(pattern.hinges[sign * pattern.rotations > 0]), colors=colour))


def draw_closing(figure: "Figure", bounds: Bounds) -> None:
    """The two bounds round by round, and beside them the gap."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

    _, _, lower, upper = np.array(bounds.history).T
    rounds = np.arange(1, len(lower) + 1)
    factors, gaps = figure.subplots(1, 2, sharex=True)
    factors.fill_between(rounds, lower, upper, color=GREY, alpha=0.15, linewidth=0)
    factors.plot(rounds, upper, "o-", color=ORANGE, markersize=4, label="upper bound (a mechanism)")
    factors.plot(rounds, lower, "o-", color=GREEN, markersize=4, label="lower bound (safe)")
    factors.set_ylabel("Collapse load factor")
    factors.ticklabel_format(axis="y", useOffset=False)
    figure.legend(loc="outside upper center", ncols=2)
    shown = (lower > 0) & (upper > lower)
    if shown.any():
        gaps.semilogy(rounds[shown], 100 * (upper[shown] / lower[shown] - 1), "o-", color=BLUE, markersize=4)
        low, high = np.log10(gaps.get_ylim())
        gaps.set_ylim(10 ** np.floor(low), 10 ** np.ceil(high))
        gaps.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high - low < 3 else (1,)))
        gaps.yaxis.set_major_formatter("{x:g}")
        gaps.yaxis.set_minor_formatter(NullFormatter())
    else:
        gaps.text(0.5, 0.5, "The lower bound is zero", ha="center", transform=gaps.transAxes)
        gaps.set_yticks([])
    gaps.set_ylabel("Gap, % of the lower bound")
    for axes in (factors, gaps):
        axes.set(xlabel="Round of refinement", xlim=(0.5, len(rounds) + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.grid(True)
