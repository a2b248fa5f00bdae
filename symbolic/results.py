"""What is found out about a claim."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from .evaluation.results import Counterexample
from .language.claim import Claim
from .language.display import Displayed
from .language.text import brief

Verdict = Literal["proved", "checked", "refuted", "ill-formed", "undecided"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class ProofStep:
    """A sentence and the formula that it leads to, as text and as LaTeX. ``depth`` counts the cases around it."""

    text: str
    formula: str = ""
    text_latex: str = ""
    formula_latex: str = ""
    depth: int = 0


@dataclass(frozen=True, repr=False)
class Proof(Displayed):
    """Steps that derive a claim wherever the ``conditions`` hold."""

    steps: tuple[ProofStep, ...]
    conditions: tuple[str, ...]
    #: The derivation as JSON data, which `truetail.symbolic.replay.replay` checks.
    certificate: Mapping[str, Any] | None = field(default=None, compare=False)
    #: The kinds of step in it that the checker had to take on trust.
    trusted: tuple[str, ...] = ()

    @property
    def standing(self) -> str:
        """How far the checker replayed it, in a sentence."""
        if self.trusted:
            return f"The checker replayed the proof, but took this on trust: {', '.join(self.trusted)}."
        return "The checker replayed every step."

    def __str__(self) -> str:
        lines = []
        for step in self.steps:
            lines.append("  " * step.depth + step.text + ":" * bool(step.formula))
            lines += ["  " * step.depth + "    " + step.formula] * bool(step.formula)
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Proof in {len(self.steps)} steps>"


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """A verdict, with its ``scope`` in words and its evidence. ``claim`` is None for text with no meaning."""

    verdict: Verdict
    scope: str
    claim: Claim | None = None
    proof: Proof | None = None
    counterexample: Counterexample | None = None
    #: For ``undecided``: an instance on which the claim seems to fail, but which is not shown to refute it.
    suspect: Counterexample | None = None

    @property
    def conditions(self) -> tuple[str, ...]:
        """What a proof takes for granted beyond the assumptions: divisors other than zero, and convergence."""
        return self.proof.conditions if self.proof else ()

    @property
    def replayed(self) -> bool:
        """Whether the checker accepted a proof, and took no step on trust."""
        return self.proof is not None and not self.proof.trusted

    @property
    def valid(self) -> bool:
        """Whether the claim was proved or checked."""
        return self.verdict in ("proved", "checked")

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON data."""
        steps = self.proof.steps if self.proof else ()
        return {
            "verdict": self.verdict,
            "scope": self.scope,
            "conditions": list(self.conditions),
            "replayed": self.replayed,
            "trusted": list(self.proof.trusted if self.proof else ()),
            "counterexample": self.counterexample.to_dict() if self.counterexample else None,
            "suspect": self.suspect.to_dict() if self.suspect else None,
            "statement": [f"{role} {line}" for role, line in self.claim.lines()] if self.claim else [],
            "steps": [{"text": step.text, "formula": step.formula, "depth": step.depth} for step in steps],
        }

    def __repr__(self) -> str:
        return f"<{self.verdict}: {brief(self.scope, 100)}>"
