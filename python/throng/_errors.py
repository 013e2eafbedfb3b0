"""What can go wrong."""


class Error(Exception):
    """A failure. Its text has all that its attributes have apart.

    `file`, `line`, `column` and `key` say where a scenario is at fault, as far as that is known.
    """

    def __init__(
        self,
        message: str,
        reason: str | None = None,
        advice: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(message)
        self.reason, self.advice = reason or message, advice
        self.file, self.line, self.column, self.key = file, line, column, key


class InputError(Error, ValueError):
    """The scenario or the request has a mistake that its author can mend."""


class MachineError(Error, RuntimeError):
    """The device, the memory or the disk failed."""
