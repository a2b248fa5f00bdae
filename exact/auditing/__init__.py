"""Scores for the results of other tools."""

from ..views import register
from .effects import Effect
from .report import Audit
from .scoring import audit

__all__ = ["Audit", "Effect", "audit"]

register(
    Audit, draw=f"{__name__}.plot", **dict.fromkeys(("findings", "summary", "html"), f"{__name__}.words")
)
