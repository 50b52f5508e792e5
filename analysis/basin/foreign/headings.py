"""What a column's heading means, and which words of a line make up each heading."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from basin.archive import CHANNEL_UNITS
from basin.foreign import cells

LONGEST_HEADING = 200
MOST_COLUMNS = 1000

_RATE = r"[ _-]?error[ _-]?(?:rate|ratio|prob(?:ability)?)"
_NOISE = r" ?[-/_:]? ?n_?[0o]"
_NAMES = {
    "ebn0_db": rf"e_?b{_NOISE}",
    "esn0_db": rf"e_?s{_NOISE}",
    "snr_db": r"snr",
    "sigma": r"sigma|σ",
    "p": r"^(?:e?p|eps(?:ilon)?|ε|(?:erasure|crossover|flip)[ _]prob(?:ability)?)$",
    "ber": rf"ber|bit{_RATE}",
    "fer": rf"fer|bler|wer|(?-i:PER)|(?:frame|block|(?:code)?word|packet){_RATE}",
}
# A name ends where its letters do, or at a change of case as in berSpa and BERspa.
_START = r"(?:(?<![^\W\d_])|(?-i:(?<=[a-z])(?=[A-Z])))"
_END = r"(?:s?_?db)?(?:(?![^\W\d_])|(?-i:(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[a-z]{2})))"
NAME = re.compile(
    _START + "(?:" + "|".join(f"(?P<{n}>{form})" for n, form in _NAMES.items()) + ")" + _END, re.I
)
RATE_WORD = re.compile(r"(?i)b\W?e\W?r|f\W?e\W?r|bler|wer|per|error")

# Once punctuation and a final "dB" are gone.
EXACT = {re.sub("_(db)?", "", name): name for name in (*CHANNEL_UNITS, "ber", "fer")}

_APART = r"(?<![^\W_])(?:in[ _])?(?:{})(?![^\W_])"
DECIBELS = re.compile(_APART.format("db"), re.I)
LINEAR = re.compile(_APART.format("lin|linear"), re.I)
LOGARITHM = re.compile(_APART.format("log_?10|lg"), re.I)
OTHER_LOGARITHM = re.compile(r"(?i)\W*(?:log|ln)\W*")
POWERS = {
    re.compile(r"(?<!\d)(?<!\d )(?:\bin )?%|" + _APART.format("per ?cent(?:age)?|pct"), re.I): -2,
    re.compile("‰"): -3,
    re.compile(r"(?<![^\W_])ppm(?![^\W_])"): -6,
}
FACTOR = re.compile(r"(?i)(?:[x×*·/] ?|(?<=[(\[]))(?:1e|10\^|10(?=-))([-+]?\d\d?)(?=[)\]]|$)")
END_OF_INTERVAL = re.compile(r"(?i)(?:^|(.*)[ _.-])(?:(lo|low|lower)|hi|high|upper)")
STATISTIC = re.compile(
    r"(?i)(?:.*[ _%.-])?(?:std|stdev|stddev|sd|se|sem|var|variance|dev|deviation|ci\d*|conf\w*"
    r"|interval|err|errors?|stderr|count|frames|bits|time|target|margin|min|max)"
)

UNIT = re.compile(r"(?i)[(\[].*[)\]]|/?db|[%‰]|percent")
PROSE = re.compile(r"(?i)vs\.?|versus|against|at|over|for|of|and|the|with|to|=")


@dataclass(frozen=True)
class Meaning:
    """A column of channel values or error rates."""

    name: str  # a channel unit, ber or fer
    curve: str = ""  # the rest of the heading, as spa in BER_spa
    power: int = 0  # of ten, by which the values are multiplied
    scale: str = ""  # "linear" for an SNR that is not in dB; "log10"; "log" of an unknown base

    @property
    def is_channel(self) -> bool:
        return self.name in CHANNEL_UNITS


def _rate_meaning(name: str, rest: str) -> Meaning | None:
    power = 0
    for unit, its_power in POWERS.items():
        rest, found = unit.subn("", rest)
        power = its_power if found else power
    if factor := FACTOR.search(rest):  # "x 10^3" and "x 10^-3" both head thousandths
        rest, power = FACTOR.sub("", rest), -abs(int(factor[1]))
    rest, is_logarithm = LOGARITHM.subn("", rest)
    if OTHER_LOGARITHM.fullmatch(rest):
        return Meaning(name, scale="log")
    curve = _trim(rest)
    if STATISTIC.fullmatch(curve):
        return None
    return Meaning(name, curve, power, "log10" if is_logarithm else "")


def _trim(rest: str) -> str:
    rest = re.sub(r"\(\s*\)|\[\s*\]", "", rest).strip(" _-.,:/#*'\"")
    return rest[1:-1].strip() if re.fullmatch(r"\([^()]*\)|\[[^\[\]]*\]", rest) else rest


def meaning(heading: str) -> Meaning | None:
    if len(heading) > LONGEST_HEADING:
        return None
    text = cells.plain(heading)
    found = list(NAME.finditer(text))
    if len(found) == 1 and re.fullmatch(r"\W*1 ?- ?", text[: found[0].start()]):
        return None  # 1 - FER is a rate of success
    if len(found) != 1:
        word = re.sub(r"[^a-z0-9%]|db\W*$", "", text.lower())
        end = re.fullmatch("([bf]er)(low|high)", word)
        return Meaning(end[1], end[2]) if end else Meaning(EXACT[word]) if word in EXACT else None
    name, rest = str(found[0].lastgroup), f"{text[: found[0].start()]} {text[found[0].end() :]}"
    if name not in CHANNEL_UNITS:
        return _rate_meaning(name, rest.strip())
    rest, is_linear = LINEAR.subn("", DECIBELS.sub("", rest))
    if name == "sigma" and _trim(rest):  # such as sigma^2
        return None
    return Meaning(name, _trim(rest), scale="linear" if is_linear else "")


def _names_a_table(headings: Sequence[str]) -> bool:
    kinds = {found.is_channel for found in map(meaning, headings) if found}
    return len(kinds) == 2


def _words(line: str) -> list[str]:
    """Split at spaces, but for those within a known name or before a unit."""
    line = NAME.sub(lambda name: name[0].replace(" ", "\0"), line)
    line = re.sub(r"(?i)\b(in) (?=db\b|%|percent)|\b(log10) (?=\(?[bfw]l?er)", "\\1\\2\0", line)
    words: list[str] = []
    for word in re.findall(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+', line):
        word = word.replace("\0", " ").strip('"')
        if words and UNIT.fullmatch(word.removeprefix("in ")):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _groupings(words: list[str], count: int) -> Iterator[list[str]]:
    """Ways to make `count` headings of more words, in which no known column can be misplaced."""
    runs = [(known, list(run)) for known, run in groupby(words, lambda word: bool(meaning(word)))]
    spare = [0 if known else len(run) - 1 for known, run in runs]
    surplus = len(words) - count
    if sum(spare) == surplus or (sum(map(bool, spare)) == 1 and 0 < surplus < sum(spare)):
        headings = []
        for (_, run), room in zip(runs, spare):
            joined = min(room, surplus) + 1
            headings += [" ".join(run[:joined]), *run[joined:]]
        yield headings
    if len(runs) == 2 and runs[0][0] and len(runs[0][1]) <= count:
        yield words[:count]  # the rows leave out columns at the end
    named: list[str] = []
    for word in words:  # BER spa BER min-sum
        if named and not meaning(word):
            named[-1] += f" {word}"
        else:
            named.append(word)
    yield named


@dataclass(frozen=True)
class HeadingLine:
    """A line that names a channel value and an error rate."""

    text: str
    separator: str

    @staticmethod
    def of(line: str) -> HeadingLine | None:
        if len(line) > 20 * MOST_COLUMNS or not RATE_WORD.search(line):
            return None
        text = line.strip(" ").lstrip("#% ")
        for separator in cells.SEPARATORS[:-1]:
            if separator in text and _names_a_table(cells.split(text, separator)):
                return HeadingLine(text, separator)
        words = _words(text)
        known = [bool(meaning(word)) for word in words]
        is_prose = line.lstrip()[0] in "#%" and 2 * sum(known) < len(words) and "  " not in text
        is_prose |= any(PROSE.fullmatch(word) and then for word, then in zip(words, known[1:]))
        is_prose |= any(re.search(r"=\s*[-\d]", word) for word, it in zip(words, known) if it)
        return HeadingLine(text, " ") if _names_a_table(words) and not is_prose else None

    def headings(self) -> list[str]:
        return (
            _words(self.text) if self.separator == " " else cells.split(self.text, self.separator)
        )

    def quotes_a_value(self) -> bool:
        """As a message does: "BER 0.003, SNR 2"."""
        found = filter(None, map(meaning, self.headings()))
        values = [each.curve.lstrip("= ") for each in found if each.is_channel]
        return all(value and cells.number(value) is not None for value in values)

    def fitted(self, count: int) -> list[str] | None:
        """The headings of a row with so many cells, or None if that would be a guess."""
        headings = self.headings()
        if self.separator != " ":
            options = [[heading for heading in headings if heading]]
        else:
            wide = re.split(r"\s{2,}|\t", self.text.strip())
            options = [headings, wide, self.text.split(), *_groupings(headings, count)]
        fitting = (option for option in options if len(option) == count)
        return next((option for option in fitting if _names_a_table(option)), None)
