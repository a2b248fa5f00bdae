"""The prover's entry points. A derivation counts as a proof only once the checker has replayed it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from ..deadline import Deadline
from ..language.claim import Claim
from ..language.claimfile import claim_from
from ..language.tree import Statement
from ..replay import laplace
from ..replay.algebra.conditions import Wanted
from ..replay.algebra.limits import Unjustified, metered
from ..replay.algebra.terms import ZERO, atom, gf, lifted
from ..replay.calculus.coefficients import at
from ..replay.cases import Case
from ..replay.certificate import certificate_of, replayed
from ..replay.goals import Goal, is_empty
from ..results import Proof
from .consequences import Consequences
from .derivation import Moves, Stuck, as_steps
from .methods.divergence import divergent
from .methods.equations import contradiction, reduced
from .notation import Notation
from .presentation import proof_steps
from .search import Search

#: The clock is read after so much work.
_BETWEEN_LOOKS = 2_000


def _meter(deadline: Deadline) -> Callable[[int], None]:
    left = 0

    def meter(work: int) -> None:
        nonlocal left
        left -= work
        if left < 0:
            left = _BETWEEN_LOOKS
            deadline.check()

    return meter


def prove(claim: Claim, deadline: Deadline, hopeless: Callable[[], bool] = lambda: False) -> Proof:
    """A proof of every goal of a claim. Raises Stuck or OutOfTime, neither of which says that it is false.

    Where a direct proof fails, ``hopeless`` is asked before cases and inductions are tried.
    """
    try:
        image = laplace.transformed(claim)
    except Unjustified as error:
        raise Stuck(str(error)) from None
    found = [_goal(Search(Case(image, goal)), deadline, hopeless) for goal in image.goals]
    proofs = [({"induction": name} if name else {}) | {"steps": as_steps(moves)} for name, moves in found]
    certificate = certificate_of(claim, proofs)
    outcome, conditions = replayed(claim, certificate, _meter(deadline))
    if not outcome.accepted:
        raise Stuck(f"the checker rejected its derivation, at {outcome.reason}")
    if name := divergent(Case(image, Statement(image.goals[0].relation)), conditions):
        raise Stuck(
            f"it would need the series of {name} to converge absolutely, which the assumptions rule out"
        )
    typed = (
        bool(claim.source) and claim_from(claim.source) == claim
    )  # a certificate starts from the claim's text
    return Proof(
        proof_steps(claim, image, found), outcome.conditions, certificate if typed else None, outcome.trusted
    )


def _goal(search: Search, deadline: Deadline, hopeless: Callable[[], bool]) -> tuple[str | None, Moves]:
    try:
        with metered(_meter(deadline)):
            try:
                return None, search.directly()
            except Stuck:
                if hopeless():
                    raise
            return search.run()
    except (Unjustified, Wanted) as error:
        raise Stuck(
            str(error) if isinstance(error, Unjustified) else "a step needs a further condition"
        ) from None
    except Stuck as stuck:
        if stuck.residual is None:
            raise
        notation = Notation(search.root.claim)
        left = [notation.show(notation.relation(*stuck.residual))]
        left += [f"where {notation.show(notation.definition(base))}" for base in list(notation.named)]
        raise Stuck(f"{stuck.reason}; it remains to show {', '.join(left)}") from None


def contradictory(claim: Claim, deadline: Deadline) -> bool:
    """Whether the assumptions are shown to exclude each other, by their instances at small indices."""
    with suppress(Unjustified, Wanted), metered(_meter(deadline)):
        image = laplace.transformed(claim)
        case = Case(image, Statement(image.goals[0].relation))
        facts = case.facts
        if facts.conditions:
            return False
        literals = (int(node.value) for node in image.nodes() if node.op == "number" and node.value <= 64)
        last = lifted(max(literals, default=0) + 2)
        terms = [at(facts, gf(atom("sequence", name=name)), last) for name in image.sequences]
        found = Consequences(case, facts, [*map(lifted, facts.values), *terms], effort=1)
        return is_empty(facts, []) or bool(contradiction(found, reduced(found, []), Goal(facts, ZERO, "=")))
    return False
