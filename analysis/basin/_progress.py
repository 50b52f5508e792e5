"""A run's progress bar: a line that is rewritten on a terminal, an element in a notebook."""

from __future__ import annotations

import math
import shutil
import sys
from dataclasses import dataclass
from typing import Any

from basin._library import Progress
from basin.markup import tag

BAR_CELLS = 20


@dataclass(frozen=True)
class State:
    fraction: float
    text: str


def _duration(seconds: float) -> str:
    minutes, hours = int(seconds // 60), int(seconds // 3600)
    if hours:
        return f"{hours} h {minutes % 60} min"
    return f"{minutes} min {int(seconds % 60)} s" if minutes else f"{seconds:.1f} s"


def state_of(progress: Progress) -> State:
    is_done = progress.last and progress.points_done == progress.points
    fraction = 1.0 if is_done else min(max(0.0, progress.fraction_done), 1.0)
    parts = [f"{int(100 * fraction)}%", f"{progress.points_done} of {progress.points} points"]
    if progress.last:
        parts.append(f"{'done in' if is_done else 'saved after'} {_duration(progress.seconds)}")
    elif math.isfinite(progress.seconds_left):
        parts.append(f"about {_duration(progress.seconds_left)} left")
    if progress.information_bits > 0 and progress.seconds > 0:
        parts.append(f"{progress.information_bits / progress.seconds / 1e6:.3g} Mb/s")
    return State(fraction, ", ".join(parts))


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Bar:
    """With `wanted` None, it shows only in a notebook or on a terminal."""

    def __init__(self, wanted: bool | None) -> None:
        self._in_notebook = _in_notebook()
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._wanted = self._in_notebook or on_terminal if wanted is None else wanted
        self._shown: State | None = None
        self._element: Any = None
        self._length = 0

    def show(self, state: State | None) -> None:
        if not self._wanted or state is None or state == self._shown:
            return
        self._shown = state
        filled = int(BAR_CELLS * state.fraction)
        line = f"[{'#' * filled:{BAR_CELLS}}] {state.text}"
        if self._in_notebook:
            bar = tag("progress", value=f"{state.fraction:.4f}", max="1")
            self._display({"text/plain": line, "text/html": str(tag("div", bar, " ", state.text))})
            return
        # A line that wrapped could not be rewritten.
        line = line.ljust(self._length)[: shutil.get_terminal_size().columns - 1]
        self._length = len(line)
        print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._length:
            print(file=sys.stderr, flush=True)

    def _display(self, forms: dict[str, str]) -> None:
        if self._element is None:
            display = sys.modules["IPython"].display.display
            self._element = display(forms, raw=True, display_id=True)
        else:
            self._element.update(forms, raw=True)
