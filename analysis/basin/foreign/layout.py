"""Which columns and rows of a table belong to which curve."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from basin.errors import InputError
from basin.foreign.cells import plain
from basin.foreign.headings import END_OF_INTERVAL, Meaning, meaning

# Headings of columns that name a row's curve, and of those that never do.
NAMING = re.compile(
    r"(?i)(rule|name|label|curve|series|legend|decod(er|ing)|algo(rithm)?|code|scheme|schedule"
    r"|modulation|system|variant|config(uration)?)([ _]?(name|type))?"
)
MEASURED = re.compile(r"(?i)err|frames|blocks|bits|time|sec|date|status|thr|^(fra|be|fe)$")
MOST_NAMING_COLUMNS = 6

Known = tuple[int, Meaning]


@dataclass(frozen=True)
class Series:
    """The columns of one curve, by the names that Basin's tables give them."""

    name: str
    columns: dict[str, Known]

    @property
    def is_qualified(self) -> bool:
        """Whether its headings say more than BER or FER."""
        return any(found.curve for _, found in self.columns.values() if not found.is_channel)


def _is_from_show(headings: Sequence[str]) -> bool:
    return headings[0] == "point"


def _side_by_side(known: list[Known]) -> list[list[Known]]:
    """Tables that stand next to each other, each with its own channel values."""
    runs = [list(run) for _, run in groupby(known, lambda column: column[1].is_channel)]
    tables = [runs[0] + runs[1]]
    for at in range(2, len(runs), 2):
        following = [column for run in runs[at : at + 2] for column in run]
        repeats = {m.name for _, m in following} & {m.name for _, m in tables[-1]}
        if repeats and at + 1 < len(runs):
            tables.append(following)
        else:
            tables[-1] += following
    return tables


def _name_ends(known: list[Known]) -> list[Known]:
    """BER_spa_low is an end of the interval of BER_spa, if there is such a column."""
    present = {(found.name, found.curve) for _, found in known}
    named = []
    for at, found in known:
        end = None if found.is_channel else END_OF_INTERVAL.fullmatch(found.curve)
        if end and (not end[1] or (found.name, end[1]) in present):
            name = f"{found.name}_{'low' if end[2] else 'high'}"
            found = replace(found, name=name, curve=end[1] or "")
        named.append((at, found))
    return named


def _series_of_table(known: list[Known]) -> list[Series]:
    """The n-th column of a heading goes with the n-th of the others."""
    seen: Counter[tuple[str, str]] = Counter()
    rates: dict[tuple[str, int], dict[str, Known]] = {}
    channels: dict[tuple[str, int], dict[str, Known]] = {}
    for at, found in sorted(_name_ends(known), key=lambda column: column[1].scale == "linear"):
        key = (found.curve, seen[found.name, found.curve])
        seen[found.name, found.curve] += 1
        (channels if found.is_channel else rates).setdefault(key, {})[found.name] = (at, found)
    series = []
    for (curve, repeat), columns in rates.items():
        keys = [(curve, repeat), (curve, 0), ("", 0), *(channels if len(channels) == 1 else ())]
        values = next((channels[key] for key in keys if key in channels), None)
        if values is None:
            raise InputError("several columns could hold the channel values")
        if columns.keys() & {"ber", "fer"}:
            series.append(Series(curve, {**values, **columns}))
    return series


def series_of(headings: Sequence[str], titles: Sequence[str] = ()) -> list[Series]:
    """`titles` is the line above the headings, where spreadsheets name repeated columns."""
    known = [(at, found) for at, found in enumerate(map(meaning, headings)) if found]
    if _is_from_show(headings):
        known = [(at, found) for at, found in known if found.curve in ("", "low", "high")]
    if any(found.scale == "log" for _, found in known):
        raise InputError("a logarithm has no base; head it as log10(BER) if that is meant")
    if len({found.is_channel for _, found in known}) < 2:
        raise InputError("expected a channel value and an error rate, as in ebn0_db,ber,fer")
    series = [each for table in _side_by_side(known) for each in _series_of_table(table)]
    if not series:
        raise InputError("expected an error rate beside the ends of its interval")
    if len(series) == 1:
        return series
    uses = Counter(at for each in series for at, _ in each.columns.values())
    names = []
    for each in series:
        own = sorted(at for at, _ in each.columns.values() if uses[at] == 1)
        above = [titles[at] for at in own if at < len(titles) and titles[at]]
        names.append(each.name or "".join(above[:1]))
    if sum(map(bool, titles)) < 2:  # a title of the whole table
        names = [each.name for each in series]
    counts = Counter(names)
    return [
        replace(each, name=name if name and counts[name] == 1 else f"{name or 'curve'} {number}")
        for number, (each, name) in enumerate(zip(series, names), start=1)
    ]


