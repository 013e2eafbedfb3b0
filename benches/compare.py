"""Measures Throng beside other simulators, and its parts beside each other, in one run.

Every figure that is judged is a ratio within this run. Start it with `benches/run`.
"""

import argparse
import itertools
import os
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import jobs
import planners
import scaling
import smoke
import stadium
from measuring import BACKENDS, GIGABYTE, Measured, Target, bench, data, in_turns, measure

RIVALS = Path(__file__).with_name("rivals.py")
SHORT_RUNS = {"open-square": "5", "stadium": "25"}


def race(
    throng: Path, rivals: list[str], rate: str, *flags: str
) -> tuple[list[Measured], list[float]]:
    """Both engines and then the rivals on the open square: their runs, and that rate of each."""

    def run(name: str) -> Measured:
        if name in rivals:
            return measure(sys.executable, RIVALS, name)
        return bench(throng, "open-square", name, *flags)

    runs = in_turns(run, [*BACKENDS, *rivals])
    print(f"| Open square | {rate} | Peak memory, MB |\n|---|--:|--:|")
    for it in runs:
        print(f"| {it.report['device']} | {it.rate(rate):,.0f} | {it.peak_bytes / 1e6:,.0f} |")
    return runs, [it.rate(rate) for it in runs]


def open_square(throng: Path) -> list[Target]:
    runs, rates = race(throng, ["jupedsim", "rvo2"], "person_seconds_per_s", "--until", "10")
    gpu, cpu, jupedsim, rvo2 = rates
    return [
        Target("WGSL over JuPedSim", gpu / jupedsim, 500),
        Target("WGSL over RVO2", gpu / rvo2, 40),
        Target("CPU engine over JuPedSim", cpu / jupedsim, 1500),
        Target("WGSL peak memory, GB", runs[0].peak_bytes / GIGABYTE, 1, at_least=False),
    ]


def festival(throng: Path) -> list[Target]:
    """An hour of 50,000 people, from ingress to the alarm, between two runs of the open square."""

    def square(backend: str) -> float:
        run = bench(throng, "open-square", backend, "--until", "20", "--repeats", "1")
        return 1e9 / run.rate("person_seconds_per_s")

    # Both engines run the same hour, so the quicker one counts its person-seconds.
    hour = ["--until", "3600", "--json"]
    counted = bench(throng, "festival-50000", "cpu", *hour[:2], "--repeats", "1")
    print("| Engine | Festival, ns per person-second | Open square |\n|---|--:|--:|")
    targets = []
    for backend in BACKENDS:
        before = square(backend)
        run = measure(throng, "run", "festival-50000", "--backend", backend, *hour)
        cost = 1e9 * run.report["timing"]["simulate_s"] / counted.rate("person_seconds")
        usual = (before + square(backend)) / 2
        print(f"| {backend} | {cost:.0f} | {usual:.0f} |")
        what = f"The festival over the open square, {backend}"
        targets.append(Target(what, cost / usual, 2, at_least=False))
    return targets


def median_ratio(ours: list[str | Path], theirs: list[str | Path], pairs: int = 5) -> float:
    """Short runs of the two commands take turns, so that the machine's drift hits both alike."""

    def seconds(command: list[str | Path]) -> float:
        return float(measure(*command).report["timing"]["simulate_s"])

    return statistics.median(seconds(ours) / seconds(theirs) for _ in range(pairs))


def short_runs() -> Iterator[tuple[str, list[str]]]:
    """The name and the arguments of each run in which 100,000 people are inside throughout."""
    for (scenario, until), backend in itertools.product(SHORT_RUNS.items(), BACKENDS):
        flags = ["--backend", backend, "--until", until, "--json"]
        yield f"{scenario}, {backend}", ["run", scenario, *flags]


def maps(throng: Path) -> list[Target]:
    targets = []
    for name, run in short_runs():
        ratio = median_ratio([throng, *run, "--set", "maps.enabled=true"], [throng, *run])
        targets.append(Target(f"With all maps over without, {name}", ratio, 1.3, at_least=False))
    return targets


