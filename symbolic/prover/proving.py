"""The prover's entry points. A derivation counts as a proof only once the checker has replayed it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..deadline import Deadline
from ..language.claim import Claim
from ..language.claimfile import claim_from
from ..language.tree import Kind, Node, Statement, number
from ..replay import transforms
from ..replay.algebra.conditions import Wanted
from ..replay.algebra.limits import Unjustified, ensure, metered
from ..replay.algebra.terms import ONE, gf, lifted
from ..replay.calculus.coefficients import at
from ..replay.cases import Case, with_lemmas
from ..replay.certificate import certificate_of, replayed
from ..replay.goals import Goal, is_empty
from ..replay.lowering import sequence_atom
from ..results import Proof
from .consequences import Consequences
from .derivation import GoalProof, Stuck, as_steps
from .methods.divergence import divergent
from .methods.equations import contradiction, reduced
from .methods.telescoping import by_telescoping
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
        with metered(_meter(deadline)):
            image = transforms.transformed(claim)
            found = [_goal(image, earlier, hopeless) for earlier in range(len(image.goals))]
            certificate = _certificate(claim, found)
            outcome, conditions = replayed(claim, certificate, _meter(deadline))
            ensure(outcome.accepted, f"the checker rejected its derivation, at {outcome.reason}")
            name = divergent(Case(image, Statement(image.goals[0].relation)), conditions)
            ensure(not name, f"the series of {name} would have to converge absolutely, and it does not")
            steps = proof_steps(claim, image, found)
    except Unjustified as error:
        raise Stuck(str(error)) from None
    except RecursionError:
        raise Stuck("the formulas nest too deeply") from None
    except Wanted:
        raise Stuck("a step needs a condition that the claim does not call for") from None
    # A certificate starts from the claim's text, which a claim that was put together from parts does not have.
    typed = claim.source and claim_from(claim.source) == claim
    return Proof(steps, outcome.conditions, certificate if typed else None, outcome.trusted)


def _certificate(claim: Claim, found: Sequence[GoalProof]) -> dict[str, Any]:
    heads = ({"induction": proof.induction, "lemmas": proof.lemmas} for proof in found)
    proofs = [
        {key: value for key, value in head.items() if value} | {"steps": as_steps(proof.moves)}
        for head, proof in zip(heads, found, strict=True)
    ]
    return certificate_of(claim, proofs)


def _goal(claim: Claim, earlier: int, hopeless: Callable[[], bool]) -> GoalProof:
    """A proof of the goal that follows some ``earlier`` ones. Each way is tried without these, and then with them."""
    searches = {n: Search(Case(with_lemmas(claim, n), claim.goals[earlier])) for n in (0, earlier)}
    failures: dict[int, Stuck] = {}
    for lemmas, search in searches.items():
        try:
            return GoalProof(None, search.directly(), lemmas)
        except Stuck as stuck:
            failures[lemmas] = stuck
    for lemmas, search in searches.items() if not hopeless() else ():
        with suppress(Stuck):
            return GoalProof(*by_telescoping(search.root, lambda case: Search(case).within(case)), lemmas)
        with suppress(Stuck):
            return GoalProof(*search.run(failures[lemmas]), lemmas)
    if (residual := failures[0].residual) is None:
        raise failures[0]
    notation = Notation(claim)
    left = [notation.show(notation.relation(*residual))]
    left += [f"where {notation.show(notation.definition(base))}" for base in list(notation.named)]
    raise Stuck(f"{failures[0].reason}; it remains to show {', '.join(left)}")


def contradictory(claim: Claim, deadline: Deadline) -> bool:
    """Whether the assumptions are shown to exclude each other, under no condition, by their first instances."""
    with suppress(Unjustified, Wanted), metered(_meter(deadline)):
        absurd = Statement(Node("=", (number(1), number(0)), kind=Kind.RELATION))
        image = replace(transforms.transformed(claim), goals=(absurd,))
        case = Case(image, absurd)
        if case.facts.conditions or is_empty(case.facts, []):
            return not case.facts.conditions
        literals = (int(node.value) for node in claim.nodes() if node.op == "number" and node.value <= 64)
        last = lifted(max(literals, default=0) + 2)
        terms = [at(case.facts, gf(sequence_atom(image, name)), last) for name in image.sequences]
        found = Consequences(case, case.facts, [*map(lifted, case.facts.values), *terms], effort=1)
        if moves := contradiction(found, reduced(found, []), Goal(case.facts, ONE, "=")):
            outcome, conditions = replayed(
                image, _certificate(image, [GoalProof(None, moves)]), _meter(deadline)
            )
            return outcome.accepted and not conditions
    return False
