"""How a claim and its evidence look in a notebook."""

from __future__ import annotations

from ..evaluation.results import Counterexample
from ..language.claim import Claim
from ..results import Proof, Result
from .layout import claim_blocks, counterexample_blocks, proof_blocks, result_blocks, title_blocks
from .notebook import markdown


def register() -> None:
    """Give each class its display."""
    Claim.display_with(lambda claim: markdown(title_blocks(claim) + claim_blocks(claim)))
    Proof.display_with(lambda proof: markdown(proof_blocks(proof)))
    Counterexample.display_with(lambda example: markdown(counterexample_blocks(example)))
    Result.display_with(
        lambda result: markdown(title_blocks(result.claim) + result_blocks(result, "Verdict"))
    )
