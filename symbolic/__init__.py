"""Mathematics: the claim language, its exact evaluator, the prover and the refuter."""

from .checking import check
from .evaluation.results import Counterexample
from .language.claim import Claim
from .language.claimfile import read_claim
from .language.display import register
from .language.tree import ClaimError
from .results import VERDICTS, Proof, ProofStep, Result

__all__ = [
    "VERDICTS",
    "Claim",
    "ClaimError",
    "Counterexample",
    "Proof",
    "ProofStep",
    "Result",
    "check",
    "read_claim",
]

register(f"{__name__}.typeset.displays", Claim, Counterexample, Proof, Result)
