"""What a figure is drawn from: the systems of its archives, and curves from other programs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from basin._settings import describe, settings_of, unit_of
from basin.archive import Archive
from basin.errors import InputError
from basin.foreign import ForeignCurve
from basin.plots.caveats import INCOMPLETE, rules_using_message
from basin.table import Table

Item = TypeVar("Item")


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many of the items, evenly spaced, the first and last among them."""
    if len(items) <= most:
        return list(items)
    return [items[index] for index in np.linspace(0, len(items) - 1, most).round().astype(int)]


@dataclass(frozen=True)
class Facets:
    """All that is known of a curve; its label is the part in which others differ."""

    origin: str
    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    own: Mapping[str, Any] = field(default_factory=dict)  # swept keys, channel value, frame
    marks: Sequence[str] = ()  # caveats, named in the label unless all curves share them


@dataclass(frozen=True, eq=False)
class System:
    """One combination of an archive's swept values, and those of its points that are wanted."""

    archive: Archive
    index: int  # its row in archive.systems
    swept: Mapping[str, Any]
    settings: Mapping[str, Any]
    points: list[int]
    searches: list[int]

    def facets(self, point: int | None = None, **more: Any) -> Facets:
        own = dict(self.swept)
        if point is not None and np.isfinite(self.value(point)):
            own[self.unit] = self.value(point)
        marks = rules_using_message(more["rule"]) if "rule" in more else self.message_rules()
        marks += () if self.archive.complete else (INCOMPLETE,)
        origin = str(self.archive.path)
        return Facets(origin, self.archive.name, self.settings, {**own, **more}, marks)

    def all_settings(self) -> dict[str, Any]:
        """With the defaults that the job leaves out because they differ between its systems."""
        return {**self.archive.defaults(self.index), **self.settings}

    def message_rules(self) -> tuple[str, ...]:
        """The parts of decoder.stop that use the sent message."""
        rule = self.settings.get("decoder.stop")
        parts = dict(rule) if isinstance(rule, dict) else {str(rule): True}
        for key, value in self.settings.items():
            if key.startswith("decoder.stop."):
                parts[key.removeprefix("decoder.stop.")] = value
        return rules_using_message(describe(parts))

    @property
    def unit(self) -> str:
        return unit_of(self.archive, self.settings)

    def value(self, point: int) -> float:
        return float(self.archive.points["value"][point])

    def table(self, name: str) -> Table:
        """This system's rows, in order of channel value."""
        table = self.archive.table(name)
        rows = np.flatnonzero(np.isin(table["point"], self.points + self.searches))
        values = self.archive.points["value"][table["point"][rows]]
        return table.take(rows[np.argsort(values, kind="stable")])

    def points_in(self, table: str) -> list[int]:
        """Those with rows in the table, in order of channel value."""
        counts = self.archive.row_counts(table)
        return sorted((point for point in self.points if counts[point]), key=self.value)


def _name_plugin(settings: dict[str, Any], swept: dict[str, Any]) -> None:
    """A plug-in goes by its name in place of `plugin`; the rest of its record is no label."""
    record = {key: settings.pop(key) for key in list(settings) if key.startswith("decoder.plugin.")}
    for values in settings, swept:
        if values.get("decoder.algorithm") == "plugin":
            values["decoder.algorithm"] = record.get("decoder.plugin.name", "plugin")


def systems_of(archive: Archive, wanted_points: Sequence[int] = ()) -> Iterator[System]:
    is_search = archive.points["is_search"] != 0
    is_wanted = ~is_search
    if wanted_points:
        is_wanted &= np.isin(np.arange(len(is_search)), wanted_points)
    for index, (swept, settings) in enumerate(settings_of(archive)):
        _name_plugin(settings, swept)
        mine = archive.points["system"] == index
        points = np.flatnonzero(mine & is_wanted).tolist()
        if points:
            searches = np.flatnonzero(mine & is_search).tolist()
            yield System(archive, index, swept, settings, points, searches)


@dataclass(frozen=True)
class Sources:
    """The input of every kind of plot."""

    systems: list[System]
    foreign: list[ForeignCurve]
    frames: Sequence[int] = ()
    points_chosen: bool = False
    marks_capacity: bool = False

    def having(self, *tables: str) -> list[System]:
        """The systems with rows in any of the tables."""
        return [
            system
            for system in self.systems
            if any(
                system.archive.row_counts(table)[system.points + system.searches].any()
                for table in tables
                if table in system.archive.table_names
            )
        ]

    def some_points(self, system: System, table: str, most: int) -> list[int]:
        """The points that were asked for, or else few enough to read."""
        points = system.points_in(table)
        return points if self.points_chosen else spread(points, most)

    def system_points(self, table: str, most: int) -> list[tuple[System, int]]:
        """Some points of every system, about `most` in all."""
        systems = self.having(table)
        each = max(most // len(systems), 1)
        return [(s, point) for s in systems for point in self.some_points(s, table, each)]


def common_unit(systems: Sequence[System]) -> str:
    units = list(dict.fromkeys(system.unit for system in systems))
    if len(units) > 1:
        raise InputError(
            f"channel values in {' and '.join(units)} cannot share an axis; "
            "pick points of one unit with --point, or plot the archives apart"
        )
    return units[0]
