"""The prover with no search for a counterexample before it."""

from typing import NamedTuple

from truetail.symbolic import Claim
from truetail.symbolic.deadline import Deadline, OutOfTime
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.proving import prove

GAVE_UP, OUT_OF_TIME, CRASHED, PROVED = OUTCOMES = ("gave up", "out of time", "crashed", "proved")


class Attempt(NamedTuple):
    outcome: str
    #: The conditions of a proof, or the error of a crash.
    detail: str = ""


def attempt(keys, seconds, prover=prove):
    """What the prover makes of the claim with these keys, in so many seconds of CPU."""
    claim = Claim.parse(**keys)
    try:
        proof = prover(claim, Deadline.after(seconds))
    except Stuck:
        return Attempt(GAVE_UP)
    except OutOfTime:
        return Attempt(OUT_OF_TIME)
    except Exception as error:
        return Attempt(CRASHED, repr(error))
    return Attempt(
        PROVED, "provided " + "; ".join(proof.conditions) if proof.conditions else "with no condition"
    )
