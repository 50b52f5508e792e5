"""Figures of archives. `plot` gives a Matplotlib figure, and `save` writes it."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Callable, Union

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from basin.archive import Archive, is_hdf5
from basin.errors import InputError
from basin.foreign import read_curves
from basin.plots import dynamics, ensembles, events, exit_chart, rates, transients
from basin.plots.caveats import incomplete_note, message_note, rules_using_message
from basin.plots.sheet import SETTINGS, Sheet
from basin.plots.sources import Sources, systems_of

__all__ = ["KINDS", "kinds_for", "plot", "render", "save"]

Input = Union[Archive, str, "os.PathLike[str]"]

FORMATS = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
DOTS_PER_INCH = 200
RATE_KINDS = ("rates", "ber", "fer")


@dataclass(frozen=True)
class Kind:
    """A kind of figure, and whether some input has what it shows."""

    help: str
    draw: Callable[[Sheet, Sources], None]
    fits: Callable[[Sources], bool]


def _needs(*tables: str) -> Callable[[Sources], bool]:
    return lambda sources: bool(sources.having(*tables))


def _has_rates(sources: Sources) -> bool:
    """A file of LLRs has no channel value to draw them against."""
    systems = sources.having(*rates.RATE_TABLES)
    return bool(sources.foreign) or any(np.isfinite(s.value(s.points[0])) for s in systems)


def _has_lifetimes(sources: Sources) -> bool:
    return any(np.isfinite(s.table("lifetime")["tau"]).any() for s in sources.having("lifetime"))


KINDS = {
    "rates": Kind("Error rates with 95% intervals.", rates.draw_rates, _has_rates),
    "ber": Kind("Bit error rate.", partial(rates.draw_rates, rates=["ber"]), _has_rates),
    "fer": Kind("Frame error rate.", partial(rates.draw_rates, rates=["fer"]), _has_rates),
    "events": Kind(
        "What share of the frame error rate each kind of error event has.",
        events.draw_events,
        _needs("events"),
    ),
    "subgraphs": Kind(
        "Sets of a bits that leave b checks unsatisfied, (a, b). The numbers are matrix columns.",
        events.draw_subgraphs,
        lambda sources: bool(events.sets_to_draw(sources)),
    ),
    "stopping": Kind(
        "Errors and cost of each stopping rule.", rates.draw_stopping, _needs("stopping")
    ),
    "iterations": Kind(
        "Error rates after each iteration.", transients.draw_iterations, _needs("iterations")
    ),
    "convergence": Kind(
        "Frames by the iteration at which they converged.",
        transients.draw_convergence,
        _needs("convergence"),
    ),
    "survival": Kind(
        "Survival curves with their exponential fit.", transients.draw_survival, _needs("survival")
    ),
    "lifetime": Kind(
        "Lifetime of the transient, with its 95% interval.",
        transients.draw_lifetime,
        _has_lifetimes,
    ),
    "route": Kind(
        "The bifurcation diagram over the Lyapunov exponent.",
        dynamics.draw_route,
        _needs("samples"),
    ),
    "bifurcation": Kind(
        "The entropies that each attractor visits.", dynamics.draw_bifurcation, _needs("samples")
    ),
    "lyapunov": Kind(
        "The largest Lyapunov exponent, with its standard error.",
        dynamics.draw_lyapunov,
        _needs("orbits"),
    ),
    "trajectory": Kind(
        "Entropy and bit errors of single frames.",
        dynamics.draw_trajectory,
        _needs("trajectories", "samples"),
    ),
    "return-map": Kind(
        "Each iteration's entropy against the one before.",
        dynamics.draw_return_map,
        _needs("trajectories", "samples"),
    ),
    "exit": Kind("EXIT chart.", exit_chart.draw_exit, _needs("exit")),
    "histogram": Kind("Extrinsic LLRs.", exit_chart.draw_histogram, _needs("histogram")),
    "density": Kind("Density evolution.", ensembles.draw_density, _needs("evolution")),
    "map": Kind(
        "One-dimensional approximations of density evolution.", ensembles.draw_map, _needs("map")
    ),
    "degrees": Kind(
        "Degree distributions.",
        ensembles.draw_degrees,
        lambda sources: bool(ensembles.distributions(sources, "lambda")),
    ),
}


def _kinds_for(sources: Sources) -> list[str]:
    """In the order of KINDS, but with what says most about this input first."""
    fitting = [name for name, kind in KINDS.items() if kind.fits(sources)]
    is_one_point = all(len(system.points) == 1 for system in sources.systems)
    is_overlay = sources.foreign or sources.having("floor", "bound", "threshold")
    iterates = any(s.settings.get("decoder.max_iterations", 1) > 1 for s in sources.systems)
    first = []
    if sources.frames and "route" not in fitting:
        first = ["trajectory"]
    elif not is_overlay and is_one_point and iterates:
        first = ["stopping", "iterations", "return-map"]
    elif not is_overlay and len(sources.having("stopping")) == len(sources.systems):
        first = ["stopping"]
    return list(dict.fromkeys([name for name in first if name in fitting] + fitting))


def kinds_for(archive: Archive) -> list[str]:
    """The kinds that can be drawn of an archive, the default first."""
    return _kinds_for(Sources(list(systems_of(archive)), []))


def _gather(
    inputs: Sequence[Input],
    points: Sequence[int],
    frames: Sequence[int],
    columns: Sequence[str],
    stack: ExitStack,
) -> Sources:
    sources = Sources([], [], frames, bool(points))
    for item in inputs:
        if not isinstance(item, Archive) and not is_hdf5(Path(item)):
            sources.foreign.extend(read_curves(Path(item), columns))
            continue
        archive = item if isinstance(item, Archive) else stack.enter_context(Archive(item))
        sources.systems.extend(systems_of(archive, points))
    missing = set(points).difference(*(system.points for system in sources.systems))
    if missing:
        raise InputError(f"there is no point {min(missing)}; 'basin show' lists them")
    return sources


def _choose(kind: str | None, sources: Sources) -> Kind:
    fitting = _kinds_for(sources)
    if kind is not None and kind not in KINDS:
        raise InputError(f"no kind {kind!r}; there are {', '.join(KINDS)}")
    if not fitting:
        raise InputError("nothing to draw; 'basin show' prints what there is")
    if kind is not None and kind not in fitting:
        raise InputError(f"no data for the kind {kind}; this input gives {', '.join(fitting)}")
    if sources.foreign and kind not in (None, *RATE_KINDS):
        raise InputError(f"{sources.foreign[0].path}: text files overlay only rates, ber and fer")
    if sources.marks_capacity and (kind not in (None, *RATE_KINDS) or "rates" not in fitting):
        raise InputError("the capacity limit is marked only in rates, ber and fer")
    return KINDS[kind or ("rates" if sources.foreign or sources.marks_capacity else fitting[0])]


def _notes(kind: Kind, sources: Sources) -> list[str]:
    if kind is KINDS["stopping"]:
        compared = [
            rule for s in sources.having("stopping") for rule in s.table("stopping")["rule"]
        ]
        rules = list(rules_using_message(" ".join(compared)))
    else:
        rules = [rule for system in sources.systems for rule in system.message_rules()]
    notes = [incomplete_note(system.archive for system in sources.systems), message_note(rules)]
    return [note for note in notes if note]


@contextmanager
def _house_style() -> Iterator[None]:
    with matplotlib.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plot(
    *inputs: Input,
    kind: str | None = None,
    points: Sequence[int] = (),
    frames: Sequence[int] = (),
    title: str | None = None,
    capacity: bool = False,
    columns: Sequence[str] = (),
) -> Figure:
    """Draws archives, and for error rates also CSV and AFF3CT files, in one figure.

    `kind` is a key of KINDS, by default the one that suits the input. `points` and `frames` narrow
    what is drawn. The title is the job's name where there is only one. `capacity` marks the limit
    of each system's modulation and rate. `columns` names those of text files without headings.
    """
    with ExitStack() as stack, _house_style():
        sources = replace(_gather(inputs, points, frames, columns, stack), marks_capacity=capacity)
        sheet = Sheet()
        chosen = _choose(kind, sources)
        chosen.draw(sheet, sources)
        names = {system.archive.name for system in sources.systems}
        names |= {curve.name for curve in sources.foreign}
        if title is None:
            title = names.pop() if len(names) == 1 else ""
        return sheet.finish(title, _notes(chosen, sources))


def render(figure: Figure, file_format: str) -> bytes:
    """A figure as png, pdf or svg. The same figure gives the same bytes."""
    if file_format not in FORMATS:
        raise InputError("the name of a figure must end in .png, .pdf or .svg")
    data = io.BytesIO()
    with _house_style():
        figure.savefig(data, format=file_format, dpi=DOTS_PER_INCH, metadata=FORMATS[file_format])
    return data.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Writes a figure in the format that its name ends with."""
    Path(path).write_bytes(render(figure, Path(path).suffix[1:].lower()))
