"""The exceptions and the warning that this package raises on purpose."""


class InputError(ValueError):
    """A file or argument is at fault. The message is one line that names the cause."""


class RunError(RuntimeError):
    """Memory, I/O, a numerical method or a plug-in gave out. A run's finished work is saved."""


class MissingLibraryError(ImportError):
    """Simulation needs the C library, which this installation lacks. Reading and plots do not."""


class IncompleteWarning(UserWarning):
    """An archive was opened whose run is in progress, or ended before its work was done."""
