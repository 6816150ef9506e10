"""Draws give the same numbers however they are shared out, and whatever interrupts them."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import thukela
from cge.sensitivity.variance import variance_shares
from thukela.runs.draws import draw_store as store
from thukela.runs.draws import draw_workers as workers
from thukela.runs.draws.draw_running import drawn_values
from thukela.runs.stages.pipelines import run_phases
from thukela.study.loading import load_study

STUDY = Path(__file__).parents[1] / "studies/format-1"
DRAWS = 32


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """The results of one process that nothing disturbed."""
    out = tmp_path_factory.mktemp("alone")
    return thukela.run(STUDY, draws=DRAWS, out=out), pd.read_csv(out / "draws.csv")


def assert_same_draws(folder, alone):
    pd.testing.assert_frame_equal(pd.read_csv(folder / "draws.csv"), alone[1], rtol=0, atol=1e-9)


def started(stack, *arguments):
    """A process in a group of its own, all of which is killed when the stack closes."""
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )

    def end():
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()

    stack.callback(end)
    return process


def finished_draws(out):
    for file in (out / ".draws").glob("*.sqlite"):
        with closing(sqlite3.connect(file)) as connection, suppress(sqlite3.OperationalError):
            return connection.execute("select count(*) from draws").fetchone()[0]
    return 0


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.slow
def test_every_scenario_of_a_draw_has_the_same_inputs(alone, small_study):
    draw = alone[1].iloc[2]
    folder = small_study(
        ("tfp_loss = 0.005", f"tfp_loss = {draw['channels.tfp_loss']}"),
        ("[demography]", f"[demography]\nincidence_scale = {draw['demography.incidence_scale']}"),
        ("[model]", f"[model]\nelasticity_scale.armington = {draw['model.elasticity_scale.armington']}"),
    )
    results = thukela.run(folder)
    for indicator in ("gdp", "p0", "population"):
        for scenario, value in results.indicator(indicator, "hills").loc[2016].items():
            assert draw[f"{indicator}[{scenario},hills]"] == pytest.approx(value, rel=1e-9)


@pytest.mark.slow
def test_the_summaries_are_those_of_the_draws(alone):
    results, draws = alone
    gap = draws["gdp_growth[without-aids,all]"] - draws["gdp_growth[with-aids,all]"]
    chosen = "scenario == 'without-aids' and region == 'all' and indicator == 'gdp_growth'"
    summary = results.tables["draw_differences"].query(chosen).iloc[0]
    assert [summary["q05"], summary["share_positive"]] == pytest.approx([gap.quantile(0.05), 1.0])
    assert (
        results.tables["draw_drivers"].query(chosen).set_index("input")["share"].idxmax()
        == "channels.tfp_loss"
    )
    fan = results.tables["draw_paths"].query(
        "scenario == 'reform' and region == 'coast' and indicator == 'gdp'"
    )
    assert fan["q75"].iloc[-1] == pytest.approx(draws["gdp[reform,coast]"].quantile(0.75))


@pytest.mark.slow
def test_two_workers_give_the_same_draws_after_a_kill_and_ctrl_c(alone, tmp_path, command_line):
    arguments = ["run", STUDY, "--draws", DRAWS, "--workers", 2, "--out", tmp_path]
    with ExitStack() as stack:
        killed = started(stack, "thukela", *arguments)
        wait_until(lambda: finished_draws(tmp_path) >= 4)
        killed.kill()
        killed.communicate(timeout=60)  # Returns only once the workers, which share its pipe, have ended too.
        done = finished_draws(tmp_path)
        interrupted = started(stack, "thukela", *arguments)
        wait_until(lambda: finished_draws(tmp_path) >= done + 2)
        os.killpg(interrupted.pid, signal.SIGINT)
        assert "Traceback" not in interrupted.communicate(timeout=60)[1]
    done = finished_draws(tmp_path)
    assert done < DRAWS
    status, _, said = command_line(*arguments)
    assert status == 0
    assert f"Continuing after {done} finished draws" in said
    assert_same_draws(tmp_path, alone)


@pytest.mark.slow
def test_new_worker_processes_give_the_same_draws_as_copies_do(alone, tmp_path):
    thukela.run(STUDY, draws=DRAWS, workers=2, out=tmp_path)
    assert_same_draws(tmp_path, alone)


@pytest.mark.slow
def test_the_command_line_on_two_cores_writes_what_one_process_does(bundled_run, tmp_path):
    shared, alone = thukela.Results.read(bundled_run("kzn-2002")), thukela.run("kzn-2002", out=tmp_path)
    assert list(shared.tables) == list(alone.tables)
    pd.testing.assert_frame_equal(shared.tables["sensitivity"], alone.tables["sensitivity"], rtol=0, atol=0)
    for name in ("results.csv", "tables.xlsx", "report.html"):
        assert (bundled_run("kzn-2002") / name).read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Port 8787")
def test_a_dask_cluster_gives_the_same_draws_though_a_worker_is_killed(alone, tmp_path):
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=0, host="127.0.0.1", processes=True, dashboard_address=None)
    with ExitStack() as stack, cluster, Client(cluster) as client:
        address = cluster.scheduler_address
        options = [
            "--nthreads",
            1,
            "--no-nanny",
            "--no-dashboard",
            "--host",
            "127.0.0.1",
            "--local-directory",
            tmp_path,
        ]
        doomed, _ = (started(stack, "distributed.cli.dask_worker", address, *options) for _ in range(2))
        client.wait_for_workers(2, timeout=120)
        out = tmp_path / "out"
        run = started(stack, "thukela", "run", STUDY, "--draws", DRAWS, "--scheduler", address, "--out", out)
        wait_until(lambda: finished_draws(out) >= 6)
        doomed.kill()
        assert finished_draws(out) < DRAWS
        said = run.communicate(timeout=240)[1]
        assert run.returncode == 0, said
    assert_same_draws(out, alone)


@pytest.mark.slow
def test_changed_inputs_are_noticed_and_more_draws_extend_the_old(small_study, command_line, tmp_path):
    def run(folder, draws):
        status, _, said = command_line("run", folder, "--draws", draws, "--out", tmp_path / "out")
        assert status == 0
        return said, pd.read_csv(tmp_path / "out/draws.csv")

    _, first = run(small_study(), 2)
    said, more = run(small_study(("# A study", "# My study")), 3)
    assert "Continuing after 2" in said
    pd.testing.assert_frame_equal(more.head(2), first)
    folder = small_study()
    (folder / "incidence.csv").write_text("year,incidence\n2000,0\n2005,0.03\n")
    said, changed = run(folder, 2)
    assert "inputs have changed" in said
    assert (changed["gdp[with-aids,all]"] < first["gdp[with-aids,all]"]).all()


@pytest.mark.slow
def test_a_scheduler_that_is_lost_is_named_and_the_finished_draws_are_kept(tmp_path):
    with ExitStack() as stack:
        local = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", tmp_path / "address.json"]
        options = ["--port", 0, "--dashboard-address", "127.0.0.1:0"]
        scheduler = started(stack, "distributed.cli.dask_scheduler", *local, *options)
        started(stack, "distributed.cli.dask_worker", *local, "--nthreads", 1, "--no-nanny")
        wait_until(
            lambda: (tmp_path / "address.json").exists() and (tmp_path / "address.json").stat().st_size
        )
        address, out = json.loads((tmp_path / "address.json").read_text())["address"], tmp_path / "out"
        run = started(stack, "thukela", "run", STUDY, "--draws", 4096, "--scheduler", address, "--out", out)
        wait_until(lambda: finished_draws(out) >= 2)
        scheduler.kill()
        said = run.communicate(timeout=240)[1]
    assert run.returncode != 0
    assert f"The connection to the scheduler at {address} was lost" in said
    assert "Traceback" not in said, said
    assert finished_draws(out) >= 2


@pytest.mark.slow
def test_workers_in_a_script_with_no_main_guard_are_told_of_it(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import thukela\ntry:\n    thukela.run({str(STUDY)!r}, draws=2, workers=2)\n"
        "except thukela.ThukelaError as error:\n    print(error)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout.count('if __name__ == "__main__":') == 1
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_a_draw_that_fails_is_counted_and_shown(small_study):
    folder = small_study(
        ('"tariff_rate=0"', '{ variable = "government_transfer", times = 1.0 }'),
        (
            "[uncertainty.inputs]",
            '[uncertainty.inputs]\n"scenarios.reform.shocks.1.times" = { low = 0.5, high = 12.0 }',
        ),
    )
    results = thukela.run(folder, draws=4)
    draws = results.tables["draws"]
    failed = draws[draws["status"] != "ok"]
    assert len(draws) == 4 > len(failed) > 0
    assert failed["status"].str.contains("Scenario reform, year").all()
    assert f"{len(failed)} of 4 draws failed" in " ".join(results.notices)


@pytest.mark.slow
def test_a_scheduler_that_does_not_answer_is_refused(command_line, tmp_path, monkeypatch):
    import socket

    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        status, _, said = command_line(
            "run", STUDY, "--draws", 2, "--scheduler", address, "--out", tmp_path / "out"
        )
    assert status == 2
    assert "no Dask scheduler answered" in said
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_disk_that_fills_up_keeps_the_finished_draws(command_line, tmp_path, monkeypatch):
    create = store.Store.__init__

    def with_little_room(self, connection):
        connection.execute("pragma max_page_count = 5")
        create(self, connection)

    monkeypatch.setattr(store.Store, "__init__", with_little_room)
    status, _, said = command_line("run", STUDY, "--draws", 32, "--out", tmp_path)
    assert status == 2
    assert "disk is full" in said
    assert 0 < finished_draws(tmp_path) < 32


def test_draws_follow_their_distributions():
    central = run_phases(*load_study(STUDY), phases=())
    triangular, normal, logs = (column for _, column in drawn_values(central, 1024).items())
    assert [triangular.mean(), triangular.std()] == pytest.approx([0.005, 0.01 / 24**0.5], rel=2e-3)
    # Cut off at 2.5 standard deviations, a normal distribution keeps 0.9546 of its spread.
    assert [normal.mean(), normal.std()] == pytest.approx([1.0, 0.2 * 0.9546], rel=2e-3)
    assert [logs.median(), logs.mean()] == pytest.approx([1.0, 1.5 / np.log(4)], rel=2e-3)


def test_variance_shares_are_those_of_an_additive_function():
    inputs = pd.DataFrame(np.random.default_rng(0).uniform(-1, 1, (20_000, 3)), columns=list("abc"))
    shares = variance_shares(inputs, (inputs["a"] + 3 * inputs["b"] ** 2).to_numpy())
    a, b = 1 / 3, 9 * (1 / 5 - 1 / 9)
    assert list(shares.values()) == pytest.approx([a / (a + b), b / (a + b), 0], abs=0.01)
