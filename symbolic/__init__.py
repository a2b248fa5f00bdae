"""Mathematics: the claim language, its exact evaluator, the prover and the refuter."""

from .checking import check
from .evaluation.results import Counterexample
from .language.claim import Claim
from .language.claimfile import read_claim
from .language.tree import ClaimError
from .results import VERDICTS, Proof, ProofStep, Result
from .typeset import displays as _displays

_displays.register()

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
