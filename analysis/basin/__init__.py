"""Basin from Python: `run` runs a job, `System` works on arrays, and `Archive` reads results.

`basin.plots` draws archives and `basin.report` writes them up.
"""

from basin._catalogue import catalogue
from basin._library import include_folder
from basin.archive import Archive
from basin.errors import IncompleteWarning, InputError, MissingLibraryError, RunError
from basin.orbit import Orbit
from basin.running import run
from basin.system import Decoded, Frames, System
from basin.table import Table

__all__ = [
    "Archive",
    "Decoded",
    "Frames",
    "IncompleteWarning",
    "InputError",
    "MissingLibraryError",
    "Orbit",
    "RunError",
    "System",
    "Table",
    "catalogue",
    "include_folder",
    "run",
]
