"""Scenarios: read, built and changed."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from os import PathLike, fspath
from os.path import abspath
from typing import TYPE_CHECKING

from . import _native
from ._errors import InputError

if TYPE_CHECKING:
    import shapely

Path = str | PathLike[str]


def _toml(value: object) -> str:
    """A value on one line. A Shapely geometry becomes a shape, and `None` leaves its key out."""
    if hasattr(value, "wkt"):
        value = {"wkt": value.wkt}
    elif hasattr(value, "tolist"):
        value = value.tolist()
    elif isinstance(value, PathLike):
        value = fspath(value)
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Integral | Real):
        return str(int(value) if isinstance(value, Integral) else float(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise TypeError(f"a scenario cannot hold {value!r}")


def _pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{_toml(key)} = {_toml(value)}" for key, value in table.items() if value is not None]


def as_set(value: object) -> str:
    """As `--set` takes it. A text is passed on as it is, so it may be TOML."""
    return value if isinstance(value, str) else _toml(value)


class Scenario:
    """A building, the people in it and the model that moves them. It can be pickled."""

    def __init__(self, native: _native.Scenario) -> None:
        self._native = native

    @classmethod
    def load(cls, path: Path) -> Scenario:
        """A TOML file, or a plan that has its own exits and people, such as an IFC model."""
        return cls(_native.Scenario.load(abspath(path)))

    @classmethod
    def builtin(cls, name: str) -> Scenario:
        """One of those that ship with Throng, such as "stadium"."""
        return cls(_native.Scenario.builtin(name))

    @classmethod
    def from_toml(cls, text: str) -> Scenario:
        """The text of a scenario file. Paths in it are relative to the working directory."""
        return cls(_native.Scenario.from_toml(text))

    @classmethod
    def build(cls, walkable: object = None, obstacles: object = None, **keys: object) -> Scenario:
        """From the keys of a scenario file, as Python values. Any shape may be a Shapely polygon.

        `walkable` and `obstacles` make the one floor. For several, give `floors` instead.
        """
        floor = {"walkable": walkable, "obstacles": obstacles}
        if any(it is not None for it in floor.values()):
            if "floors" in keys:
                raise InputError("give `walkable` and `obstacles`, or else `floors`")
            keys = {"floors": [floor], **keys}
        return cls.from_toml("\n".join(_pairs(keys)))

    def set(self, key: str, value: object) -> Scenario:
        """Changes a value or a parameter, as `--set` does, and returns this scenario."""
        self._native = self._native.with_value(key, as_set(value))
        return self

    def copy(self) -> Scenario:
        return Scenario(self._native)

    def to_toml(self) -> str:
        """The text of a file that says the same."""
        return self._native.to_toml()

    @property
    def name(self) -> str:
        return self._native.name()

    @property
    def floors(self) -> list[str]:
        """Their names."""
        return self._native.floors()

    def walkable(self, floor: str | None = None) -> shapely.Geometry:
        """Where people can walk on a floor, by default the first. This needs Shapely."""
        import shapely

        parts = shapely.from_wkt(self._native.walkable_wkt(self._floor(floor)))
        return parts.geoms[0] if len(parts.geoms) == 1 else parts

    def _floor(self, name: str | None) -> str:
        if name is not None and name not in self.floors:
            raise InputError(f"unknown floor {name!r}; choose from {self.floors}")
        return self.floors[0] if name is None else name

    def _seeded(self, seed: int | None) -> Scenario:
        return Scenario(self._native if seed is None else self._native.with_seed(seed))

    def __getstate__(self) -> str:
        return self._native.to_json()

    def __setstate__(self, state: str) -> None:
        self._native = _native.Scenario.from_json(state)

    def __repr__(self) -> str:
        return f"<throng.Scenario {self.name!r}>"
