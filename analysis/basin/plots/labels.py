"""Legends, made from what differs between curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from basin._settings import describe
from basin.archive import CHANNEL_UNITS
from basin.plots.caveats import INCOMPLETE, rules_using_message
from basin.plots.sources import Facets

MOST_SETTINGS = 3
LONGEST_VALUE = 70

CHANNEL_FORMATS = {
    "ebn0_db": "Eb/N0 = {} dB",
    "esn0_db": "Es/N0 = {} dB",
    "snr_db": "SNR = {} dB",
    "sigma": "σ = {}",
    "p": "p = {}",
}

# Their values speak for themselves.
BARE = (
    "type",
    "code",
    "channel",
    "modulation",
    "decoder",
    "algorithm",
    "schedule",
    "rule",
    "name",
    "label",
    "curve",
    "series",
)


def phrase(key: str, value: Any) -> str:
    text = describe(value)
    if key in CHANNEL_FORMATS:
        return CHANNEL_FORMATS[key].format(text.replace("-", "\u2212"))
    if key in ("frame", "component", "method", "table", "run") and text.isdigit():
        return f"{key} {text}"
    word = key.rpartition(".")[2]
    if key == "code.seed":
        word = key
    if value is None:
        return f"no {word}"
    if word.lower() in BARE:
        return text[1:-1].removeprefix("type: ") if isinstance(value, dict) else text
    return f"{word} = {text}"


def _differing(maps: Sequence[Mapping[str, Any]]) -> list[str]:
    """The keys that have more than one value among the maps that have them at all."""
    keys = dict.fromkeys(key for entries in maps for key in entries)
    return [key for key in keys if len({describe(m[key]) for m in maps if key in m}) > 1]


def _shapes_results(key: str) -> bool:
    group, _, word = key.partition(".")
    return (
        group not in ("frames", "floor")
        and key not in ("name", "study")
        and word not in CHANNEL_UNITS
    )


def _origin_labels(curves: Sequence[Facets]) -> dict[str, str]:
    """A few settings where they tell the files apart; else their names; else their paths."""
    origins = {curve.origin: curve for curve in curves}
    if len(origins) == 1:
        return dict.fromkeys(origins, "")
    swept = {key for curve in curves for key in curve.own}
    fixed = {
        origin: {
            key: value
            for key, value in curve.settings.items()
            if _shapes_results(key) and not any(f"{key}.".startswith(f"{s}.") for s in curve.own)
        }
        for origin, curve in origins.items()
    }
    keys = [key for key in _differing(list(fixed.values())) if key not in swept]
    candidates = [
        {origin: curve.name for origin, curve in origins.items()},
        {origin: Path(origin).stem for origin in origins},
        {origin: origin for origin in origins},
    ]
    if keys and len(keys) <= MOST_SETTINGS and not any(_is_long(fixed, key) for key in keys):
        by_settings = {
            origin: ", ".join(phrase(key, values[key]) for key in keys if key in values)
            or origins[origin].name
            for origin, values in fixed.items()
        }
        # Settings of unlike things differ in ways that say little.
        kinds = {(c.settings.get("study"), c.settings.get("code.type")) for c in curves}
        candidates.insert(0 if len(kinds) == 1 else 1, by_settings)
    return next(labels for labels in candidates if len(set(labels.values())) == len(origins))


def _is_long(settings: Mapping[str, Mapping[str, Any]], key: str) -> bool:
    return any(len(describe(values.get(key))) > LONGEST_VALUE for values in settings.values())


def labels(curves: Sequence[Facets], always: Sequence[str] = ()) -> list[str]:
    """One label for each curve; empty where there is nothing to tell apart."""
    if not curves:
        return []
    by_origin = _origin_labels(curves)
    swept = {(c.settings.get("study"), key) for c in curves for key in c.own}
    known = [
        {**{k: v for k, v in c.settings.items() if (c.settings["study"], k) in swept}, **c.own}
        for c in curves
    ]
    differing = _differing(known)
    order = dict.fromkeys(key for curve in curves for key in curve.own)
    # The curves that one differs from may have no results yet.
    differing += [key for curve in curves if INCOMPLETE in curve.marks for key in curve.own]
    shown = [key for key in order if key in differing or key in always]
    shared_marks = set(curves[0].marks).intersection(*(curve.marks for curve in curves))
    texts = []
    for curve, values in zip(curves, known):
        parts = [phrase(key, values[key]) for key in shown if key in values]
        text = ", ".join(part for part in [by_origin[curve.origin], *parts] if part)
        named = shared_marks.union(*map(rules_using_message, parts))
        marks = ", ".join(mark for mark in curve.marks if mark not in named)
        texts.append(f"{text} ({marks})".lstrip() if marks else text)
    return texts
