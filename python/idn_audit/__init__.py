"""Audits DNS zones and registration databases against a registry's rules for internationalised names.

Tables go in and come out through Arrow's PyCapsule interface, so pandas, Polars, pyarrow and DuckDB all serve.
"""

from . import _native
from ._api import activations, available, check, judge, migrate, statement
from ._audit import Audit
from ._errors import AuditWarning, Error, IncompleteWarning
from ._native import Table
from ._profile import Judgement, Profile, Variant

__all__ = [
    "Audit",
    "AuditWarning",
    "Error",
    "IncompleteWarning",
    "Judgement",
    "Profile",
    "Table",
    "Variant",
    "activations",
    "available",
    "check",
    "judge",
    "migrate",
    "statement",
]
__version__: str = _native.VERSION
