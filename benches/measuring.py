"""Runs a command, and holds what it measured against a target."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

BACKENDS = ("gpu", "cpu")
GIGABYTE = 1e9
ROUNDS = 3
T = TypeVar("T")


@dataclass(frozen=True)
class Measured:
    """What a process printed as JSON, and the most memory that it held."""

    report: dict[str, Any]
    peak_bytes: int

    def rate(self, name: str) -> float:
        return float(self.report.get("bench", self.report)[name])

    def wall(self) -> float:
        """The seconds of a whole run: set-up, planning and simulation."""
        return float(sum(self.report["timing"].values()))


@dataclass(frozen=True)
class Target:
    what: str
    value: float
    bound: float
    at_least: bool = True

    @property
    def met(self) -> bool:
        return self.value >= self.bound if self.at_least else self.value <= self.bound

    def __str__(self) -> str:
        relation = "at least" if self.at_least else "at most"
        verdict = "met" if self.met else "MISSED"
        return f"| {self.what} | {self.value:.2f} | {relation} {self.bound:g} | {verdict} |"


def measure(*command: str | Path) -> Measured:
    print("running", *command, file=sys.stderr)
    process = subprocess.Popen(command, stdout=subprocess.PIPE)
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed with status {os.waitstatus_to_exitcode(status)}")
    # Linux counts in KiB, macOS in bytes.
    return Measured(json.loads(output), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))


def bench(throng: Path, scenario: str, backend: str, *flags: str) -> Measured:
    return measure(throng, "run", scenario, "--backend", backend, "--bench", "--json", *flags)


def whole_run(throng: Path, scenario: str, backend: str, *flags: str) -> Measured:
    return measure(throng, "run", scenario, "--backend", backend, "--json", *flags)


def in_turns(
    run: Callable[[T], Measured],
    cases: Sequence[T],
    by: Callable[[Measured], float] = lambda it: it.rate("updates_per_s"),
) -> list[Measured]:
    """The median round of each case. They take turns, so that the machine's drift hits all."""
    rounds = [[run(case) for case in cases] for _ in range(ROUNDS)]
    return [sorted(runs, key=by)[ROUNDS // 2] for runs in zip(*rounds, strict=True)]


def data(*parts: str) -> Path | None:
    """A file of the public data, where THRONG_DATA names their folder."""
    if "THRONG_DATA" not in os.environ:
        print(f"{parts[-1]} is not measured: THRONG_DATA has to name a folder with {parts[0]}/.")
        return None
    return Path(os.environ["THRONG_DATA"], *parts)
