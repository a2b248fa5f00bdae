"""How an entry and a finding look in a notebook."""

from __future__ import annotations

from ...symbolic.typeset.notebook import markdown
from ..entries import Entry
from ..runner import Finding
from .layout import entry_blocks, finding_blocks, heading


def display(value: Entry | Finding) -> str:
    """The value as Markdown with mathematics."""
    if isinstance(value, Entry):
        return markdown([heading(value), *entry_blocks(value)])
    return markdown([heading(value.entry), *finding_blocks(value)])
