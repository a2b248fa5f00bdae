"""Certificates: their format, their limits, and their replay from the claim's text."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...exact.exceptions import InputError
from ...exact.files.decoding import Source, read_text
from ..language.claim import Claim
from ..language.claimfile import claim_from
from ..language.tree import Statement
from . import transforms
from .algebra.conditions import Condition, mentions
from .algebra.limits import Unjustified, metered
from .cases import Case, with_lemmas
from .checker import Checker, Rejected
from .fields import Malformed, Step, Table, expect
from .wording import Wording

FORMAT = 1
MAX_BYTES = 20_000_000
#: The work that a replay may take, which is the same on any machine; and CPU seconds, as a last resort.
MAX_WORK, MAX_SECONDS = 60_000_000, 300


@dataclass(frozen=True)
class Replay:
    """Whether a certificate proves its ``claim``, under which ``conditions``, and else the ``reason``.

    ``trusted`` names the kinds of step that the checker does not know, and whose results it took as given.
    """

    accepted: bool
    claim: Claim
    trusted: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The outcome as JSON data."""
        return {
            "accepted": self.accepted,
            "trusted": list(self.trusted),
            "conditions": list(self.conditions),
            "reason": self.reason or None,
            "title": self.claim.title or None,
            "statement": [f"{role} {line}" for role, line in self.claim.lines()],
        }


def certificate_of(claim: Claim, proofs: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """The JSON data of a claim with a proof for each of its goals."""
    table = Table()
    written = table.write(proofs)
    return {"format": FORMAT, "claim": dict(claim.source), "atoms": table.rows, "proofs": written}


def certificate_text(certificate: Mapping[str, Any]) -> str:
    """A certificate as the text of a file, with a line for each atom and for each goal's proof."""

    def value(key: str, data: Any) -> str:
        rows = key in ("atoms", "proofs") and data
        return "[\n  " + ",\n  ".join(map(json.dumps, data)) + "\n ]" if rows else json.dumps(data)

    return (
        "{\n"
        + ",\n".join(f" {json.dumps(key)}: {value(key, data)}" for key, data in certificate.items())
        + "\n}\n"
    )


def replay(certificate: Mapping[str, Any] | Source) -> Replay:
    """Check a certificate, given as JSON data, as a path, as bytes, or as "-" for standard input.

    It starts from the claim's text and makes no search. What is no certificate raises `InputError`.

    >>> from truetail.symbolic import Claim, check
    >>> proof = check(Claim.parse("sum(x, x, 1, n) = n*(n + 1)/2", integers="n")).proof
    >>> replay(proof.certificate).accepted
    True
    >>> twin = proof.certificate | {"claim": {"integers": "n", "claim": "sum(x, x, 1, n) = n^2/2"}}
    >>> replay(twin).reason
    'goal 1: the goal is not reached'
    """
    data = certificate if isinstance(certificate, Mapping) else _read(certificate)
    return replayed(_claim(data), data, _meter())[0]


def replayed(
    claim: Claim, data: Mapping[str, Any], meter: Callable[[int], None]
) -> tuple[Replay, list[Condition]]:
    """As `replay` once the claim is read, with all work passed to ``meter``; and the conditions as values."""
    try:
        with metered(meter):
            return _checked(claim, data)
    except (Rejected, Malformed, Unjustified) as error:
        return Replay(False, claim, reason=str(error)), []
    except RecursionError:
        return Replay(False, claim, reason="its steps or formulas nest too deeply"), []


def _checked(claim: Claim, data: Mapping[str, Any]) -> tuple[Replay, list[Condition]]:
    transform = transforms.transform(claim)
    image, checker = transform.image, Checker(Table(data["atoms"]))
    assumed = Case(image, Statement(image.goals[0].relation))
    conditions: list[Condition] = []
    shared: list[Condition] = []
    apart: list[str] = []  # two goals may have indices of one name, with different ranges
    expect(len(data["proofs"]) == len(claim.goals), "each goal of the claim needs one proof")
    for number, (goal, fields) in enumerate(zip(image.goals, data["proofs"], strict=True), 1):
        expect(
            isinstance(fields, dict) and set(fields) <= {"induction", "lemmas", "steps"},
            "a proof is malformed",
        )
        proof = Step({"rule": "proof", **fields})
        # The conditions of the earlier goals are conditions of the whole claim, so a lemma needs no more.
        case = Case(
            with_lemmas(image, proof.number("lemmas", 0, number - 1, 0)),
            goal,
            proof.text("induction", "") or None,
        )
        own = transform.outstanding(case, checker.goal(case, proof.items("steps"), f"goal {number}"))
        indexed = [c for c in own if len(claim.goals) > 1 and mentions(c, case.indices.values())]
        apart += (f"{text}, in part {number} of the claim" for text in _worded(claim, assumed, indexed))
        conditions += own
        shared += (condition for condition in own if condition not in indexed)
    words = transform.provisos([*_worded(claim, assumed, shared), *apart])
    return Replay(True, claim, tuple(dict.fromkeys(checker.trusted)), tuple(words)), conditions


def _worded(claim: Claim, assumed: Case, conditions: Sequence[Condition]) -> list[str]:
    return Wording(claim).conditions(assumed.facts, conditions) if conditions else []


def _meter() -> Callable[[int], None]:
    spent, end = 0, time.thread_time() + MAX_SECONDS

    def meter(work: int) -> None:
        nonlocal spent
        spent += work
        if spent > MAX_WORK or (work > 50 and time.thread_time() > end):
            raise InputError("the certificate takes more work to check than the limit allows")

    return meter


def _claim(data: Mapping[str, Any]) -> Claim:
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f'this is not a certificate: it has no "format": {FORMAT}')
    if version > FORMAT:
        raise InputError(f"the certificate is in a later format than {FORMAT}; upgrade truetail to read it")
    for key, kind in (("claim", dict), ("atoms", list), ("proofs", list)):
        if not isinstance(data.get(key), kind):
            raise InputError(f'the certificate has no {"object" if kind is dict else "list"} under "{key}"')
    try:
        return claim_from(data["claim"])
    except InputError as error:
        raise InputError(f"the certificate's claim cannot be read: {error}") from None


def _read(path: Source) -> Mapping[str, Any]:
    if not isinstance(path, bytes | str | os.PathLike):
        raise InputError(f"expected a certificate or its path, not {type(path).__name__}")
    try:
        data = json.loads(read_text(path, None, limit=MAX_BYTES), object_pairs_hook=_once)
    except json.JSONDecodeError as error:
        raise InputError(
            f"this is not a certificate, which is JSON: line {error.lineno}: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("the certificate is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the certificate has a number that is too long") from None
    if not isinstance(data, dict):
        raise InputError("this is not a certificate, which is a JSON object")
    return data


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader might look at one of two values for a key, while the other is checked."""
    if len(table := dict(pairs)) < len(pairs):
        raise InputError("the certificate gives a key twice")
    return table
