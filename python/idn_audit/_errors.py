"""What goes wrong, and what the caller should know."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """There is no result, as where the command exits with 2.

    `kind` says what is at fault: `options`, `profile`, `input`, `waivers`, `report` or `output`.
    `hints` are options of the command that would settle the doubt, the likeliest first.
    """

    __module__ = "idn_audit"

    def __init__(
        self,
        message: str,
        kind: str = "options",
        file: str | None = None,
        line: int | None = None,
        hints: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.file = file
        self.line = line
        self.hints = list(hints)


class AuditWarning(UserWarning):
    """Something was odd."""

    __module__ = "idn_audit"


class IncompleteWarning(AuditWarning):
    """Some input could not be read, and may hide a name or a conflict."""

    __module__ = "idn_audit"


def warn(messages: Iterable[str], category: type[AuditWarning] = AuditWarning) -> None:
    """To be called by a public function, so that the warning points at that one's caller."""
    for message in messages:
        warnings.warn(message, category, stacklevel=3)
