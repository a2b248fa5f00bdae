"""Rows of a table that sum up other rows: totals, subtotals, means, counts and extremes."""

from .finding import SUMMARY_RULES, find_summaries
from .record import Finding
from .sheet import Figures, SheetColumn

__all__ = ["SUMMARY_RULES", "Figures", "Finding", "SheetColumn", "find_summaries"]
