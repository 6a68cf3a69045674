"""Batches on a real Dask scheduler with two workers, all on the loopback address."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import femrc
from femrc.errors import InputError
from femrc.jobs.batch import batch, cluster, tasks
from tests.jobs.models import SECTION, wait_until, write_beams


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, its process and those of its workers."""
    home = tmp_path / "cluster"
    home.mkdir()
    environment = {**os.environ, "PYTHONPATH": str(Path(femrc.__file__).parents[1])}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*words):
            command = [sys.executable, "-m", "dask", *words, *local]
            process = subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        card = home / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with cluster._connect(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_a_cluster_that_loses_a_worker_then_the_other_then_its_scheduler(dask, tmp_path, monkeypatch, capfd):
    address, scheduler, workers = dask
    monkeypatch.chdir(tmp_path)  # The workers start elsewhere, and cannot find these relative paths.
    paths = [path.name for path in write_beams(tmp_path, 8, slow=True)]

    def run(*arguments, kill=None, after=0.0):
        def progress(message, fraction):
            if kill and fraction > after:
                kill.kill()

        return batch(*arguments, scheduler=address, journal="journal", resume=False, progress=progress)

    Path("a.toml").write_text(SECTION.format(loads="FORCES\\a.csv"))
    Path("b.toml").write_text(SECTION.format(loads="lost.csv"))
    Path("forces").mkdir()
    Path("forces/a.csv").write_text("N,Mx\n500,50\n")
    sections = run("section", "check", ["a.toml", "b.toml", "c.toml"])
    assert [row.exit_code for row in sections.rows] == [0, 2, 2]
    assert sections.rows[0].result["cases"] == femrc.run("section", "check", "a.toml").to_dict()["cases"]

    result = run("beam", "design", paths, kill=workers[0], after=0.2)
    assert workers[0].poll() is not None
    assert [row.result["cost"] for row in result.rows] == [femrc.run("beam", "design", p).cost for p in paths]

    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    result = run("beam", "design", paths, kill=workers[1])
    assert (result.rows[0].exit_code, result.exit_code) == (0, 3)
    assert "no workers" in result.rows[-1].message

    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 120)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    result = run("beam", "design", ["lost.toml", *paths], kill=scheduler)
    assert [row.exit_code for row in result.rows] == [2] + [3] * 8
    assert "Traceback" not in capfd.readouterr().err


def test_shipped_files_stand_in_for_the_originals(tmp_path):
    project = tmp_path / "project"
    (project / "models").mkdir(parents=True)
    shipped = []
    for name, written, table in [("up", "../up.csv", "N\n500"), ("full", project / "full.csv", "N\nmany")]:
        (project / f"{name}.csv").write_text(table)
        model = project / "models" / f"{name}.toml"
        model.write_text(SECTION.format(loads=written))
        shipped.append(tasks.Task("section", "check", model, {}, tasks.read_inputs(model)))
    shutil.rmtree(project)
    good, bad = map(tasks.perform, shipped)
    assert (good.exit_code, bad.exit_code) == (0, 2)
    assert f"{project / 'full.csv'}: row 2" in bad.message


def test_an_address_where_no_scheduler_listens(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="Give the address"):
            batch("beam", "design", write_beams(tmp_path, 1), scheduler=address, journal=tmp_path)
