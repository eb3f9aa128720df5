"""The errors that a user can mend. Any other exception is a fault of trajgroup."""


class UserError(ValueError):
    """A parameter or a request cannot be met. The message names the cause and the remedy."""


class InputError(UserError):
    """The data cannot be read. The message names the cause and the remedy."""


class TooLargeError(UserError):
    """A result would not fit in memory at these parameters."""
