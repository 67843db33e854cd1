"""Every refusal is a MixlibError, named for its cause."""


class MixlibError(Exception):
    """Something that mixlib will not or cannot do. The message gives the value at fault."""


class InputError(MixlibError, ValueError):
    """An argument has no physical meaning, or the wrong shape."""


class ModelError(MixlibError):
    """A model cannot be differentiated, or has no finite value at a state."""


class NoRootError(MixlibError):
    """No density gives the pressure asked for."""


class ConvergenceError(MixlibError):
    """An iteration did not reach its tolerance."""


class SupercriticalError(MixlibError):
    """Coexistence was asked for above the critical point."""


class NoPhaseSplitError(MixlibError):
    """The mixture stays in one phase where two were asked for."""


class FileFormatError(MixlibError):
    """A file cannot be read without guessing."""


class MissingExtraError(MixlibError):
    """An optional dependency is not installed."""


class MixlibWarning(UserWarning):
    """A result was returned, but deserves a second look."""


class RangeWarning(MixlibWarning):
    """A fitted equation was used outside the range that it was fitted to."""
