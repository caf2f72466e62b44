from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Self, final

__all__ = [
    "DEFAULT_PROFILE",
    "VERSION",
    "Audit",
    "Profile",
    "Table",
    "activations",
    "available",
    "run_audit",
    "run_command",
    "statement",
]

DEFAULT_PROFILE: str
VERSION: str

@final
class Table:
    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object: ...
    @property
    def column_names(self) -> list[str]: ...
    def __len__(self) -> int: ...

@final
class Profile:
    def __new__(cls, name: str) -> Self: ...
    @property
    def name(self) -> str: ...
    @property
    def warnings(self) -> list[str]: ...
    def judge(self, label: str) -> tuple[str, str | None, str, str | None, list[str]]: ...
    def judge_all(self, labels: object) -> Table: ...
    def explain(self, label: str, other: str | None) -> str: ...
    def collide(self, one: str, other: str) -> bool: ...
    def variants(
        self, label: str, disposition: str | None, limit: int
    ) -> tuple[list[tuple[str, str, str]], str | None]: ...

@final
class Audit:
    @property
    def summary(self) -> str: ...
    @property
    def sentences(self) -> tuple[str, str]: ...
    @property
    def passed(self) -> bool: ...
    def table(self, name: str) -> Table | None: ...
    def write(self, folder: str | PathLike[str]) -> None: ...

def run_audit(
    inputs: Sequence[object], profiles: Sequence[Profile], is_migration: bool, keywords: Mapping[str, object]
) -> Audit: ...
def available(
    inputs: Sequence[object],
    names: object,
    registrant: str | None,
    profile: Profile,
    keywords: Mapping[str, object],
) -> tuple[Table, list[str], list[str], list[str]]: ...
def activations(
    inputs: Sequence[object], profile: Profile, limit: int, keywords: Mapping[str, object]
) -> tuple[tuple[Table, list[str], list[str], list[str]], int, list[str]]: ...
def run_command(arguments: Sequence[str]) -> int: ...
def statement(
    report: str | PathLike[str], folder: str | PathLike[str], zones: Sequence[str], issuer: str | None
) -> list[tuple[str, Path]]: ...