def _repeats(rows: Sequence[Sequence[str]], values: Sequence[float], columns: list[int]) -> int:
    return len(rows) - len({(x, *(row[at] for at in columns)) for row, x in zip(rows, values)})


def _naming_columns(
    headings: Sequence[str], rows: Sequence[Sequence[str]], values: Sequence[float]
) -> list[int]:
    """Those headed as names, and any others that explain why channel values recur."""
    meanings = list(map(meaning, headings))
    if _is_from_show(headings):  # swept keys come before the channel value, and `rule` after it
        channel = min(at for at, m in enumerate(meanings) if m and m.is_channel and not m.curve)
        named = ("rule", "name", "label", "curve")
        return [at for at, heading in enumerate(headings) if 0 < at < channel or heading in named]
    chosen = [at for at, heading in enumerate(headings) if NAMING.fullmatch(heading)]
    others = [
        at
        for at, heading in enumerate(headings)
        if not meanings[at]
        and not MEASURED.search(heading)
        and 1 < len({row[at] for row in rows}) <= (len(rows) + 1) // 2
    ]
    others.sort(key=lambda at: not re.search(r"[^\W\deE]", rows[0][at]))  # words before numbers
    while others and len(chosen) < MOST_NAMING_COLUMNS:
        best = min(others, key=lambda at: _repeats(rows, values, [*chosen, at]))
        if _repeats(rows, values, [*chosen, best]) >= _repeats(rows, values, chosen):
            break
        chosen.append(best)
    return sorted(chosen)


def _sweeps(values: Sequence[float]) -> list[range]:
    """Where the channel values start over and go through again, each pass is a curve."""
    starts, seen = [0], set()
    rises = len(values) > 1 and values[1] > values[0]
    for at, value in enumerate(values):
        if at and not (value > values[at - 1] if rises else value < values[at - 1]):
            starts.append(at)
        seen.add(value)
    parts = [range(start, end) for start, end in zip(starts, [*starts[1:], len(values)])]
    recur = len(values) - len(seen)
    return parts if recur > 1 and min(map(len, parts)) > 1 else [range(len(values))]


def curves_in(
    headings: Sequence[str], rows: Sequence[Sequence[str]], values: Sequence[float]
) -> Iterator[tuple[dict[str, str], list[int]]]:
    """Each curve's names and rows, given the rows' cells and their channel values."""
    naming, is_ours = _naming_columns(headings, rows, values), _is_from_show(headings)
    names, above = [], ("",) * len(naming)
    for row in rows:  # a spreadsheet names only the first of merged cells
        above = tuple(row[at] or ("" if is_ours else name) for at, name in zip(naming, above))
        names.append(above)
    # Names that differ only as typing does are one name, unless their curves would collide.
    keys = [tuple(plain(name).casefold().rstrip(".") for name in key) for key in names]
    if len(set(zip(keys, values))) < len(set(zip(names, values))):
        keys = names
    groups: dict[tuple[str, ...], list[int]] = {}
    for at, key in enumerate(keys):
        groups.setdefault(key, []).append(at)
    for members in groups.values():
        commonest = Counter(names[at] for at in members).most_common(1)[0][0]
        facets = {headings[at] or "label": name for at, name in zip(naming, commonest)}
        parts = _sweeps([values[at] for at in members])
        for number, part in enumerate(parts, start=1):
            run = {"run": str(number)} if len(parts) > 1 else {}
            yield {**facets, **run}, members[part.start : part.stop]
