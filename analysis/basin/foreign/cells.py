"""From a file's bytes to cells, and from a cell to a number."""

from __future__ import annotations

import csv
import math
import re
import unicodedata

SEPARATORS = "|;\t&, "

MISSING = re.compile(r"(?i)[-–—]*|[-+]?nan|#?n/?a|none|null")
NUMBER = re.compile(
    r"(?i)([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:(?:[ed]| ?[x×*·⋅] ?10\^?)([-+]?\d{1,4}))? ?(%|db)?"
)


def decode(data: bytes) -> tuple[str, bool]:
    """The text without AFF3CT's colours, and whether Windows-1252 had to be assumed."""
    is_assumed = False
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        text = data.decode("utf-16", errors="replace")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    else:
        text = data.decode("utf-8", errors="replace")
        is_assumed = 2 * text.count("\ufffd") > len(re.findall(r"[^\0-\x7f]", text))
        if is_assumed:
            text = data.decode("cp1252", errors="replace")
    text = re.sub("\x1b\\[[0-9;]*m|[\ufeff\u200b\x1a\0]", "", text)
    return unicodedata.normalize("NFC", text), is_assumed


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: %(?!\S))?', line)]
    if separator == "|":
        return [cell.strip() for cell in re.split(r"\|+", line.strip().strip("|"))]
    if separator == "&":  # a row of a LaTeX table
        line = line.partition("\\\\")[0]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def plain(text: str) -> str:
    """Without LaTeX's marks, and with ordinary signs, digits and spaces."""
    text = re.sub(r"\\(?:times|cdot)", "×", unicodedata.normalize("NFKC", text))
    return re.sub(r"\\(?:text|math)[a-z]*|[$\\{}]", "", text).replace("\u2212", "-").strip()


def number(cell: str, power: int = 0) -> float | None:
    """The value times 10^power, or in percent if it says so. NaN if missing, None if no number."""
    text = plain(re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "10^", cell)).replace(",", ".").lstrip("'")
    if MISSING.fullmatch(text):
        return math.nan
    match = NUMBER.fullmatch(re.sub(r"^10\^", "1e", text))
    if not match:
        return None
    value = float(f"{match[1]}e{int(match[2] or 0) + (-2 if match[3] == '%' else power)}")
    return value if math.isfinite(value) else None
