"""What the ways to weigh a goal have in common: the options that they offer, and the search that they call on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ....replay.algebra.conditions import Doubt
from ....replay.algebra.facts import Facts, Relation, remembered
from ....replay.algebra.terms import ONE, ZERO, Atom, Term, split, total
from ....replay.cases import Case, resting_on
from ....replay.fields import Step
from ....replay.goals import Goal
from ....replay.orders import has_sign, weighing
from ....replay.summands import BLOCKS
from ...consequences import attempt
from ...derivation import Known, Move, Moves, Says, conditions_of

#: Some moves, and the goal that they leave.
Outcome = tuple[Moves, Goal]
#: The sentence of each rule, and the fields that stand in it.
_SENTENCES = {
    "tail": ("As {} has no negative term, nor has its tail at {}", "series", "place"),
    "slope": ("As {} has no negative term, nor has its derivative", "series"),
    "renewal": ("As only the first term of {} is positive, its inverse has no negative term", "series"),
    "compounding": ("Put {} for z in {}. Neither has a negative term", "place", "series"),
    "mean value": (
        "By the mean value of the derivative of {} between {} and {}",
        "series",
        "first",
        "second",
    ),
    "limit": ("By l'Hôpital's rule for {} at 1", "series"),
    "growth": ("As the powers of {} are monotone", "base"),
    "branch": ("By USES, whatever the sign of {} is", "term"),
    "regrouped": ("By writing out {} and grouping its terms", "term"),
}


class Option(NamedTuple):
    """A way on that would leave ``rest`` to show. ``take`` does the work, and may fail.

    ``price`` is added to the size of the rest, to rank it.
    """

    rest: Term
    take: Callable[[], Outcome | None]
    price: float = 0


class Divisor(NamedTuple):
    """A relation that may be taken away from a goal. Its fact is made only when it is used."""

    term: Term
    op: str
    known: Callable[[], Known | None]
    #: The atoms for which it may be solved.
    atoms: Sequence[Atom]
    price: float = 0
    #: Whether it is an equation that says what its one atom stands for.
    defines: bool = False


def divisor(known: Known, atoms: Sequence[Atom] | None = None, price: float = 0) -> Divisor:
    """A fact that is at hand."""
    return Divisor(
        known.term, known.fact.op, lambda: known, known.term.atoms if atoms is None else atoms, price
    )


class Prover(ABC):
    """The search, as its options see it."""

    def __init__(self, case: Case) -> None:
        self.case = case
        #: Relations on which a split into cases might help.
        self.doubts: list[Relation] = []

    @abstractmethod
    def show(self, goal: Goal) -> Moves | None:
        """A proof of a goal that serves another."""

    def infer(self, facts: Facts, rule: str, *premises: Known, **fields: Any) -> Known | None:
        """A fact by one of the checker's rules, if that applies."""
        outcome = _worded(facts, self.case, rule, premises, *fields.items())
        if isinstance(outcome, Doubt) and outcome.relation[0].free:
            self.doubts.append(outcome.relation)
        return outcome if isinstance(outcome, Known) else None

    def block(self, facts: Facts, **fields: Any) -> Known | None:
        """The fact of a step with a proof inside it."""
        block, step = BLOCKS[fields["rule"]], Step(fields)
        goal = block.goal(facts, step)
        if (inner := self.show(goal)) is None:
            return None
        says: Says = (
            "First, no term is negative in" if goal.term.series else "First it is to be shown that",
        )
        if len(goal.facts.spans) > len(facts.spans):
            says = ("For each {} from {} on, it is to be shown that", *goal.facts.spans[-1][:2])
        heading = Move({"rule": "read", "gives": goal.term}, says=says)
        return Known(block.fact(after(facts, inner), step), fields, (), (heading, *inner), ("Hence",))

    def auxiliary(self, facts: Facts, term: Term) -> Known | None:
        """That a number or a series is not negative, with a proof of its own."""
        known = self.block(facts, rule="auxiliary", gives=term)
        premises = known.inner[1].premises if known else ()
        return next((premise for premise in premises if premise.fact[:2] == (term, ">=")), known)

    def signed(self, facts: Facts, *terms: Term) -> tuple[Known, ...] | None:
        """The premises that a rule needs to see that some terms are not negative: none where their form shows it."""
        found = []
        for term in (term for term in terms if not has_sign(facts, term)):
            if not (known := self.auxiliary(facts, term)):
                return None
            found.append(known)
        return tuple(found)


@remembered
def _worded(
    facts: Facts, case: Case, rule: str, premises: tuple[Known, ...], *fields: tuple[str, Any]
) -> Any:
    known = attempt(facts, case, rule, premises, *fields)
    if not isinstance(known, Known) or rule not in _SENTENCES:
        return known
    sentence, *keys = _SENTENCES[rule]
    return replace(known, says=(sentence, *(known.fields[key] for key in keys)))


def after(facts: Facts, moves: Moves) -> Facts:
    """The facts with the conditions of a proof."""
    for move in moves:
        facts = resting_on(facts, conditions_of(move.premises))
        for part in move.parts.values():
            facts = after(facts, part)
    return facts


def weighed(
    goal: Goal, parts: Sequence[tuple[Term, Known]], signs: Sequence[Known] = (), factor: Term = ONE
) -> Outcome:
    """Take weights times facts away from a goal, and divide by a factor. ``signs`` show the signs that this needs."""
    premises = (*(known for _, known in parts), *signs)
    facts = [known.fact for known in premises]
    rest = (goal.term - total(weight * known.term for weight, known in parts)) / factor
    fields: dict[str, Any] = {"rule": "weights", "gives": rest}
    fields |= {"weights": [weight for weight, _ in parts]} if parts else {"rest": factor}
    if goal.op == ">" and any(k.fact.op == ">" and has_sign(goal.facts, w, facts, ">") for w, k in parts):
        fields["op"] = ">="
    return (Move(fields, premises, says=_sentence(parts, factor, rest)),), weighing(goal, Step(fields), facts)


def _sentence(parts: Sequence[tuple[Term, Known]], factor: Term, rest: Term) -> Says:
    left = "no term may be negative in" if rest.series else "it remains to show"
    if not parts and factor.numerator == 1:
        return f"Multiply by {{}}. Then {left}", factor.denominator
    if not parts:
        return f"Divide by {{}}. Then {left}", factor
    if all(known.fact.op == "=" for _, known in parts):
        return ("That holds by USES." if rest == 0 else f"By USES, {left}",)
    weights = [weight for weight, _ in parts[:1] if weight != 1]
    subject = "FIRST" + " times {}" * len(weights)
    return f"That is {subject}." if rest == 0 else f"Take away {subject}. Then {left}", *weights


def divisions(facts: Facts, term: Term, by: Divisor) -> Iterator[tuple[Term, Term]]:
    """Weights and remainders with term = weight × divisor + remainder, where the remainder has lost an atom."""
    seen = set()
    for part in (part for part in by.atoms if part in term.atoms):
        line = dict(split(by.term.numerator, part.__eq__))
        powers = split(term, part.__eq__)
        if set(line) - {ONE} != {part.term} or any(len(core.below) > 1 for core, _ in powers):
            continue
        root = -line.get(ONE, ZERO) / line[part.term]
        counts = [sum(count for _, count in min(core.top)) for core, _ in powers]
        if min(counts) < 0 and root == 0:
            continue
        rest = total(scale * root**count for count, (_, scale) in zip(counts, powers, strict=True))
        weight = (term - rest) / by.term
        if rest not in seen and facts.proves(weight.denominator * rest.denominator, "!="):
            seen.add(rest)
            yield weight, rest
