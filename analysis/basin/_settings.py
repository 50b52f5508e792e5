"""The settings of an archive's systems, by dotted key."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from basin.archive import CHANNEL_UNITS, Archive

# Maps that are one setting, not a group of them.
WHOLE_MAPS = ("lambda", "rho", "stop")


def flatten(value: Any, path: str = "") -> dict[str, Any]:
    """Nested settings as dotted keys."""
    if not isinstance(value, dict) or path.rpartition(".")[2] in WHOLE_MAPS:
        return {path: value}
    flat: dict[str, Any] = {}
    for key, item in value.items():
        flat.update(flatten(item, f"{path}.{key}" if path else key))
    return flat


def describe(value: Any, digits: int = 6) -> str:
    """As in a job, without the quotes."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{k}: {describe(v, digits)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(describe(item, digits) for item in value) + "]"
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.{digits}g}"
    return value if isinstance(value, str) else json.dumps(value)


def modulation_of(settings: Mapping[str, Any]) -> str:
    """A coded modulation chooses its own points, and so has no key `modulation`."""
    own = {"ttcm": "psk8", "ccm": "chaotic"}.get(settings.get("code.type", ""))
    return str(own or settings.get("modulation.type", "bpsk"))


def _swept_values(archive: Archive, key: str) -> list[Any]:
    """A column of /systems holds maps and lists as text; the job has them whole."""
    whole = {describe(value, 15): value for value in archive.job["sweep"][key]}
    whole["null"] = None
    return [whole.get(cell, cell) for cell in archive.systems[key].tolist()]


def settings_of(archive: Archive) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """For each system, its swept values and all that the job says of it."""
    shared = flatten({key: value for key, value in archive.job.items() if key != "sweep"})
    columns = {key: _swept_values(archive, key) for key in archive.swept_keys}
    for index in range(archive.systems.row_count):
        swept = {key: values[index] for key, values in columns.items()}
        settings = dict(shared)
        for key, value in swept.items():
            is_shorthand = key in ("code", "channel", "modulation") and isinstance(value, str)
            settings.update(flatten(value, f"{key}.type" if is_shorthand else key))
        yield swept, settings


def unit_of(archive: Archive, settings: Mapping[str, Any]) -> str:
    """Of a system's channel values. An archive's systems differ in it where channels are swept."""
    if archive.channel_unit != "channel":
        return archive.channel_unit
    if settings.get("channel.type") in ("bsc", "bec"):
        return "p"
    return next((unit for unit in CHANNEL_UNITS if f"channel.{unit}" in settings), "sigma")
