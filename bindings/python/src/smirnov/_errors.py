"""The errors that a caller, or another part of the package, needs to tell from any other bad input."""


class WorkLimitError(ValueError):
    """An exact result would take more than the limit on work, which the keyword `effort` multiplies.

    Attributes
    ----------
    cause : str
        What would pass the limit.
    remedy : str
        What helps apart from a greater effort. It may be empty.
    takes_effort : bool
        Whether the function that raised it has the keyword `effort`.
    """

    __module__ = "smirnov"

    def __init__(self, cause: str, remedy: str = "", takes_effort: bool = True) -> None:
        super().__init__(cause, remedy, takes_effort)
        self.cause, self.remedy, self.takes_effort = cause, remedy, takes_effort

    def __str__(self) -> str:
        remedies = ["pass a greater effort"] * self.takes_effort + [self.remedy] * bool(self.remedy)
        return f"{self.cause}: {', or '.join(remedies)}"


class NoOrderError(ValueError):
    """The values of two samples cannot be put in one order. `cause` says why, without names or advice."""

    def __init__(self, message: str, cause: str) -> None:
        super().__init__(message, cause)
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[0])
