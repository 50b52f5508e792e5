"""Read the archives of Basin. `basin.plots` draws them and `basin.report` writes them up."""

from basin.archive import Archive
from basin.errors import IncompleteWarning, InputError
from basin.table import Table

__all__ = ["Archive", "IncompleteWarning", "InputError", "Table"]
