"""The exception and the warning that this package raises on purpose."""


class InputError(ValueError):
    """A file or argument is at fault. The message is one line that names the cause."""


class IncompleteWarning(UserWarning):
    """An archive was opened whose run is in progress, or ended before its work was done."""
