"""Finds the tables in a text: each a line of headings and the rows below it."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from basin.errors import InputError
from basin.foreign import cells
from basin.foreign.headings import MOST_COLUMNS, UNIT, HeadingLine, meaning
from basin.foreign.layout import Series, series_of

# A comment or a line of AFF3CT's metadata, but not a spreadsheet's #N/A or #REF!.
REMARK = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|\w+=)")
WORD = re.compile(r"(?!inf)[^\W\d_]", re.I)
COMMON_FACTOR = re.compile(r"\s*1\.0+e[-+]\d+ \*\s*")  # MATLAB's, above a printed matrix
NAME_THEM = "name the columns with --columns, as in --columns ebn0_db,-,fer"


def _is_number(cell: str) -> bool:
    value = cells.number(cell)
    return value is not None and not math.isnan(value)


def _count_numbers(line: str, separator: str) -> int:
    return sum(map(_is_number, cells.split(line, separator)))


@dataclass
class Block:
    headings: list[str]
    separator: str
    series: list[Series]
    title: str = ""  # as AFF3CT's reference files give it
    rows: list[tuple[int, list[str]]] = field(default_factory=list)  # with their line numbers

    def __post_init__(self) -> None:
        known = [column for each in self.series for column in each.columns.values()]
        self.channels = sorted({at for at, found in known if found.is_channel})
        self.rates = sorted({at for at, found in known if not found.is_channel})
        self.needed = 1 + max(at for at, _ in self.series[0].columns.values())
        if self.separator == " ":  # a gap does not show which cell is missing
            self.needed = 1 + max(self.channels + self.rates)

    def is_row(self, row: Sequence[str]) -> bool:
        """Whether a line is meant as a row, sound or damaged, and not as a message."""
        values, rates = (
            [row[at] for at in ats if at < len(row)] for ats in (self.channels, self.rates)
        )
        if any(map(_is_number, values)):
            return not any(map(WORD.match, rates)) or any(
                cells.number(c) is not None for c in rates
            )
        is_whole = self.needed <= len(row) <= len(self.headings)
        return is_whole and not any(map(WORD.match, values + rates)) and any(map(_is_number, rates))

    def add(self, number: int, row: list[str]) -> None:
        width = len(self.headings)
        extra = [cell for cell in row[width:] if cell]
        is_comment = extra and self.separator == " " and not any(map(_is_number, extra[:1]))
        if len(row) < self.needed or (extra and not is_comment):
            raise InputError(f"{number}: expected {width} columns, not {len(row)}")
        self.rows.append((number, (row + [""] * width)[:width]))


@dataclass
class _Heading:
    """A line that heads a table if the next row fits it."""

    number: int
    line: HeadingLine
    indent: int
    above: str
    below: str

    def block(self, row: str) -> Block | None:
        own = self.line.separator
        titles = cells.split(self.above.lstrip("#% "), own) if own != " " else []
        for separator in dict.fromkeys(own + cells.SEPARATORS):
            if separator != own and _count_numbers(row, separator) < 2:
                continue
            parts = cells.split(row, separator)
            headings = self._fitted(parts, separator)
            if self._has_unnamed_index(row) and (rest := self.line.fitted(len(parts) - 1)):
                headings = ["", *rest]
            if not headings or len(headings) > MOST_COLUMNS:
                continue
            try:
                headings = self._with_units(headings)
                block = Block(headings, separator, series_of(headings, titles))
            except InputError as refusal:
                raise InputError(f"{self.number}: {refusal}") from None
            if block.is_row(parts):
                return block
        return None

    def _has_unnamed_index(self, row: str) -> bool:
        """R quotes its row numbers, and pandas prints them to the left of all headings."""
        is_aligned = len(row.rstrip()) == self.indent + len(self.line.text.rstrip())
        printed = re.match(r"\d+ ", row)
        is_printed = printed and is_aligned and printed.end() <= self.indent
        is_short = len(cells.split(row, self.line.separator)) == len(self.line.headings()) + 1
        return bool(is_short and (is_printed or re.match(r'"\d+"\W[^"]', row)))

    def _fitted(self, parts: list[str], separator: str) -> list[str] | None:
        if separator == self.line.separator != " ":
            headings = self.line.headings()
            filled = [[at for at, cell in enumerate(row) if cell] for row in (headings, parts)]
            if separator == "\t" and len(filled[0]) == len(filled[1]) and filled[0] != filled[1]:
                return None  # these tabs only align the text
            return headings if len(parts) > 1 else None
        if fitted := self.line.fitted(len(parts)):
            return fitted
        # A last column of several words, such as "target reached".
        words = sum(1 for _ in takewhile(WORD.match, reversed(parts)))
        return self.line.fitted(len(parts) - words + 1) if words > 1 else None

    def _with_units(self, headings: list[str]) -> list[str]:
        """Units may have a line of their own, under the headings."""
        text = self.below.lstrip("# ")
        units = (
            cells.split(text, self.line.separator) if self.line.separator != " " else text.split()
        )
        if not all(UNIT.fullmatch(unit) or unit in ("", "-") for unit in units):
            return headings
        if len(units) == len(headings) or self.line.separator in ",;":
            units += [""] * len(headings)
            return [f"{h} {unit}" if meaning(h) else h for h, unit in zip(headings, units)]
        if "%" in text.lstrip("%") or "‰" in text:
            raise InputError("the units below do not show which columns they belong to")
        return headings


def _named_block(columns: Sequence[str], line: str) -> Block | None:
    counts = {separator: _count_numbers(line, separator) for separator in "|;\t& ,"}
    options = [separator for separator, count in counts.items() if count >= 2]
    fitting = [each for each in options if len(cells.split(line, each)) == len(columns)]
    if not options:
        return None
    block = Block(list(columns), (fitting + options)[0], series_of(columns))
    return block if block.is_row(cells.split(line, block.separator)) else None


def find_blocks(text: str, columns: Sequence[str] = ()) -> tuple[list[Block], list[int]]:
    """The tables, and the numbers of the lines within or after them that were skipped.

    With `columns`, headings are not looked for. An InputError starts with a line number.
    """
    lines, endings = re.split(r"\r*\n|\r", text), [*re.findall(r"\r*\n|\r", text), ""]
    is_terminal_log = "\n" in text
    blocks: list[Block] = []
    skipped: list[int] = []
    waiting: list[_Heading] = []
    overwritten: list[str] = []
    title = ""
    for number, (line, ending) in enumerate(zip(lines, endings), start=1):
        if line.startswith("title="):
            title = line.partition("=")[2].strip() or title
            continue
        found = None if columns else HeadingLine.of(line)
        if found and not ((blocks or waiting) and found.quotes_a_value()):
            above, below = lines[number - 2] * (number > 1), "".join(lines[number : number + 1])
            indent = len(line) - len(line.lstrip(" "))
            waiting = [_Heading(number, found, indent, above, below), *waiting[:2]]
            continue
        if (waiting or blocks or columns) and COMMON_FACTOR.fullmatch(line):
            raise InputError(f"{number}: this factor hides digits; print with 'format short e'")
        if not re.search(r"\d", line) or REMARK.match(line):
            continue
        if columns and not blocks and (named := _named_block(columns, line)):
            blocks.append(named)
        if headed := next(filter(None, (heading.block(line) for heading in waiting)), None):
            blocks.append(headed)
            waiting = []
        elif waiting and sum(map(_is_number, line.split())) > max(1, len(line.split()) / 2):
            raise InputError(
                f"{waiting[0].number}: these headings do not fit the {len(line.split())} columns "
                f"of line {number}; {NAME_THEM}"
            )
        if not blocks:
            skipped += [number] * bool(waiting)
            continue
        block = blocks[-1]
        block.title = block.title if block.rows else title
        row = cells.split(line, block.separator)
        is_cut_off = not ending and block.rows and len(row) < block.needed
        if is_cut_off or not block.is_row(row):
            skipped.append(number)
            continue
        start = row[: block.channels[0] + 1]
        if block.rows and start == overwritten:  # a progress line, as Sionna prints them
            block.rows.pop()
        overwritten = start if ending == "\r" and is_terminal_log else []
        block.add(number, row)
    return blocks, skipped
