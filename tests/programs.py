"""Outside programs that some tests drive."""

import os
import shutil

import pytest


def program(*names):
    """The first of these that is installed. Without one the test is skipped, but in CI it fails."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found
