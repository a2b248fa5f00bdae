"""The catalogue of the papers' statements, its runner, and its reports."""

from ..symbolic.language.display import register
from .entries import FAULTS, PAPERS, Entry, Omission, catalogue, omitted
from .isolated import check_isolated
from .runner import Finding, verify
from .summary import summary
from .typeset.markdown import errata
from .typeset.reports import latex_report, write_report

__all__ = [
    "FAULTS",
    "PAPERS",
    "Entry",
    "Finding",
    "Omission",
    "catalogue",
    "check_isolated",
    "errata",
    "latex_report",
    "omitted",
    "summary",
    "verify",
    "write_report",
]

register(f"{__name__}.typeset.displays", Entry, Finding)
