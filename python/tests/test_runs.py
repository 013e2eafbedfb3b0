import os
import pickle
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pedpy
import pytest
import shapely

import throng

# They walk for hours, which takes minutes to simulate.
ENDLESS = "throng.Scenario.builtin('hall-724').set('crowds.*.speed', 0.05).set('time_limit', 86400)"


def room(**keys):
    return throng.Scenario.build(
        walkable=shapely.box(0, 0, 10, 8) - shapely.box(4, 3, 6, 5),
        exits=[{"name": "<east>", "area": shapely.box(9.6, 3, 10, 5)}],
        crowds=[
            {"name": "guests", "area": {"rect": np.array([0, 0, 4, 8])}, "count": np.int64(30)}
        ],
        **keys,
    )


def test_a_summary_is_the_one_that_the_command_writes(command):
    ours = throng.run(throng.Scenario.builtin("two-doors"), seed=5, backend="cpu").summary
    theirs = command("run", "two-doors", "--seed", 5, "--backend", "cpu", "--out", "out")
    assert {**ours, "timing": None} == {**theirs, "timing": None}


def test_the_gpu_gives_the_same_hash():
    results = [throng.run(room(), backend=it).summary for it in ["cpu", "gpu"]]
    assert results[1]["backend"] == "gpu" and results[0]["state_hash"] == results[1]["state_hash"]


def test_a_scenario_from_shapely_keeps_its_holes_and_can_be_saved(tmp_path):
    scenario = room(name='Größe "1"').set("crowds.guests.delay", {"uniform": [20, 21]})
    assert scenario.walkable().area == pytest.approx(76, abs=0.01)
    (tmp_path / "a.toml").write_text(scenario.to_toml(), encoding="utf-8")
    ours, read = throng.run(scenario), throng.run(throng.Scenario.load(tmp_path / "a.toml"))
    assert ours.summary["state_hash"] == read.summary["state_hash"]
    assert read.summary["scenario"] == 'Größe "1"' and read.people["exit_time_s"].min() > 20


def test_people_maps_and_tables_agree_with_the_summary(tmp_path):
    result = throng.run(room(), out=tmp_path)
    assert result.people["exit_time_s"].max() == result.summary["evacuation_time_s"]
    assert result.table("exits").loc["<east>", "count"] == len(result.table("people")) == 30
    last = result.map("last_occupied")
    assert last.extent == pytest.approx((0, 10, 0, 8), abs=0.41)
    assert np.nanmax(last) == pytest.approx(result.summary["evacuation_time_s"], abs=1)
    assert np.nanmean(last.values[:, :5]) < np.nanmean(last.values[:, -5:])
    assert (tmp_path / "report.html").exists()
    assert "<svg" in result._repr_html_() and "<east>" not in result._repr_html_()
    assert np.array_equal(pickle.loads(pickle.dumps(result)).people, result.people)


def test_trajectories_are_pedpys_and_those_of_the_file(tmp_path):
    result = throng.run(room(), trajectories=tmp_path / "t.sqlite", fps=5, glide=True)
    ours = result.trajectories(fps=5)
    theirs = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=tmp_path / "t.sqlite")
    assert isinstance(ours, pedpy.TrajectoryData) and ours.frame_rate == theirs.frame_rate == 5
    tables = [
        it.data.sort_values(["frame", "id"])[["frame", "id", "x", "y"]] for it in [ours, theirs]
    ]
    assert np.array_equal(*tables)


def test_steps_lead_to_the_end_of_a_whole_run():
    simulation = throng.Simulation(room(), seed=3)
    assert simulation.time == 0 and simulation.positions.shape == (30, 2)
    assert simulation.positions[:, 0].max() < 4
    while not simulation.is_finished:
        simulation.step()
    assert np.isnan(simulation.positions).all() and set(simulation.people["status"]) == {
        "evacuated"
    }
    assert simulation.summary["state_hash"] == throng.run(room(), seed=3).summary["state_hash"]


def test_a_run_can_be_disturbed():
    simulation = throng.Simulation(room())
    simulation.add_hazard("fire", (1, 1), 1.5, 2)
    simulation.run(until=1)
    simulation.set_exit_open("<east>", False)
    simulation.run()
    found = simulation.summary
    assert found["casualties"] > 0 and found["casualties"] + found["trapped"] == 30


def test_a_batch_has_a_row_for_each_seed():
    runs = throng.run_batch(room(), 3, seed=4).runs
    assert list(runs.index) == [4, 5, 6]
    assert runs.loc[5, "state_hash"] == throng.run(room(), seed=5).summary["state_hash"]


def test_an_error_keeps_its_place_and_its_cause(tmp_path):
    (tmp_path / "a.toml").write_text("extends = 'room'\n[model]\nprofile = 'desing'")
    with pytest.raises(throng.InputError, match="a.toml:3:11") as caught:
        throng.Scenario.load(tmp_path / "a.toml")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, error.key) == (3, 11, "model.profile")
    assert (error.reason, error.advice) == ("unknown value `desing`", "did you mean `design`?")
    for mistake in [
        lambda: throng.run(room(), backend="tpu"),
        lambda: throng.run(room(), until=-1),
        lambda: throng.run(room()).map("density"),
        lambda: throng.run(room()).points(fps=0),
        lambda: room().set("crowds.guests.count", -3),
    ]:
        with pytest.raises(ValueError):
            mistake()


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("call", ["run(scenario)", "sweep(scenario, {'time_limit': [8e4, 7e4]})"])
def test_other_threads_go_on_during_a_run_and_ctrl_c_ends_it(call):
    program = f"""if True:
        import signal, threading, throng
        # A shell's background job starts with the signal ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        scenario = {ENDLESS}
        threading.Timer(1, lambda: print("running", flush=True)).start()
        throng.{call}"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        assert child.stdout.readline() == "running\n"
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.stderr.read()
        watchdog.cancel()


def test_the_example_draws_its_plot(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    found = runpy.run_path(Path(__file__).parents[2] / "examples/shapely_to_pedpy.py")
    assert found["crossed"]["cumulative_pedestrians"].max() == 60
    assert (tmp_path / "room.png").exists()
