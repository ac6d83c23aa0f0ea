"""The errors that a user can cause. Each message is fit to show as it stands."""


class VMMError(Exception):
    """The base of every error that comes from wrong input and not from a bug."""


class InputError(VMMError, ValueError):
    """A file cannot be read. The message names the file, the place and the cause."""


class SettingError(VMMError, ValueError):
    """An algorithm or a setting is unknown, or a value is out of range."""


class SequenceError(VMMError, ValueError):
    """A sequence does not suit the alphabet or the protocol."""


class NotFittedError(VMMError, RuntimeError):
    """A model was asked to predict before `fit`."""


class LimitError(VMMError, MemoryError):
    """An input or a model is too large."""


class OutputError(VMMError, OSError):
    """A file cannot be written. Any older file of that name is untouched."""


class Cancelled(Exception):
    """The work was stopped through `Progress.cancel`."""
