"""Whole runs, of one seed or of many."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError
from ._scenario import Path, Scenario
from ._simulation import Backend, Map, Options, map_of, people_of

# The command starts sooner without pandas.
if TYPE_CHECKING:
    import pandas as pd
    import pedpy

_POINT = np.dtype([("frame", "<u4"), ("id", "<u4"), ("floor", "<u4"), ("x", "<f8"), ("y", "<f8")])


@dataclass(repr=False, eq=False)
class Answer:
    """What a command prints, with `--json` and without."""

    summary: dict[str, Any]
    _text: str

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f"<pre>{escape(self._text)}</pre>"


@dataclass(repr=False, eq=False)
class Result(Answer):
    """What one run found. `summary` is what summary.json holds. It can be pickled."""

    _scenario: Scenario
    _options: Options
    _ended: _native.Simulation | None

    @property
    def people(self) -> NDArray[np.void]:
        """A record for each person, as the run ended.

        The fields are id, x, y, floor, crowd, free_speed, status, exit and exit_time_s.
        """
        return people_of(self._simulation())

    def map(self, measure: str = "peak_density", floor: str | None = None) -> Map:
        """A column of maps.csv, on a floor. By default that is the first."""
        return map_of(self._simulation(), measure, self._scenario._floor(floor))

    def table(self, name: str) -> pd.DataFrame:
        """The "people", or a list of the summary such as "exits", "areas" or "openings"."""
        import pandas as pd

        if name == "people":
            return pd.DataFrame(self.people).set_index("id")
        if isinstance(self.summary.get(name), list):
            return pd.DataFrame(self.summary[name])
        if not isinstance(self.summary.get(name), dict):
            raise InputError(f"the summary has no list {name!r}")
        return pd.DataFrame.from_dict(self.summary[name], orient="index").rename_axis("name")

    def points(self, fps: float = 10, *, glide: bool = False) -> pd.DataFrame:
        """Everyone's position in each frame, on all floors. The run is made again for it."""
        import pandas as pd

        table = pd.DataFrame(np.frombuffer(self._again(fps, glide)[1], _POINT))
        table = table.astype({"frame": "int64", "id": "int64"})
        floors = pd.Categorical.from_codes(table["floor"], pd.Index(self._scenario.floors))
        return table.assign(floor=floors)

    def trajectories(
        self, fps: float = 10, *, floor: str | None = None, glide: bool = True
    ) -> pedpy.TrajectoryData:
        """The points of one floor, for PedPy. People glide between cells, so they have speeds."""
        import pedpy

        points = self.points(fps, glide=glide)
        points = points[points["floor"] == self._scenario._floor(floor)]
        return pedpy.TrajectoryData(points[["id", "frame", "x", "y"]], frame_rate=fps)

    def _again(self, fps: float | None, glide: bool) -> tuple[_native.Simulation, bytes]:
        options = replace(self._options, out=None, trajectories=None, fps=fps, glide=glide)
        simulation, summary, _, points = _native.run(self._scenario._native, vars(options))
        if json.loads(summary)["state_hash"] != self.summary["state_hash"]:
            raise InputError("the run does not repeat here: its files or its device are others")
        return simulation, points

    def _simulation(self) -> _native.Simulation:
        self._ended = self._ended or self._again(None, False)[0]
        return self._ended

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_ended": None}

    def _repr_html_(self) -> str:
        times, end = np.sort(self.people["exit_time_s"]), max(self.summary["simulated_s"], 0.1)
        safe = np.searchsorted(times, np.linspace(0, end, 201), side="right") / max(len(times), 1)
        curve = " ".join(f"{50 + 2 * nth},{160 - 150 * it:.1f}" for nth, it in enumerate(safe))
        return f"""{super()._repr_html_()}
            <svg width="480" height="185" font-size="13" fill="currentColor">
            <path d="M50,10 V160 H450" fill="none" stroke="gray"/>
            <polyline points="{curve}" fill="none" stroke="#0072b2" stroke-width="2"/>
            <text x="46" y="16" text-anchor="end">{len(times)}</text>
            <text x="56" y="16">people safe</text>
            <text x="450" y="178" text-anchor="end">{end:.0f} s</text></svg>"""


class Batch(Answer):
    """What many seeds found. `summary` is what their summary.json holds."""

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each seed, and a column for each field, such as `exits.east.count`."""
        import pandas as pd

        return pd.json_normalize(self.summary["runs"]).set_index("seed")


def run(
    scenario: Scenario,
    *,
    seed: int | None = None,
    backend: Backend = "auto",
    adapter: str | None = None,
    until: float | None = None,
    out: Path | None = None,
    trajectories: Path | None = None,
    fps: float = 10,
    glide: bool = False,
    force: bool = False,
) -> Result:
    """As `throng run`, with its flags. People who are left inside are no error."""
    scenario, rate = scenario._seeded(seed), fps if trajectories else None
    options = Options((backend, adapter), until, out, trajectories, rate, glide, force)
    simulation, data, text, _ = _native.run(scenario._native, vars(options))
    summary = json.loads(data)
    return Result(summary, text + warnings_of(summary), scenario, options, simulation)


def warnings_of(*summaries: dict[str, Any]) -> str:
    distinct = dict.fromkeys(it for summary in summaries for it in summary["warnings"])
    return "".join(f"\nwarning: {it}" for it in distinct)


def run_batch(
    scenario: Scenario,
    runs: int,
    *,
    seed: int | None = None,
    backend: Backend = "auto",
    adapter: str | None = None,
    until: float | None = None,
    out: Path | None = None,
    force: bool = False,
) -> Batch:
    """As `throng run --runs`."""
    options = Options((backend, adapter), until, out, force=force)
    data, text = _native.run_batch(scenario._seeded(seed)._native, runs, vars(options))
    summary = json.loads(data)
    return Batch(summary, text + warnings_of(*summary["runs"]))
