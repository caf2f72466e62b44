"""The result of an audit."""

import json
from functools import cached_property
from html import escape
from typing import Any

from . import _native
from ._native import Table
from ._options import Path


class Audit:
    """The tables and the summary of a report. Each table is made when it is first used."""

    __module__ = "idn_audit"

    def __init__(self, native: _native.Audit) -> None:
        self._native = native
        self.summary: dict[str, Any] = json.loads(native.summary)

    @property
    def complete(self) -> bool:
        """False if some input was unreadable. Check this before you trust a count."""
        return bool(self.summary["complete"])

    @property
    def passed(self) -> bool:
        """Whether the command would exit with 0."""
        return self._native.passed

    def _table(self, name: str) -> Table:
        table = self._native.table(name)
        assert table is not None
        return table

    @cached_property
    def labels(self) -> Table:
        return self._table("labels")

    @cached_property
    def clusters(self) -> Table:
        return self._table("clusters")

    @cached_property
    def findings(self) -> Table:
        return self._table("findings")

    @cached_property
    def resolved(self) -> Table:
        return self._table("resolved")

    @cached_property
    def changes(self) -> Table | None:
        """Only a migration has it."""
        return self._native.table("changes")

    @cached_property
    def waivers(self) -> Table | None:
        """Only an audit with waivers has it."""
        return self._native.table("waivers")

    def write(self, folder: Path = "audit-report") -> None:
        """Writes the report folder, whole or not at all. After Ctrl-C, the earlier report stays."""
        self._native.write(folder)

    def _counts(self) -> list[tuple[str, str]]:
        """A heading and its counts, for each kind of them."""
        kinds = [
            (f"{profile['name']}: {title}", profile[key])
            for profile in self.summary["profiles"]
            for title, key in [("labels", "status"), ("clusters", "verdict"), ("findings", "code")]
        ]
        if self.summary["migration"]:
            kinds.append(("changes", self.summary["migration"]["changes"]))
        return [
            (heading, ", ".join(f"{count:,} {name}" for name, count in counts.items() if count) or "none")
            for heading, counts in kinds
        ]

    def __repr__(self) -> str:
        return "\n".join(
            [*self._native.sentences, *(f"{heading}: {counts}" for heading, counts in self._counts())]
        )

    def _repr_html_(self) -> str:
        outcome, accounting = (escape(sentence) for sentence in self._native.sentences)
        rows = "".join(
            f'<tr><th>{escape(heading)}</th><td style="text-align:left">{escape(counts)}</td></tr>'
            for heading, counts in self._counts()
        )
        return f"<p><b>{outcome}</b><br>{accounting}</p><table>{rows}</table>"