def window(throng: Path) -> list[Target]:
    """The first half minute, with nearly all 100,000 in view; then rewinding the whole run."""
    has_display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    display = [] if has_display else ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24"]
    view = [*display, str(throng), "view", "stadium", "--size", "1280x720", "--bench", "--json"]
    print("| Camera | Engine | Frames/s | Median frame, ms | 95 % within, ms |")
    print("|---|---|--:|--:|--:|")
    targets = []
    for camera, least in ("2d", 10), ("3d", 5):
        for backend in BACKENDS:
            flags = ["--camera", camera, "--backend", backend, "--until", "30"]
            frames, case = measure(*view, *flags).report["bench"], f"{camera}, {backend}"
            figures = (frames[it] for it in ("frames_per_s", "median_frame_ms", "p95_frame_ms"))
            print(f"| {camera} | {backend} |", " | ".join(f"{it:.1f}" for it in figures), "|")
            targets += [
                Target(f"Frames per second, {case}", frames["frames_per_s"], least),
                Target(f"Simulated over wall time, {case}", frames["real_time_factor"], 0.99),
            ]
    seeks = measure(*view, "--backend", "cpu", "--speed", "max").report["bench"]
    return [
        *targets,
        Target("Seconds to the farthest moment", seeks["slowest_seek_s"], 2, at_least=False),
        Target("Checkpoints in MB", seeks["checkpoint_bytes"] / 1e6, 500, at_least=False),
    ]


def steering(throng: Path) -> list[Target]:
    """An update moves one person by one step: 0.05 s here, and 0.1 s in RVO2."""
    flags = ["--until", "4", "--repeats", "1", "--set", "model.movement=steering"]
    _, (gpu, _, rvo2) = race(throng, ["rvo2"], "updates_per_s", *flags)
    return [Target("Steering in WGSL over RVO2", gpu / rvo2, 3)]


def decimation(throng: Path) -> list[Target]:
    """SteerBench's `random` for a minute, as in Table 3 of Singh et al. 2011."""
    case = data("steerbench", "random.xml")
    if case is None:
        return []

    def command(kind: str) -> list[str | Path]:
        flags = ["--backend", "cpu", "--until", "60", "--json", "--set", f"model.decimation={kind}"]
        return [throng, "run", case, *flags]

    print("| Decimation | Ms per tick, by phase |\n|---|---|")
    for kind in ("none", "static", "adaptive"):
        report = measure(*command(kind), "--bench", "--repeats", "1").report
        stages = report["bench"]["stages_ms_per_tick"].items()
        print(
            f"| {kind} |", ", ".join(f"{name} {ms:.2f}" for name, ms in stages if ms >= 0.005), "|"
        )
    ratio = median_ratio(command("none"), command("adaptive"))
    return [Target("Adaptive decimation over the 5 Hz reference", ratio, 3)]


def against_baseline(throng: Path, baseline: Path) -> list[Target]:
    targets = []
    for name, run in short_runs():
        ratio = median_ratio([throng, *run], [baseline, *run], pairs=21)
        targets.append(Target(f"Time over the baseline's, {name}", ratio, 1.05, at_least=False))
    return targets


def main() -> int:
    benchmarks = {
        "open-square": open_square,
        "planning": planners.side_by_side,
        "million": scaling.million,
        "scaling": scaling.one_at_a_time,
        "figure-11": scaling.figure_11,
        "stadium": stadium.with_and_without_fire,
        "festival": festival,
        "smoke": smoke.over_the_stadium,
        "cores": jobs.cores,
        "building": jobs.building,
        "maps": maps,
        "window": window,
        "steering": steering,
        "decimation": decimation,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("throng", type=Path, help="the release binary")
    parser.add_argument("--only", choices=benchmarks, nargs="+", default=benchmarks)
    parser.add_argument("--baseline", type=Path, help="only compare with this other build")
    arguments = parser.parse_args()

    targets: list[Target] = []
    if arguments.baseline:
        stadium.beside(arguments.throng, arguments.baseline)
        targets = against_baseline(arguments.throng, arguments.baseline)
    for name, benchmark in benchmarks.items():
        if name in arguments.only and not arguments.baseline:
            start = time.perf_counter()
            targets += benchmark(arguments.throng)
            print(f"\n`{name}` took {time.perf_counter() - start:.0f} s.\n", flush=True)
    print("| Target | Measured | Wanted | |\n|---|--:|--:|---|", *targets, sep="\n")
    return 0 if all(target.met for target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
