"""Design questions: sweeps and searches."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Self, TypedDict, Unpack

from . import _dask, _native
from ._errors import InputError
from ._runs import Answer
from ._scenario import Path, Scenario, as_set
from ._simulation import Backend

if TYPE_CHECKING:
    import distributed
    import pandas as pd


class Settings(TypedDict, total=False):
    """What all studies take. All but `client` are the flags of the commands."""

    runs: int
    seed: int | None
    figure: str
    backend: Backend
    adapter: str | None
    until: float | None
    out: Path | None
    force: bool
    client: distributed.Client | None


@dataclass(repr=False, eq=False)
class Sweep(Answer):
    """What a sweep found. `summary` is what `--json` prints."""

    _cases: str
    _runs: str

    @classmethod
    def _of(cls, answer: tuple[str, str, str, str]) -> Self:
        return cls(json.loads(answer[0]), *answer[1:])

    @property
    def cases(self) -> pd.DataFrame:
        """A row for each case, as in cases.csv."""
        return _table(self._cases)

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run, as in runs.csv."""
        return _table(self._runs)


class Search(Sweep):
    """What a search found. Its cases are the values that it tried."""

    @property
    def value(self) -> float:
        return float(self.summary["value"])

    @property
    def interval(self) -> tuple[float, float] | None:
        """Where other seeds could put the value, with 95 % confidence."""
        ends = self.summary["interval"]
        return (ends[0], ends[1]) if ends else None


class BestExit(Sweep):
    """Where one more exit helps most."""

    @property
    def places(self) -> pd.DataFrame:
        """A row for each place that was tried, the best first."""
        import pandas as pd

        return pd.json_normalize(self.summary["places"])


def _table(text: str) -> pd.DataFrame:
    import pandas as pd

    return pd.read_csv(io.StringIO(text), dtype={"state_hash": str})


def _prepare(scenario: Scenario, given: Settings) -> tuple[_native.Scenario, dict[str, object]]:
    if unknown := given.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    hardware, client = (given.get("backend", "auto"), given.get("adapter")), given.get("client")
    return scenario._seeded(given.get("seed"))._native, {
        "runs": 20,
        "figure": "rset_s",
        "until": None,
        "out": None,
        "force": False,
        **given,
        # With a cluster, the device is that of its workers.
        "hardware": ("cpu", None) if client else hardware,
        "executor": client and partial(_dask.execute, client, given.get("until"), hardware),
    }


def sweep(
    scenario: Scenario,
    vary: Mapping[str, str | Iterable[object]] | None = None,
    *,
    close_each: bool = False,
    samples: int | None = None,
    precision: float | str | None = None,
    part: tuple[int, int] = (1, 1),
    **settings: Unpack[Settings],
) -> Sweep:
    """As `throng sweep`. Each key of `vary` has a list of values, or a text such as "1..3:0.5".

    With a `client`, the runs are made on its Dask cluster.
    """
    inputs = [
        (key, values if isinstance(values, str) else [as_set(it) for it in values])
        for key, values in (vary or {}).items()
    ]
    plan = {"vary": inputs, "close_each": close_each, "samples": samples, "part": part}
    native, options = _prepare(scenario, settings)
    wanted = None if precision is None else str(precision)
    return Sweep._of(_native.sweep(native, {**plan, "precision": wanted}, options))


def search(
    scenario: Scenario,
    *,
    largest: str | None = None,
    smallest: str | None = None,
    between: tuple[float, float],
    step: float | None = None,
    **settings: Unpack[Settings],
) -> Search:
    """As `throng search`: the `largest` or `smallest` value of a key at which the criteria hold."""
    key = largest or smallest
    if key is None or (largest and smallest):
        raise InputError("name one key, as `largest` or as `smallest`")
    span = f"{between[0]}..{between[1]}" + ("" if step is None else f":{step}")
    native, options = _prepare(scenario, settings)
    return Search._of(_native.search(native, key, span, bool(largest), options))


def best_exit(
    scenario: Scenario,
    width: float,
    *,
    along: Iterable[str | Sequence[float]] = (),
    floor: str | None = None,
    every_place: bool = False,
    **settings: Unpack[Settings],
) -> BestExit:
    """As `throng search --best-exit`. `along` has names of shapes, and (x0, y0, x1, y1)."""
    regions = [along] if isinstance(along, str) else list(along)
    wanted = {
        "width": width,
        "floor": scenario._floor(floor),
        "rects": [it for it in regions if not isinstance(it, str)],
        "shapes": [it for it in regions if isinstance(it, str)],
        "every_place": every_place,
    }
    native, options = _prepare(scenario, settings)
    return BestExit._of(_native.best_exit(native, wanted, options))


def merge(*folders: Path) -> Sweep:
    """Puts together the parts of a sweep, from their folders or from folders that hold those."""
    answer = _native.merge(folders)
    if answer is None:
        raise InputError("these folders hold no study")
    return Sweep._of(answer)
