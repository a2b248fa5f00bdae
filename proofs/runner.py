"""Verifying the catalogue. Every verdict is computed anew."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..exact.exceptions import InputError
from ..symbolic import ClaimError, Result, check
from ..symbolic.language.display import Displayed
from .entries import Entry, catalogue
from .workers import GRACE, Stopped, as_finished, attempt

#: Of CPU, for each form. Searches end by counting their steps, so this only guards against a very slow machine.
_SECONDS = 240.0
#: Starting processes pays only for more entries than this.
_FEW = 8


@dataclass(frozen=True, repr=False)
class Finding(Displayed):
    """The results for one entry: on the statement as transcribed, and on its correction if it has one."""

    entry: Entry
    printed: Result
    corrected: Result | None

    @property
    def final(self) -> Result:
        """The result for the correction if there is one, else for the statement as transcribed."""
        return self.corrected or self.printed

    @property
    def fault(self) -> str | None:
        """The entry's grade, if this run found that the statement fails as transcribed."""
        return self.entry.fault if self.printed.verdict in ("refuted", "ill-formed") else None

    def to_dict(self) -> dict[str, Any]:
        """The finding as JSON data."""
        printed = self.printed.to_dict()
        return {
            "id": self.entry.id,
            "title": self.entry.title,
            "covers": list(self.entry.covers),
            "printed": self.printed.verdict,
            "corrected": self.corrected.verdict if self.corrected else None,
            "scope": self.final.scope,
            "conditions": list(self.final.conditions),
            "replayed": self.final.replayed,
            "counterexample": printed["counterexample"],
            "restates": self.entry.restates or None,
            "restriction": self.entry.restriction or None,
            "fault": self.fault,
            "changes_results": self.entry.changes_results,
            "repair": self.entry.repair or None,
            "note": self.entry.note or None,
            "printed_result": printed,
            "corrected_result": self.corrected.to_dict() if self.corrected else None,
        }

    def __repr__(self) -> str:
        repaired = f", {self.corrected.verdict} when corrected" if self.corrected else ""
        return f"<{self.entry.id}: {self.printed.verdict} as transcribed{repaired}>"


def verify(
    *names: str, workers: int | None = None, progress: Callable[[Finding], object] | None = None
) -> list[Finding]:
    """Verify the entries with these IDs or of these papers, or the whole catalogue.

    A statement that divides by zero at an instance of its assumptions is short of a condition, and is refuted.
    ``workers`` processes share the work, by default one for each core. ``progress`` is called with each finding
    as it is reached; the list is in the order of the catalogue, or of the names.

    >>> verify("hu.lem2.1")
    [<hu.lem2.1: refuted as transcribed, proved when corrected>]
    """
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers must be a whole number from 1, not {workers!r}")
    entries = catalogue(*names)
    findings: dict[int, Finding] = {}
    with closing(_outcomes(entries, workers)) as outcomes:
        for position, outcome in outcomes:
            if isinstance(outcome, Stopped):
                entry, undecided = entries[position], Result("undecided", outcome.reason)
                outcome = Finding(entry, undecided, undecided if entry.corrected else None)
            findings[position] = outcome
            if progress:
                progress(outcome)
    return [findings[position] for position in range(len(entries))]


def _outcomes(
    entries: Sequence[Entry], workers: int | None
) -> Generator[tuple[int, Finding | Stopped], None, None]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = workers or (min(cores, 8) if len(entries) > _FEW else 1)
    calls = [partial(_verify, entry) for entry in entries]
    if workers == 1:
        yield from enumerate(map(attempt, calls))
    else:
        yield from as_finished(calls, workers, 2 * _SECONDS + GRACE)


def _verify(entry: Entry) -> Finding:
    return Finding(entry, _result(entry, False), _result(entry, True) if entry.corrected else None)


def _result(entry: Entry, corrected: bool) -> Result:
    try:
        result = check(
            entry.claim(corrected),
            timeout=_SECONDS,
            strict=True,
            asserts_convergence=entry.asserts_convergence,
        )
    except ClaimError as error:
        return Result("ill-formed", error.reason.split(";")[0])
    if entry.restriction and result.valid:
        return replace(result, scope=f"narrower than the paper ({entry.restriction}); {result.scope}")
    return result
