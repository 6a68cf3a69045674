"""Model files for the tests of batches, and ways to watch their processes."""

import time
from pathlib import Path

BEAM = (Path(__file__).parents[2] / "examples" / "beams" / "rahmanian.toml").read_text()
SECTION = """code = "ec2"
loads = '{loads}'
[concrete]
fck = 30
[steel]
fyk = 500
[section]
rectangle = [300, 300]
bars = [[-100, -100, 20], [100, -100, 20], [100, 100, 20], [-100, 100, 20]]
"""


def write_beams(folder, count, *, slow=False):
    """Beams to design, each with its own load. A slow one has two million candidates."""
    paths = [folder / f"b{index:02}.toml" for index in range(count)]
    for index, path in enumerate(paths):
        text = BEAM.replace("live = 25", f"live = {25 + index}")
        path.write_text(text.replace("step = 50", "step = 2") if slow else text)
    return paths


def wait_until(condition, seconds=120):
    """The first true value of `condition()`. The limit only keeps a broken test from hanging."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.005)
    return value
