"""The blocks that show an entry of the catalogue and what was found about it."""

from __future__ import annotations

from ...symbolic import ClaimError
from ...symbolic.typeset.blocks import Block, Formula, Paragraph, prose
from ...symbolic.typeset.layout import claim_blocks, result_blocks
from ..entries import FAULTS, Entry, Omission
from ..runner import Finding


def heading(entry: Entry | Omission) -> Paragraph:
    """The ID and the title."""
    return Paragraph((entry.title,), entry.id)


def entry_blocks(entry: Entry) -> list[Block]:
    """An entry's statement as transcribed and its correction, with no verdict."""
    blocks = [*_remarks(entry), Paragraph(lead="As transcribed."), *_statement(entry, False)]
    if entry.corrected:
        blocks += [Paragraph((entry.repair,), "Correction:"), *_statement(entry, True)]
    return blocks


def finding_blocks(finding: Finding) -> list[Block]:
    """An entry's statement as transcribed and its correction, each with its verdict and evidence."""
    return [block for part in finding_parts(finding) for block in part]


def finding_parts(finding: Finding) -> tuple[list[Block], list[Block], list[Block]]:
    """The blocks of the remarks, of the statement as transcribed, and of the correction."""
    entry, correction = finding.entry, []
    if finding.corrected:
        correction = prose(f"{finding.fault.capitalize()}:", FAULTS[finding.fault]) if finding.fault else []
        correction += prose("Correction:", entry.repair)
        correction += result_blocks(finding.corrected, "Corrected", entry.lines(corrected=True))
    return _remarks(entry), result_blocks(finding.printed, "As transcribed", entry.lines()), correction


def _remarks(entry: Entry) -> list[Block]:
    return [
        *prose("Also settles", ", ".join(entry.covers)),
        *prose("Restates", entry.restates),
        *prose("Note:", entry.note),
        *prose("Narrower than the paper:", entry.restriction),
    ]


def _statement(entry: Entry, corrected: bool) -> list[Block]:
    try:
        return claim_blocks(entry.claim(corrected))
    except ClaimError:
        return [Formula(text, role) for role, text in entry.lines(corrected)]
