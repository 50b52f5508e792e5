"""What a reader must know before trusting a curve, as marks in legends and notes under figures."""

from __future__ import annotations

import re
from collections.abc import Iterable

from basin.archive import Archive

INCOMPLETE = "incomplete"


def rules_using_message(rule: str) -> tuple[str, ...]:
    """Which of genie and oracle a stopping rule holds, given its text as in a job."""
    return tuple(dict.fromkeys(re.findall(r"\b(genie|oracle)\b(?!: (?:false|null))", rule)))


def message_note(rules: Iterable[str]) -> str:
    """Empty if there are no such rules."""
    names = " and ".join(sorted(set(rules)))
    return names and f"Stopping by {names} uses the sent message, which no receiver knows."


def incomplete_note(archives: Iterable[Archive]) -> str:
    """Empty if all are complete."""
    shown = {
        archive.path.name: (
            "lacks the work sealed since its run began"
            if archive.omits_sealed_work
            else "shows the work sealed so far"
        )
        for archive in archives
        if not archive.complete
    }
    names = "; ".join(f"{name} {what}" for name, what in shown.items())
    return names and f"Incomplete: {names}."
