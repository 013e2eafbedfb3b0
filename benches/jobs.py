"""Whole commands, from their start to their end: a batch on two cores, and a building's import."""

import os
import statistics
import tempfile
import time
from pathlib import Path

from measuring import GIGABYTE, ROUNDS, Measured, Target, data, measure


def timed(*command: str | Path) -> tuple[float, Measured]:
    start = time.perf_counter()
    run = measure(*command)
    return time.perf_counter() - start, run


def cores(throng: Path) -> list[Target]:
    """Sixty seeds of the tower. It needs `taskset`."""
    first, second = sorted(os.sched_getaffinity(0))[:2]
    command: list[str | Path] = [
        throng,
        "run",
        "tower",
        "--runs",
        "60",
        "--backend",
        "cpu",
        "--json",
    ]
    ratios = []
    print("| 60 seeds of tower | One core, s | Two cores, s |\n|---|--:|--:|")
    for nth in range(1, ROUNDS + 1):
        one, two = (
            timed("taskset", "-c", it, *command) for it in (f"{first}", f"{first},{second}")
        )
        if len({str([it["state_hash"] for it in run.report["runs"]]) for _, run in (one, two)}) > 1:
            raise SystemExit("one core and two give different results")
        print(f"| Round {nth} | {one[0]:.1f} | {two[0]:.1f} |")
        ratios.append(one[0] / two[0])
    return [Target("Two cores over one", statistics.median(ratios), 1.7)]


def building(throng: Path) -> list[Target]:
    """The largest public model, read with an empty cache and then again."""
    model = data("plans", "ifc", "digital-hub.ifczip")
    if model is None:
        return []
    with tempfile.TemporaryDirectory() as cache:
        command: list[str | Path] = [
            "env",
            f"THRONG_CACHE={cache}",
            throng,
            "check",
            model,
            "--json",
        ]
        (first, run), (again, _) = timed(*command), timed(*command)
    print(f"{model.name}: {first:.1f} s and {run.peak_bytes / 1e6:.0f} MB, and again {again:.1f} s")
    return [
        Target("First reading, s", first, 10, at_least=False),
        Target("Its peak memory, GB", run.peak_bytes / GIGABYTE, 1, at_least=False),
    ]
