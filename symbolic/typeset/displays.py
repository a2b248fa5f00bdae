"""How a claim and its evidence look in a notebook."""

from __future__ import annotations

from ..evaluation.results import Counterexample
from ..language.claim import Claim
from ..results import Proof, Result
from .layout import claim_blocks, counterexample_blocks, proof_blocks, result_blocks, title_blocks
from .notebook import markdown


def display(value: Claim | Proof | Counterexample | Result) -> str:
    """The value as Markdown with mathematics."""
    match value:
        case Claim():
            return markdown(title_blocks(value) + claim_blocks(value))
        case Proof():
            return markdown(proof_blocks(value))
        case Counterexample():
            return markdown(counterexample_blocks(value))
        case Result():
            return markdown(title_blocks(value.claim) + result_blocks(value, "Verdict"))
