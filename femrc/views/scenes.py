"""The child process that renders pyvista scenes: `python -m femrc.views.scenes save|show FOLDER`."""

import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyvista

Order = tuple[str, Callable[[Any], None], list[int]]
WINDOW = [1100, 800]


def _save(orders: list[Order], folder: Path) -> None:
    for name, scene, size in orders:
        plotter = pyvista.Plotter(off_screen=True, window_size=size)
        scene(plotter)
        draft = folder / "draft" / f"{name}.png"
        draft.parent.mkdir(exist_ok=True)
        plotter.screenshot(draft)
        plotter.close()
        draft.replace(folder / draft.name)


def _show(orders: list[Order]) -> None:
    plotter = pyvista.Plotter(window_size=WINDOW)
    current = 0

    def turn(by: int) -> None:
        nonlocal current
        current = (current + by) % len(orders)
        plotter.suppress_rendering = True  # Else each actor that is added draws the window again.
        plotter.clear_actors()
        plotter.scalar_bars.clear()
        plotter.disable_parallel_projection()
        orders[current][1](plotter)
        hint = f"{current + 1}/{len(orders)}   Left, Right: other views   q: close"
        plotter.add_text(hint, position="lower_right", font_size=8, color="grey")
        plotter.title = f"femrc: {orders[current][0]}"
        plotter.render_window.SetWindowName(plotter.title)
        plotter.suppress_rendering = False
        plotter.render()

    plotter.add_key_event("Right", lambda: turn(1))
    plotter.add_key_event("Left", lambda: turn(-1))
    turn(0)
    plotter.show()


def main(mode: str, folder: Path) -> None:
    pyvista.set_plot_theme("document")
    orders = pickle.loads((folder / "scenes").read_bytes())
    if mode == "show":
        _show(orders)
    else:
        _save(orders, folder)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
