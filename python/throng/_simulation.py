"""A run that is stepped by hand, and what can be read from any run."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._scenario import Path, Scenario

Backend = Literal["auto", "gpu", "cpu"]
_PERSON = ["id", "x", "y", "floor", "crowd", "free_speed", "status", "exit", "exit_time_s"]


@dataclass(frozen=True)
class Options:
    """What to run on, and what to keep."""

    hardware: tuple[str, str | None]
    until: float | None = None
    out: Path | None = None
    trajectories: Path | None = None
    fps: float | None = None
    glide: bool = False
    force: bool = False


@dataclass(frozen=True)
class Map:
    """One measure over a floor: `plt.imshow(map.values, extent=map.extent, origin="lower")`."""

    values: NDArray[np.float64]
    """By row and column, from the lowest y up. It is NaN where nobody has been."""
    extent: tuple[float, float, float, float]
    """Its left, right, lower and upper edge."""

    def __array__(self, dtype: None = None, copy: bool | None = None) -> NDArray[np.float64]:
        return np.array(self.values, dtype=dtype)


def people_of(simulation: _native.Simulation) -> NDArray[np.void]:
    rows = simulation.people()
    columns = [np.array([row[index] for row in rows]) for index in range(len(_PERSON))]
    fields = [(name, it.dtype) for name, it in zip(_PERSON, columns, strict=True)]
    return np.array(rows, dtype=fields)


def map_of(simulation: _native.Simulation, measure: str, floor: str) -> Map:
    (x, y), side, columns, data = simulation.map(measure, floor)
    values = np.frombuffer(data, "<f8").reshape(-1, columns).copy()
    return Map(values, (x, x + side * columns, y, y + side * len(values)))


class Simulation:
    """A scenario in motion, from time 0."""

    def __init__(
        self,
        scenario: Scenario,
        *,
        seed: int | None = None,
        backend: Backend = "auto",
        adapter: str | None = None,
    ) -> None:
        self._scenario = scenario._seeded(seed)
        self._native = _native.run(self._scenario._native, vars(Options((backend, adapter), 0)))[0]

    @property
    def time(self) -> float:
        return self._native.time()

    @property
    def is_finished(self) -> bool:
        """Whether everyone with a way out has left, or the time limit is reached."""
        return self._native.is_finished()

    def step(self) -> None:
        """Moves on by one tick, which is 0.1 s as a rule."""
        self._native.step()

    def run(self, until: float = float("inf")) -> None:
        """Moves on to that time, or until finished. On a GPU that is much faster than steps."""
        self._native.run_until(until)

    @property
    def positions(self) -> NDArray[np.float64]:
        """A row of x and y for each person. It is NaN for those who are not inside."""
        return np.frombuffer(self._native.positions(), "<f8").reshape(-1, 2).copy()

    @property
    def people(self) -> NDArray[np.void]:
        """As `Result.people`, for this moment."""
        return people_of(self._native)

    @property
    def summary(self) -> dict[str, Any]:
        """The results so far."""
        return dict(json.loads(self._native.results()))

    def map(self, measure: str = "peak_density", floor: str | None = None) -> Map:
        """As `Result.map`, up to this moment."""
        return map_of(self._native, measure, self._scenario._floor(floor))

    def add_hazard(
        self,
        name: str,
        center: Sequence[float],
        inner_radius: float,
        outer_radius: float,
        floor: str | None = None,
    ) -> None:
        """People within the inner radius fall, and those within the outer one keep away."""
        radii = (inner_radius, outer_radius)
        self._native.add_hazard(name, center, radii, self._scenario._floor(floor))

    def remove_hazard(self, name: str) -> None:
        self._native.remove_hazard(name)

    def set_door_open(self, name: str, is_open: bool) -> None:
        self._native.set_door_open(name, is_open)

    def set_exit_open(self, name: str, is_open: bool) -> None:
        self._native.set_exit_open(name, is_open)
