"""What `basin plot` and `basin report` run. `python -m basin plot ...` does the same."""

from __future__ import annotations

import argparse
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn

from basin import plots, report
from basin.archive import Archive, is_hdf5
from basin.errors import IncompleteWarning, InputError
from basin.foreign import SkippedWarning

OWN_WARNINGS = (IncompleteWarning, SkippedWarning)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def _numbers(text: str) -> list[int]:
    if not re.fullmatch(r" *\d{1,18}( *, *\d{1,18})* *", text):
        raise argparse.ArgumentTypeError(f"expected numbers such as 0,3,7, not {text!r}")
    return [int(number) for number in text.split(",")]


def _parser(command: str, suffix: str) -> _Parser:
    parser = _Parser(prog=f"basin {command}")
    parser.add_argument("inputs", metavar="ARCHIVE", nargs="+", type=Path)
    parser.add_argument("-o", "--output", type=Path, help=f"default: the first input, as {suffix}")
    parser.add_argument("--title")
    return parser


def _say(message: object) -> None:
    print("basin:", re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(message)), file=sys.stderr)


@contextmanager
def _saying_warnings() -> Iterator[None]:
    """Basin's own warnings become lines of the command."""
    with warnings.catch_warnings():
        show_others = warnings.showwarning

        def show(message: Any, category: type[Warning], *place: Any) -> None:
            if category in OWN_WARNINGS:
                _say(message)
            else:
                show_others(message, category, *place)

        for category in OWN_WARNINGS:
            warnings.simplefilter("always", category)
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _attach_columns(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--columns -,ebn0_db,fer` for an option."""
    joined = list(words)
    while "--columns" in joined[:-1]:
        at = joined.index("--columns")
        joined[at : at + 2] = ["=".join(joined[at : at + 2])]
    return joined


def _plot(words: Sequence[str], stack: ExitStack) -> Path:
    parser = _parser("plot", ".png")
    parser.add_argument("--kind", type=lambda word: word.lower().replace("_", "-"))
    parser.add_argument("--point", type=_numbers, action="extend", default=[])
    parser.add_argument("--frame", type=_numbers, action="extend", default=[])
    parser.add_argument("--columns", type=lambda text: re.split(r"\s*,\s*", text), default=[])
    parser.add_argument("--capacity", action="store_true")
    given = parser.parse_intermixed_args(_attach_columns(words))
    inputs = [
        stack.enter_context(Archive(path)) if is_hdf5(path) else path for path in given.inputs
    ]
    output: Path = given.output or Path(given.inputs[0].stem + ".png")
    figure = plots.plot(
        *inputs,
        kind=given.kind,
        points=given.point,
        frames=given.frame,
        title=given.title,
        capacity=given.capacity,
        columns=given.columns,
    )
    plots.save(figure, output)
    return output


def _report(words: Sequence[str], stack: ExitStack) -> Path:
    given = _parser("report", ".html").parse_intermixed_args(words)
    folders = [path for path in given.inputs if path.is_dir()]
    output: Path = given.output or Path("index.html" if folders else given.inputs[0].stem + ".html")
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError("the name of a report must end in .html")
    if not folders:
        archives = [stack.enter_context(Archive(path)) for path in given.inputs]
        text = report.report(archives, given.title)
    elif folders == given.inputs:
        text = report.index(folders, output.parent, given.title)
    else:
        raise InputError("give archives for a report or folders for an index, not both")
    output.write_text(text, encoding="utf-8")
    return output


def main(arguments: Sequence[str]) -> int:
    """Returns the exit status: 0 done, 1 failure, 2 bad input."""
    commands = {"plot": _plot, "report": _report}
    try:
        if not arguments or arguments[0] not in commands:
            raise InputError("usage: python -m basin plot|report ...")
        with _saying_warnings(), ExitStack() as stack:
            print(commands[arguments[0]](arguments[1:], stack))
    except InputError as refusal:
        _say(refusal)
        return 2
    except OSError as failure:
        _say(f"{failure.filename or 'cannot write'}: {failure.strerror}")
        return 2 if isinstance(failure, FileNotFoundError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
