"""The errors that a user can act on."""


class InputError(ValueError):
    """A file, option or array is unusable. The message says where, and what to do."""


class SolverError(RuntimeError):
    """The solver could not produce an answer that it can stand behind."""


class Contradiction(InputError):
    """Each option makes sense, but no network can satisfy them together."""
