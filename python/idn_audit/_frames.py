"""What the frame libraries hold in a way that Arrow does not carry."""

import math
import sys
from typing import Any

from ._errors import Error


def is_missing(value: object) -> bool:
    """Whether it is `None`, or what NumPy and pandas have in its place."""
    return value is None or isinstance(value, float) and math.isnan(value) or type(value).__name__ == "NAType"


def portable(table: Any) -> Any:
    """Polars gives a column of only nulls in a form that Arrow refuses, and one of objects as their addresses."""
    pl = sys.modules.get("polars")
    if pl is None or not isinstance(table, pl.DataFrame | pl.Series):
        return table
    frame = table.to_frame() if isinstance(table, pl.Series) else table

    def typed(name: str, kind: Any) -> Any:
        if kind == pl.Object:
            raise Error(f"the column {name!r} holds Python objects; make them text, or leave it out", "input")
        if isinstance(kind, pl.List):
            return pl.List(typed(name, kind.inner))
        if isinstance(kind, pl.Struct):
            return pl.Struct({field.name: typed(name, field.dtype) for field in kind.fields})
        return pl.String if kind == pl.Null else kind

    return frame.cast({name: typed(name, kind) for name, kind in frame.schema.items()})
