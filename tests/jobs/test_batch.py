import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import femrc
from femrc.errors import InputError
from femrc.jobs.batch import batch, journal, tasks
from femrc.jobs.batch.worker import Worker
from femrc.results import Result
from tests.jobs.models import BEAM, SECTION, wait_until, write_beams


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONPATH", str(Path(femrc.__file__).parents[1]))
    monkeypatch.chdir(tmp_path)


def resumed(result):
    return [row.resumed for row in result.rows]


def test_each_file_gets_its_own_row_and_the_highest_exit_code_wins(cli, tmp_path):
    write_beams(tmp_path, 1)
    Path("=heavy.toml").write_text(BEAM.replace("live = 25", "live = 1000"))
    Path("typo.toml").write_text(BEAM.replace("span", "spam"))
    ran = cli("batch", "beam", "design", "*.toml", "lost*.toml", "b00.toml", "--json", "--out", "out")
    rows = {row["file"]: row for row in ran.json["rows"]}
    codes = {name: row["exit_code"] for name, row in rows.items()}
    assert codes == {"=heavy.toml": 1, "b00.toml": 0, "typo.toml": 2, "lost*.toml": 2}
    assert (ran.status, ran.json["passes"], rows["b00.toml"]["cost"]) == (2, False, pytest.approx(1.975))
    assert "Did you mean 'span'" in rows["typo.toml"]["message"]
    alone = femrc.run("beam", "design", "b00.toml").to_dict()
    assert rows["b00.toml"]["result"] == alone | {"seconds": rows["b00.toml"]["result"]["seconds"]}
    assert json.loads(Path("out/result.json").read_text()) == ran.json
    table = list(csv.DictReader(Path("out/summary.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["file"], row["status"]) for row in table[:2]] == [
        ("'=heavy.toml", "fails"),
        ("b00.toml", "passes"),
    ]

    again = cli("batch", "beam", "design", "b00.toml", "=heavy.toml", "--out", "out")
    assert again.status == 1
    assert again.out.startswith("FAILS: beam design on 2 files: 1 pass, 1 fail\n2 resumed")
    assert again.out.index("=heavy.toml") < again.out.index("b00.toml")
    assert "resumed" not in cli("batch", "beam", "design", "b00.toml", "--out", "out", "--fresh").out


def test_a_result_is_reused_only_while_nothing_has_changed(monkeypatch):
    for name in "abc":
        Path(f"{name}.toml").write_text(SECTION.format(loads=f"{name}.csv"))
        Path(f"{name}.csv").write_text("N,Mx\n500,50\n")
    assert batch("section", "check", "?.toml", jobs=1).passes
    stamp = os.stat("a.csv")
    Path("a.csv").write_text("N,Mx\n50,500\n")
    os.utime("a.csv", ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    Path("b.toml").write_text(Path("b.toml").read_text().replace("fck = 30", "fck = 35"))
    result = batch("section", "check", "?.toml", jobs=1)
    assert (resumed(result), result.exit_code) == ([False, False, True], 1)

    def name(job="check", **options):
        return journal.fingerprint(tasks.Task("section", job, Path("c.toml"), options))

    before = name()
    assert len({before, name("diagram"), name(gap=1), name(gap=2)}) == 4
    monkeypatch.setattr(journal, "_program", lambda: b"another release")
    assert name() != before


def test_what_may_change_is_not_kept(tmp_path, monkeypatch):
    (path,) = write_beams(tmp_path, 1)
    task, book = tasks.Task("beam", "design", path, {}), journal.Journal(tmp_path / "journal")
    key, finished = journal.fingerprint(task), tasks.perform(task)
    monkeypatch.setattr(Result, "cut_short", True)
    book.keep(task, key, tasks.perform(task))
    path.write_text(BEAM + "# edited while it ran\n")
    book.keep(task, key, finished)
    assert book.recall(task, key) is None
    path.write_text('[slab]\nmesh = "floor.geo"')
    Path("floor.geo").write_text('Include "sizes.geo";')
    assert journal.fingerprint(task) is None


def test_a_damaged_or_unwritable_journal_costs_no_result(tmp_path):
    paths = write_beams(tmp_path, 1)
    batch("beam", "design", paths, journal="journal")
    (entry,) = Path("journal").iterdir()
    entry.write_text(entry.read_text()[:100])
    assert resumed(batch("beam", "design", paths, journal="journal")) == [False]
    result = batch("beam", "design", paths, journal=entry)
    assert result.passes
    assert "cannot be resumed" in result.warnings[0]


def test_a_dead_worker_costs_one_row_which_the_next_run_makes_good(tmp_path, monkeypatch):
    paths = write_beams(tmp_path, 3)
    living_child = Worker._living_child
    children = []

    def dying_on_the_second_task(worker):
        children.append(living_child(worker))
        if len(children) == 2:
            children[-1].kill()
        return children[-1]

    monkeypatch.setattr(Worker, "_living_child", dying_on_the_second_task)
    result = batch("beam", "design", paths, jobs=1)
    assert ([row.exit_code for row in result.rows], result.exit_code) == ([0, 3, 0], 3)
    assert "worker died" in result.rows[1].message
    result = batch("beam", "design", paths, jobs=1)
    assert (resumed(result), result.exit_code) == ([True, False, True], 0)
    assert all(child.poll() is not None for child in children)


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL])
def test_finished_results_survive_an_interruption_and_no_worker_does(tmp_path, interruption):
    paths = write_beams(tmp_path, 40, slow=True)
    # A shell leaves Ctrl-C ignored in the commands that it runs in the background.
    start = "import signal, femrc.cli.main as m; signal.signal(2, signal.default_int_handler); m.main()"
    command = [
        sys.executable,
        "-c",
        start,
        "batch",
        "beam",
        "design",
        "*.toml",
        "--jobs",
        "1",
        "--out",
        "out",
    ]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: list(Path("out/journal").glob("[!.]*.json")) or process.poll() is not None)
        (worker,) = process.children()
        process.send_signal(interruption)
        errors = process.stderr.read()
        status = process.wait()
    wait_until(lambda: has_ended(worker))
    if interruption == signal.SIGINT:
        assert (status, "Traceback" in errors, "to resume" in errors) == (130, False, True)
    result = batch("beam", "design", [paths[0], paths[-1]], journal="out/journal", jobs=1)
    assert (resumed(result), result.passes) == ([True, False], True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_jobs_own_flags_are_passed_on(cli):
    cli("new", "slab", "floor.toml")
    ran = cli(
        "batch", "slab", "collapse", "--gap", "8", "floor.toml", "--method=bounds", "--run-geo", "--json"
    )
    assert ran.status == 0
    assert {"gap": 8, "method": "bounds", "run_geo": True}.items() <= ran.json["options"].items()
    assert not ran.json["rows"][0]["result"].get("incremental")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["beam", "desing", "a.toml"], "Did you mean 'design'"),
        (["beam", "design", "a.toml", "--gap", "1"], "--gap"),
        (["slab", "collapse", "a.toml", "--gap", "wide"], "wide"),
        (["beam", "design", "a.toml", "--jobs", "0"], "1 or more"),
        (["beam", "design", "a.toml", "--scheduler", " "], "--scheduler is empty"),
        (["beam", "design"], "no model file"),
    ],
)
def test_bad_command_lines(cli, words, message):
    ran = cli("batch", *words)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_an_unknown_option_in_python():
    with pytest.raises(InputError, match="has no option 'gap'"):
        batch("beam", "design", ["a.toml"], gap=1)
