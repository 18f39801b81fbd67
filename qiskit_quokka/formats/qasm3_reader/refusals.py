"""Why a statement cannot be read."""


class StatementError(ValueError):
    """The innermost statement that it passes through fills in the line."""

    line: int | None = None

    def __str__(self) -> str:
        return f"line {self.line}: {self.args[0]}"


class NotConstantError(StatementError):
    """A value must be known as the file is read. Writing out the loops around the statement may make it so."""
