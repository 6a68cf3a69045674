import json
import os
from dataclasses import dataclass

import pytest

os.environ["FEMRC_DEBUG"] = "1"  # An unexpected exception fails the test instead of becoming exit 3.


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a femrc command line in this process."""
    from femrc.cli.main import run_command

    def run(*arguments):
        capsys.readouterr()
        status = run_command([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
