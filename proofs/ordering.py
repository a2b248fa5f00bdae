"""What a reader should see first: the papers' main results, then the faults from the gravest down."""

from __future__ import annotations

from collections.abc import Sequence

from .entries import FAULTS
from .runner import Finding

HEADLINES = "Main results"
#: The heading over the findings with each fault.
FAULT_HEADINGS = {fault: f"{fault.capitalize()}s" for fault in FAULTS}
UNSETTLED, HOLDING = "Other failures", "Statements that hold as transcribed"


def by_fault(findings: Sequence[Finding]) -> dict[str, list[Finding]]:
    """The findings under headings, the gravest first. A heading is there even if nothing is under it."""
    groups: dict[str, list[Finding]] = {h: [] for h in (*FAULT_HEADINGS.values(), UNSETTLED, HOLDING)}
    for finding in findings:
        ungraded = HOLDING if finding.printed.valid else UNSETTLED
        groups[FAULT_HEADINGS[finding.fault] if finding.fault else ungraded].append(finding)
    return groups


def in_reading_order(findings: Sequence[Finding]) -> dict[str, list[Finding]]:
    """Each finding once: the main results, then the rest by fault."""
    rest = by_fault([finding for finding in findings if not finding.entry.headline])
    return {HEADLINES: [finding for finding in findings if finding.entry.headline], **rest}


def standing(finding: Finding) -> str:
    """The verdicts on an entry in a few words, with its fault and whether it is narrower than its paper.

    >>> from truetail.proofs import verify
    >>> standing(verify("hu.lem2.1")[0])
    'misprint; correction proved'
    """
    final: str = finding.final.verdict
    if finding.final.valid and finding.entry.restriction:
        final += " in a narrower form"
    return f"{finding.fault or finding.printed.verdict}; correction {final}" if finding.corrected else final
