import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

import throng

GATE = throng.Scenario.builtin("gate")


def test_a_sweep_is_that_of_the_command_and_its_parts_merge(command, tmp_path):
    vary = {"people": np.array([20, 40]), "width": "1..2:1"}
    ours = throng.sweep(GATE, vary, runs=2)
    theirs = command("sweep", "gate", "--vary", "people=20,40", "--vary", "width=1,2", "--runs", 2)
    assert list(ours.runs["state_hash"]) == [
        run["state_hash"] for it in theirs["cases"] for run in it["runs"]
    ]
    assert list(ours.cases["width"]) == [1, 2, 1, 2]
    for nth in [1, 2]:
        throng.sweep(GATE, vary, runs=2, part=(nth, 2), out=tmp_path / str(nth))
    assert throng.merge(tmp_path).runs.equals(ours.runs)
    with pytest.raises(TypeError, match="rums"):
        throng.sweep(GATE, vary, rums=2)


def test_searches_give_their_value_and_their_places():
    found = throng.search(GATE, largest="people", between=(100, 900), step=10, runs=2)
    # The gate passes 1.28 persons per meter and second.
    assert found.value == pytest.approx(2 * 1.28 * 150, rel=0.05)
    assert found.interval[0] <= found.value <= found.interval[1]
    places = throng.best_exit(GATE, 1, along=[(-1, 6, 1, 10)], runs=1).places
    assert places["saved.mean"].is_monotonic_decreasing and places["position"][0][
        0
    ] == pytest.approx(0, abs=0.01)


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_a_sweep_on_a_cluster_that_loses_a_worker_equals_one_in_this_process(tmp_path):
    vary = {"people": [200, 400, 99999, 600], "width": [1, 2]}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster) as client,
        ThreadPoolExecutor() as thread,
    ):
        victim = min(client.run(os.getpid).values())
        running = thread.submit(throng.sweep, GATE, vary, runs=10, client=client, out=tmp_path)
        while not running.done() and len(list(tmp_path.glob("runs/*/summary.json"))) < 5:
            time.sleep(0.005)
        os.kill(victim, signal.SIGKILL)
        assert len(list(tmp_path.glob("runs/*/summary.json"))) < 60
        there = running.result(timeout=300)
    here = throng.sweep(GATE, vary, runs=10)
    assert len(here.runs) == 60 and there.runs.equals(here.runs)
    assert there.cases.equals(here.cases) and here.cases["error"].count() == 2
