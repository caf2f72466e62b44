"""The functions of the package. Each checks its arguments, calls the native module, and passes on its warnings."""

import os
import pathlib
from collections.abc import Iterable, Sequence
from typing import Unpack

from . import _native
from ._audit import Audit
from ._errors import Error, IncompleteWarning, warn
from ._frames import is_missing, portable
from ._native import DEFAULT_PROFILE, Table
from ._options import (
    ArrowArray,
    ArrowStream,
    AuditOptions,
    InputOptions,
    Inputs,
    Path,
    as_list,
    check_keywords,
    is_arrow,
)
from ._profile import Profile, loaded


def check(
    inputs: Inputs,
    profiles: Path | Profile | Sequence[Path | Profile] = (DEFAULT_PROFILE,),
    **options: Unpack[AuditOptions],
) -> Audit:
    """Audits a frame, a path, or a list of them, as `idn-audit check` does. It writes nothing."""
    listed = [profiles] if isinstance(profiles, str | os.PathLike | Profile) else profiles
    distinct = [loaded(profile) for profile in dict.fromkeys(listed)]
    check_keywords(options, AuditOptions.__optional_keys__)
    audit = Audit(_native.run_audit(as_list(inputs), distinct, False, options))
    warn(audit.summary["warnings"])
    warn(
        _incomplete(audit.summary["unreadable"], "see the findings", audit.summary["hints"]),
        IncompleteWarning,
    )
    return audit


def migrate(
    inputs: Inputs,
    source: Path | Profile,
    target: Path | Profile = DEFAULT_PROFILE,
    **options: Unpack[AuditOptions],
) -> Audit:
    """As `check`, with what becomes of each name on the way from one profile to another, in `changes`."""
    check_keywords(options, AuditOptions.__optional_keys__)
    audit = Audit(_native.run_audit(as_list(inputs), [loaded(source), loaded(target)], True, options))
    warn(audit.summary["warnings"])
    warn(
        _incomplete(audit.summary["unreadable"], "see the findings", audit.summary["hints"]),
        IncompleteWarning,
    )
    return audit


def statement(
    report: Path, folder: Path, *, zones: str | Iterable[str] | None = None, issuer: str | None = None
) -> dict[str, pathlib.Path]:
    """Writes a page for each zone of a report folder, as `idn-audit statement` does, and returns them by zone.

    `zones` chooses some of the zones, and `issuer` is the command's `--from`.
    """
    chosen = [zones] if isinstance(zones, str) else [] if zones is None else list(zones)
    if zones is not None and not chosen:
        raise Error("the list of zones is empty; leave it out for every zone")
    return dict(_native.statement(report, folder, chosen, issuer))


def available(
    inputs: Inputs,
    names: str | Iterable[str] | os.PathLike[str] | ArrowStream | ArrowArray,
    profile: Path | Profile = DEFAULT_PROFILE,
    *,
    registrant: str | float | None = None,
    **options: Unpack[InputOptions],
) -> Table:
    """Whether each name could be registered, as `idn-audit available` says it.

    `names` is one name, a list or a column of them, or a frame or a `pathlib.Path` whose rows may have an applicant.
    """
    asked: object = portable(names)
    if isinstance(names, str):
        asked = [names]
    elif getattr(names, "ndim", None) == 1 or hasattr(names, "to_list"):
        asked = list(names)  # type: ignore[arg-type]
    elif hasattr(names, "to_pylist") and not hasattr(names, "column_names"):
        asked = names.to_pylist()
    elif isinstance(names, Iterable) and not is_arrow(names):
        asked = list(names)
    for number, name in enumerate(asked if isinstance(asked, list) else [], 1):
        if not isinstance(name, str):
            what = "missing" if is_missing(name) else f"{type(name).__name__}, and not text"
            raise Error(f"name {number} of those asked for is {what}; leave it out", "input")
    # pandas makes floats of a column of ids in which one is missing.
    if isinstance(registrant, float) and registrant.is_integer():
        registrant = int(registrant)
    applicant = None if is_missing(registrant) else str(registrant)
    check_keywords(options, InputOptions.__optional_keys__)
    table, unreadable, hints, warnings = _native.available(
        as_list(inputs), asked, applicant, loaded(profile), options
    )
    warn(warnings)
    warn(_incomplete(len(unreadable), "".join(unreadable[:1]), hints), IncompleteWarning)
    return table


def activations(
    inputs: Inputs,
    profile: Path | Profile = DEFAULT_PROFILE,
    *,
    limit: int = 100,
    **options: Unpack[InputOptions],
) -> Table:
    """The activated variants that the inputs lack, as `idn-audit activations` lists them.

    An incomplete input raises `Error`, because an empty table would read as "nothing to activate".
    """
    if limit < 0:
        raise Error(f"the limit {limit} is negative")
    check_keywords(options, InputOptions.__optional_keys__)
    (table, unreadable, hints, warnings), left_out, cut = _native.activations(
        as_list(inputs), loaded(profile), limit, options
    )
    if unreadable:
        raise Error(_incomplete(len(unreadable), unreadable[0], hints)[0], "input", hints=hints)
    if left_out:
        warnings.append(f"variants left out as not allocatable to their primary's holder: {left_out:,}")
    if cut:
        warnings.append(f"names whose variants stop at the limit of {limit}: {len(cut):,}")
    warn(warnings)
    return table


def judge(
    labels: str | Iterable[str | None] | ArrowStream | ArrowArray, profile: Path | Profile = DEFAULT_PROFILE
) -> Table:
    """A row of `a_label`, `u_label`, `status` and `index_label` for each label of a list or a column.

    Null gives nulls, and text that is no label has only the status `invalid`.
    """
    rules = loaded(profile)
    warn(f"{rules.name}: {warning}" for warning in rules.warnings)
    if isinstance(labels, str):
        return rules.judge_all([labels])
    if isinstance(labels, Iterable) and not is_arrow(labels):
        return rules.judge_all([None if is_missing(label) else label for label in labels])
    return rules.judge_all(portable(labels))


def _incomplete(records: int, detail: str, hints: list[str]) -> list[str]:
    """The warning about unreadable records, with the first hint; an empty list if there are no such records."""
    message = (
        f"the input is incomplete, so a conflict may be hidden; unreadable records: {records:,} ({detail})"
    )
    return [f"{message}; try: {hints[0]}" if hints else message] if records else []
