"""The command's options as keywords, and its inputs as Python objects."""

import os
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

from ._frames import portable


class ArrowStream(Protocol):
    """A frame or a column of pandas, Polars, pyarrow or DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class ArrowArray(Protocol):
    """An array or a record batch of pyarrow."""

    def __arrow_c_array__(self, requested_schema: Any = None) -> object: ...


Path: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = Path | ArrowStream | ArrowArray
Inputs: TypeAlias = Input | Sequence[Input]


class InputOptions(TypedDict, total=False):
    """Each is the flag of that name. `column` and `columns` map a role to its header, and `sheet` and `ignore` may be lists."""

    origin: str | None
    scope: Literal["script", "idn", "all"] | None
    format: str | None
    encoding: str | None
    date_format: str | None
    column: Mapping[str, str | int] | Sequence[str] | None
    columns: Mapping[str, str | int] | Sequence[str] | None
    separator: str | None
    escape: Literal["quote", "backslash"] | None
    ignore: Path | Sequence[Path] | None
    header_line: int | Literal["none"] | None
    sheet: str | int | Sequence[str | int] | None
    calendar: Literal["gregorian", "hijri", "persian"] | None
    reversed: bool | None
    allow_include: bool
    no_mmap: bool
    threads: int | None


class AuditOptions(InputOptions, total=False):
    """The options of `check` and `migrate`."""

    skip: str | Sequence[str] | None
    baseline: Path | None
    max_drop: float | None
    exempt_before: str | date | None
    waivers: Path | None
    max_age: int | None
    fail_on: Literal["error", "warning", "never"] | None
    csv: bool
    hash_inputs: bool


def check_keywords(options: Mapping[str, object], known: frozenset[str]) -> None:
    """Refuses a keyword that the function does not take. The native module checks the values."""
    for keyword in options:
        if keyword not in known:
            raise TypeError(f"unexpected keyword {keyword!r}; the options are {', '.join(sorted(known))}")


def is_arrow(value: object) -> bool:
    return hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")


def as_list(inputs: object) -> list[object]:
    listed = list(inputs) if isinstance(inputs, list | tuple) else [inputs]
    for each in listed:
        if not isinstance(each, str | os.PathLike) and not is_arrow(each):
            hint = "; collect it first" if hasattr(each, "collect") else ""
            raise TypeError(f"an input is a path or a frame, and not {type(each).__name__}{hint}")
    return [portable(each) for each in listed]
