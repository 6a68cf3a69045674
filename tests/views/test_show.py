"""--show, in a real window on a virtual screen."""

import os
import subprocess
import sys

import pytest

from femrc.views.render import NO_SCREEN_NOTE
from tests.programs import program
from tests.slab.builders import EXAMPLES

COMMAND = ["slab", "elastic", EXAMPLES / "clamped_hexagon.toml", "--show"]


@pytest.fixture
def screen():
    with subprocess.Popen(
        [program("Xvfb"), "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}", "MPLBACKEND": "agg"}
        server.terminate()


def test_the_window_opens_turns_and_closes(screen):
    def xdotool(*arguments):
        return subprocess.run(
            [program("xdotool"), *arguments],
            env=screen,
            capture_output=True,
            text=True,
            timeout=90,
            check=True,
        )

    process = subprocess.Popen(
        [sys.executable, "-m", "femrc", *COMMAND], env=screen, stderr=subprocess.PIPE, text=True
    )
    try:
        window = xdotool("search", "--sync", "--onlyvisible", "--name", "femrc: M1").stdout.split()[0]
        xdotool("mousemove", "--window", window, "50", "50")
        for _ in range(120):  # A key is lost until the window listens.
            title = xdotool("key", "Right", "sleep", "0.5", "getwindowname", window).stdout.strip()
            if title != "femrc: M1":
                break
        assert title.startswith("femrc: ") and title != "femrc: M1"
        xdotool("key", "q")
        errors = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == 0
    assert "Note" not in errors
    assert "Traceback" not in errors


def test_without_a_screen_it_says_so(cli, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    ran = cli(*COMMAND)
    assert ran.status == 0
    assert NO_SCREEN_NOTE in ran.err
