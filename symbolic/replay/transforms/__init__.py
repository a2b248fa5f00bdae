"""Claims that are first rewritten as claims about sequences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from ...language.claim import Claim
from ...language.tree import Kind
from ..algebra.conditions import Condition
from ..algebra.limits import ensure
from ..cases import Case
from .bivariate.claims import Bivariate
from .laplace.claims import Laplace

__all__ = ["Transform", "explanation", "transform", "transformed"]


class Transform(Protocol):
    """A claim's ``image``, which implies it, and a sentence on how that was made."""

    image: Claim
    explanation: str

    def outstanding(self, case: Case, conditions: Sequence[Condition]) -> list[Condition]:
        """Those conditions of the proof of one goal of the image that are left for the claim."""

    def provisos(self, conditions: Sequence[str]) -> list[str]:
        """The conditions of the claim in words, from those that are left."""


@dataclass
class _Unchanged:
    image: Claim
    explanation: str = ""

    def outstanding(self, case: Case, conditions: Sequence[Condition]) -> list[Condition]:
        return list(conditions)

    def provisos(self, conditions: Sequence[str]) -> list[str]:
        return list(conditions)


def transform(claim: Claim) -> Transform:
    """The transform that a claim calls for. Raises Unjustified if a goal has no image."""
    functions = any(node.kind is Kind.FUNCTION or node.op == "integral" for node in claim.nodes())
    tables = any(node.kind is Kind.TABLE for node in claim.nodes())
    ensure(not (functions and tables), "no transform of a claim with both functions and tables")
    return Laplace(claim) if functions else Bivariate(claim) if tables else _Unchanged(claim)


def transformed(claim: Claim) -> Claim:
    """The image of a claim, which is the claim itself if it speaks of sequences alone."""
    return transform(claim).image


def explanation(claim: Claim) -> str:
    """What `transformed` does to a claim that it changes, for the reader of a proof."""
    return transform(claim).explanation
