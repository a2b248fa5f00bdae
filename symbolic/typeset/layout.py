"""The blocks that show a claim, a proof, a counterexample and a result."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..evaluation.results import Counterexample
from ..language.claim import Claim
from ..language.latex import Typesetter, escape, lookalikes, unescape
from ..language.resolve import Scope
from ..language.statements import read_statements
from ..language.text import numbered, statement_text
from ..language.tree import ClaimError, Kind
from ..results import Proof, Result
from .blocks import Block, Formula, Math, Paragraph, prose

_SIGNS = {"=": "=", ">=": r"\ge", "<=": r"\le", "!=": r"\ne", ">": ">", "<": "<", "+": "+", "-": "-"}
_NOTATION = "A capital letter is the generating function of a sequence, and a prime is d/dz."


def claim_blocks(claim: Claim, with_numbers: bool = False) -> list[Block]:
    """A claim's definitions, assumptions and goals."""
    lines = claim.lines(latex=True)
    return [Formula(Math(line), role) for role, line in (numbered(lines) if with_numbers else lines)]


def title_blocks(claim: Claim | None) -> list[Block]:
    """A claim's title, if it has one."""
    return [Paragraph(lead=claim.title)] if claim and claim.title.strip() else []


def result_blocks(result: Result, heading: str, typed: Sequence[tuple[str, str]] = ()) -> list[Block]:
    """A verdict, its statement and all its evidence. ``typed`` stands in for a statement with no meaning."""
    blocks: list[Block] = [Paragraph(lead=f"{heading}: {result.verdict}.")]
    blocks += (
        claim_blocks(result.claim, bool(result.proof))
        if result.claim
        else [Formula(text, role) for role, text in typed]
    )
    if result.proof:
        blocks += proof_blocks(result.proof, result.claim)
    if result.counterexample:
        blocks += counterexample_blocks(result.counterexample, result.claim)
    return blocks + prose("Scope:", _signed(result.scope))


def proof_blocks(proof: Proof, claim: Claim | None = None) -> Iterator[Block]:
    """A proof's steps and then its conditions, which are typeset if the ``claim`` is known."""
    yield Paragraph((_NOTATION,), "Proof.")
    for step in proof.steps:
        pieces = re.split(r"(?<!\\)\$", _joined(step.text_latex))
        parts = [Math(piece) if odd % 2 else _signed(unescape(piece)) for odd, piece in enumerate(pieces)]
        words = parts if step.text_latex else [step.text]
        yield Paragraph((*words, ":" * bool(step.formula)), depth=step.depth)
        if step.formula:
            yield Formula(Math(step.formula_latex) if step.formula_latex else step.formula, depth=step.depth)
    for condition in proof.conditions:
        yield Paragraph((_condition(condition, claim) if claim else condition,), "Provided")
    yield Paragraph((proof.standing,))


def _joined(latex: str) -> str:
    """A sentence in which two terms and the sign between them are one formula."""
    for sign, command in _SIGNS.items():
        latex = latex.replace(f"$ {escape(sign)} $", f" {command} ")
    return latex


def _signed(text: str) -> str:
    return text.replace(">=", "≥").replace("<=", "≤").replace("!=", "≠")


def _condition(text: str, claim: Claim) -> Math | str:
    """A condition as mathematics if it is in the claim language. Those of convergence are in words."""
    indices = [span.name for goal in claim.goals for span in goal.ranges]
    symbols = dict.fromkeys([*indices, *claim.integers], Kind.INTEGER)
    symbols |= dict.fromkeys(claim.constants, Kind.REAL) | dict.fromkeys(claim.sequences, Kind.SEQUENCE)
    relation, *spans = text.split(", for ")
    ranges = ", ".join(re.sub(r"(\w+) from (.+) to (.+)", r"\2 <= \1 <= \3", span) for span in spans)
    source = f"{relation} for {ranges}".replace(" <= inf", "") if spans else relation
    with suppress(ClaimError):
        statements = read_statements(source, Scope(symbols, dict(claim.definitions)), set())
        return Math(r",\ ".join(map(claim._typesetter().statement, statements)))
    return _signed(text)


def counterexample_blocks(example: Counterexample, claim: Claim | None = None) -> Iterator[Block]:
    """The instance, the place and both sides. Of a ``claim`` with several goals, also the goal that fails."""
    show = claim._typesetter() if claim else Typesetter(lookalikes({*example.values, *example.at}))
    yield Paragraph(lead="Counterexample.")
    if claim and len(claim.goals) > 1:
        failed = next((goal for goal in claim.goals if statement_text(goal) == example.goal), None)
        yield Formula(Math(show.statement(failed)) if failed else example.goal, "to")
    for lead, values in (((), example.values), (("so ",), example.defined)):
        if lead:
            yield from (Paragraph((others,), depth=1) for others in example.families.values())
        numbers = []
        for name, value in values.items():
            if isinstance(value, str):
                numbers.append(f"{show.name(name)} = {_number(value)}")
            else:
                terms = r",\ ".join(map(_number, value))
                family, bracket, leading = name.partition("(")
                sequence = Math(rf"{show.name(family)}{bracket}{leading} = ({terms},\ \ldots)")
                rest = example.afterwards[name].removeprefix("and so on").removeprefix(", ")
                yield Paragraph((*lead, sequence, f", {rest}" * bool(rest)), depth=1)
        if numbers:
            yield Paragraph((*lead, Math(r",\quad ".join(numbers))), depth=1)
    parts: list[str | Math] = []
    for name, index in example.at.items():
        parts.append("" if parts else "At ")
        if name.endswith("^"):
            parts += ["the coefficient of ", Math(f"{show.name(name[:-1])}^{{{index}}}"), ", "]
        else:
            parts += [Math(f"{show.name(name)} = {index}"), ", "]
    sides = (example.left, example.right)
    left, right = (side if side == "undefined" else Math(_number(side)) for side in sides)
    cause = f": {example.reason}" if "undefined" in sides else f", so {example.reason}" * (left == right)
    opening = "the left side is " if parts else "The left side is "
    yield Paragraph((*parts, opening, left, " and the right side is ", right, f"{_signed(cause)}."), depth=1)


def _number(text: str) -> str:
    """A rational such as ``-1/2``, a surd, a ball such as ``[1.5 +/- 2e-20]``, or a bound."""
    text = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", text.replace("+/-", r"\pm "))
    text = re.sub(r"\*?sqrt\((\d+)\)", r"\\sqrt{\1}", text.replace(">=", r"\ge").replace("<=", r"\le"))
    return re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
