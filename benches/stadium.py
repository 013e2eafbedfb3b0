"""Whole runs of the stadium, since a second costs less as the stands empty."""

from collections.abc import Sequence
from pathlib import Path

from measuring import BACKENDS, Measured, Target, in_turns, whole_run

# A name for the table, a binary, and a scenario with its flags.
Case = tuple[str, Path, Sequence[str]]
HEADER = """| Stadium | Engine | Simulated s | Set-up, s | Wall s | Peak memory, MB |
|---|---|--:|--:|--:|--:|"""


def compare(cases: list[Case], backend: str) -> list[Measured]:
    def run(case: Case) -> Measured:
        _, throng, (scenario, *flags) = case
        return whole_run(throng, scenario, backend, *flags)

    runs = in_turns(run, cases, by=Measured.wall)
    for (name, _, _), it in zip(cases, runs, strict=True):
        figures = f"{it.report['simulated_s']:.0f} | {it.report['timing']['setup_s']:.2f}"
        print(f"| {name} | {backend} | {figures} | {it.wall():.1f} | {it.peak_bytes / 1e6:.0f} |")
    return runs


def with_and_without_fire(throng: Path) -> list[Target]:
    fire = ["stadium-fire", "--set", "model.replan_interval=2"]
    cases: list[Case] = [("Plain", throng, ["stadium"]), ("Fire, a plan every 2 s", throng, fire)]
    print(HEADER)
    targets = []
    for backend in BACKENDS:
        plain, burning = compare(cases, backend)
        what = f"Fire and reroute over the plain stadium, {backend}"
        targets.append(Target(what, burning.wall() / plain.wall(), 2, at_least=False))
    return targets


def beside(throng: Path, baseline: Path) -> None:
    print(HEADER)
    for backend in BACKENDS:
        compare([("This build", throng, ["stadium"]), ("Baseline", baseline, ["stadium"])], backend)
