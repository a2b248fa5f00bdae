"""From a claim to a verdict: look for a counterexample, then for a proof, then look harder."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..exact.exceptions import InputError
from ..exact.files.decoding import Source
from ..exact.settings import exclusive
from .deadline import Deadline, OutOfTime
from .evaluation.continuous.dispatch import search
from .evaluation.results import Counterexample, Search
from .language.claim import Claim
from .language.claimfile import read_claim
from .language.text import formula, range_text, statement_text
from .language.tree import ClaimError
from .results import Proof, Result

DEFAULT_SECONDS = 20.0
#: Instances tried before a proof, beside a proof that has conditions, and where there is no proof.
_FIRST, _CONDITIONAL, _WITHOUT_PROOF = 8, 20, 120


@exclusive()
def check(
    claim: Claim | Source,
    *,
    timeout: float = DEFAULT_SECONDS,
    strict: bool = False,
    asserts_convergence: bool = False,
) -> Result:
    """Prove or refute a claim, or the one in a file, within about ``timeout`` seconds of CPU time.

    A claim that divides is proved wherever its divisors are not zero, and ``conditions`` lists them; so too
    with convergence. With ``strict``, an instance of the assumptions at which a divisor is zero refutes the
    claim. With ``asserts_convergence``, so does that or one at which a sum diverges.
    Assumptions that are found to contradict each other raise `ClaimError`.

    >>> check(Claim.parse("cum(f, 2)(s) = sum((x+1)*f(s-x), x, 0, s) for s >= 0", sequences="f")).verdict
    'proved'
    >>> print(check(Claim.parse("cum(f, 2)(s) = sum(x*f(s-x), x, 0, s) for s >= 0", sequences="f")).counterexample)
    f = (1, then zeros)
    at s = 0, the left side is 1 and the right side is 0
    """
    if not isinstance(timeout, int | float) or not 0 < timeout < float("inf"):
        raise InputError(f"the time limit must be a number of seconds above 0, not {timeout!r}")
    claim = claim if isinstance(claim, Claim) else read_claim(claim)
    deadline = Deadline.after(timeout)
    strict = strict or asserts_convergence
    look = partial(search, claim, seed=0, asserts_convergence=asserts_convergence)
    found = look(deadline.share(0.25), instances=_FIRST)
    if failure := _failure(claim, found, strict):
        return failure
    further: Search | None = None

    def fails_further() -> bool:
        """Where a direct proof leaves a remainder, more instances cost less than cases and inductions."""
        nonlocal further
        further = further or look(deadline.share(0.25), instances=_CONDITIONAL, seed=1)
        return bool(_failure(claim, further, strict))

    proof, reason = _attempt(claim, deadline.share(0.6), fails_further)
    if further and (failure := _failure(claim, further, strict)):
        return failure
    suspect = _suspect(found, strict) or (_suspect(further, strict) if further else None)
    if proof is None or proof.conditions or suspect or not found.instances:
        wanted = _CONDITIONAL if proof and found.instances and not suspect else _WITHOUT_PROOF
        done = further if wanted == _CONDITIONAL else None
        again = done or look(deadline.share(0.8), instances=wanted, seed=1)
        if failure := _failure(claim, again, strict):
            return failure
        suspect = suspect or _suspect(again, strict)
        found = again if again.instances >= found.instances else found
    if suspect:
        return _in_doubt(claim, suspect, proof, reason)
    if not found.instances:
        return _without_instances(claim, found, proof, reason, deadline)
    if proof:
        return Result("proved", f"{_generality(claim)}; cross-checked on {found.scope}", claim, proof)
    return Result("checked", "; ".join([found.scope, *found.gaps, f"no proof, as {reason}"]), claim)


def _suspect(found: Search, strict: bool) -> Counterexample | None:
    """The suspect, if it would decide the verdict were it shown."""
    suspect = found.suspect
    return suspect if suspect and (strict or suspect.always or not suspect.is_undefined) else None


def _in_doubt(claim: Claim, suspect: Counterexample, proof: Proof | None, reason: str) -> Result:
    """A failure that is neither shown nor excluded outweighs a proof, since one of the two is at fault."""
    instance = "; ".join(str(suspect).splitlines())
    rest = "a derivation was found, but is withheld" if proof else f"no proof, as {reason}"
    scope = (
        f"it seems to fail on an instance that could be neither confirmed nor excluded: {instance}; {rest}"
    )
    return Result("undecided", scope, claim, suspect=suspect)


def _failure(claim: Claim, found: Search, strict: bool) -> Result | None:
    if found.undefined_assumption:
        return Result(
            "ill-formed", f"an assumption is undefined on its range: {found.undefined_assumption}", claim
        )
    if found.counterexample:
        return Result("refuted", "false on an instance of the assumptions", claim, None, found.counterexample)
    if found.undefined and found.undefined.always:
        scope = f"undefined on its own range: {found.undefined.reason}"
        return Result("ill-formed", scope, claim, None, found.undefined)
    if found.undefined and strict:
        return Result(
            "refuted", f"short of a condition: {found.undefined.reason}", claim, None, found.undefined
        )
    return None


def _attempt(claim: Claim, deadline: Deadline, hopeless: Callable[[], bool]) -> tuple[Proof | None, str]:
    from .prover.derivation import Stuck  # sympy is slow to import, and a refutation does not need it
    from .prover.proving import prove

    try:
        return prove(claim, deadline, hopeless), ""
    except Stuck as error:
        return None, f"the prover stopped at this: {error}"
    except OutOfTime:
        return None, "the time ran out"


def _without_instances(
    claim: Claim, found: Search, proof: Proof | None, reason: str, deadline: Deadline
) -> Result:
    """Anything follows from a contradiction, so a derivation with no instance behind it is not a proof."""
    from .prover.proving import contradictory

    with suppress(OutOfTime, RecursionError):
        if contradictory(claim, deadline):
            among = " for functions that have Laplace transforms" * bool(claim.functions)
            raise ClaimError(f"the assumptions contradict each other{among}, so they would imply any claim")
    if proof:
        reason = "the claim follows from its assumptions, but these may contradict each other or leave it undefined"
    else:
        reason = f"no proof, as {reason}"
    return Result("undecided", "; ".join(["no usable instance was found", *found.gaps, reason]), claim)


def _generality(claim: Claim) -> str:
    """How far a proof goes: the ranges of its indices, and any limits that are set on its integers."""
    limits = [a for a in claim.assumptions if not a.ranges and claim.depends_on(a) <= set(claim.integers)]
    limited = set().union(*map(claim.depends_on, limits))
    ranges = dict.fromkeys(range_text(span) for goal in claim.goals for span in goal.ranges)
    ranges |= dict.fromkeys(f"{goal.variable} > 0" for goal in claim.goals if goal.variable)
    ranges |= dict.fromkeys(formula(guard) for goal in claim.goals for guard in goal.guards)
    free = [f"{name} >= 0" for name in claim.integers if name not in limited]
    parts = dict.fromkeys([*ranges, *free, *map(statement_text, limits)])
    return "for all " + (", ".join(parts) if parts else "values of the symbols")
