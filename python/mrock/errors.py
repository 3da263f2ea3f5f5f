"""The two exceptions of the package. Their messages are those of the program."""


class InputError(ValueError):
    """A mistake in a parameter file or in an argument. The simulation stays as it was."""


class RunError(RuntimeError):
    """A run that cannot go on. One that is being stepped stays at its last good step."""
