"""A derivation in sentences. It is the same derivation that the certificate holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ..language.claim import Claim
from ..language.latex import escape
from ..language.tree import Node
from ..replay.algebra.facts import negated
from ..replay.algebra.terms import ONE, Term, Z, atom
from ..replay.transforms import explanation
from ..results import ProofStep
from .derivation import GoalProof, Known, Move, Moves
from .notation import Notation

_LAWS = {
    "whole": "By the definition of the series",
    "polynomial": "As the sequence ends",
    "divisor": "By the definition of the series",
    "hypergeometric": "By the ratio of the series' terms",
    "tails": "By the definition of a tail",
    "recurrence": "By comparing coefficients",
    "inverse": "By the definition of a quotient",
    "factorial": "By the definition of a factorial",
    "pascal": "By Pascal's rule",
    "reindexed": "By a change of index",
    "last factor": "By splitting off the last factor",
    "interchange": "By a change in the order of summation",
    "collected": "By collecting the sums",
    "gauss": "By Gauss's hypergeometric theorem",
    "shifted": "By a change of index",
    "implicit": "By the definition of the series",
    **dict.fromkeys(("diagonal", "inversion", "inverse power"), "By Lagrange inversion"),
    "by parts": "By summation by parts",
    **dict.fromkeys(("powers", "root"), "By the laws of exponents"),
    **dict.fromkeys(("next column", "next row"), "By the ratio of binomial coefficients"),
}
#: A relation, or a term.
_Shown = tuple[Term, str] | Term


def proof_steps(claim: Claim, image: Claim, proofs: Sequence[GoalProof]) -> tuple[ProofStep, ...]:
    """The steps of a proof of each goal of ``image``, which is the claim or its Laplace transform."""
    writer = _Writer(image)
    if image is not claim:
        writer.say(0, explanation(claim))
        roles = {
            "let": "A definition becomes",
            "assume": "An assumption becomes",
            "claim": "The claim becomes",
        }
        for (role, text), (_, latex) in zip(image.lines(), image.lines(latex=True), strict=True):
            if (role, text) not in claim.lines():
                writer.steps.append(ProofStep(roles[role], text, roles[role], latex, 1))
    depth = int(len(proofs) > 1)
    for number, (induction, moves, _) in enumerate(proofs, 1):
        if depth:
            writer.say(0, f"Part {number} of the claim.")
        if induction:
            writer.say(depth, "By induction on {}.", atom("integer", name=induction))
        writer.block(moves, depth, image.goals[number - 1].relation.op.replace("<", ">"), {})
    return tuple(writer.steps)


class _Writer:
    def __init__(self, claim: Claim) -> None:
        self.claim, self.count = claim, 0
        self.steps: list[ProofStep] = []
        self.notations = (Notation(claim), Notation(claim, latex=True))
        self.introduced: set[Term] = set()

    def say(
        self, depth: int, sentence: str, *inline: _Shown, then: _Shown | None = None, solved: bool = False
    ) -> None:
        """Add a sentence, with a formula for each ``{}`` and perhaps one after it. New series are named first."""

        def node(notation: Notation, shown: _Shown, own_line: bool = False) -> Node:
            if isinstance(shown, Term):
                return notation.node(shown)
            return notation.equation(*shown) if own_line and solved else notation.relation(*shown)

        terms = [[n.show(node(n, shown)) for shown in inline] for n in self.notations]
        formulas = [n.show(node(n, then, True)) if then else "" for n in self.notations]
        while new := [base for base in self.notations[0].named if base not in self.introduced]:
            self.introduced.add(new[0])
            text, latex = (n.show(n.definition(new[0])) for n in self.notations)
            self.steps.append(ProofStep("Let", text, "Let", latex, depth))
        words = [" ".join(map(escape, part.split(" "))) for part in sentence.split("{}")]
        marked = "".join(a + b for a, b in zip(words, [*(f"${term}$" for term in terms[1]), ""], strict=True))
        self.steps.append(ProofStep(sentence.format(*terms[0]), formulas[0], marked, formulas[1], depth))

    def block(self, moves: Moves, depth: int, op: str, outer: dict[Known, int]) -> None:
        """The moves on one goal. Its facts come first, each with a number."""
        numbers = dict(outer)
        uses = Counter(known for user in _closure(moves) for known in user.premises)
        if moves[0].fields["rule"] == "read" and moves[0].shown is not None:
            self.say(depth, "Both sides come to", then=moves[0].shown)
        elif moves[0].fields["rule"] == "read" and all(move.fields["rule"] != "sum" for move in moves):
            self.say(depth, "It is to be shown that", then=(moves[0].fields["gives"], op))
        for known in (known for move in moves for known in move.premises):
            self.fact(known, depth, numbers, uses)
        for move in moves:
            op = move.fields.get("op", op) if move.says else op
            self.move(move, depth, op, numbers)

    def move(self, move: Move, depth: int, op: str, numbers: dict[Known, int]) -> None:
        fields, by = move.fields, _listed(numbers[known] for known in move.premises)
        rest = fields.get("gives", ONE)
        match fields["rule"]:
            case _ if move.says:
                first = _listed(numbers[known] for known in move.premises[:1])
                sentence = move.says[0].replace("USES", by).replace("FIRST", first)
                left = None if sentence.endswith(".") else rest if rest.series and op == ">=" else (rest, op)
                self.say(depth, sentence, *move.says[1:], then=left)
                for part in move.parts.values():
                    self.block(part, depth, op, {})
            case "sum":
                index = fields["index"]
                weight, start = fields["times"] * atom("power", Z, index), (index - fields["from"], ">=")
                sentence = "Multiply the claim by {} and sum over {}. "
                if move.shown is not None:
                    self.say(depth, sentence + "Both sides come to", weight, start, then=move.shown)
                elif op == "=":
                    self.say(
                        depth, sentence + "It remains to show", weight, start, then=(fields["gives"], op)
                    )
                else:
                    self.say(depth, sentence + "No term may be negative in", weight, start, then=rest)
            case "reduction" if move.premises and rest == 0:
                self.say(depth, f"That holds by {by}.")
            case "reduction" if move.premises:
                self.say(depth, f"By {by}, it remains to show", then=(rest, op))
            case "reduction" if fields.get("rest", ONE).atoms:
                self.say(depth, "It is enough that one factor is zero", then=(rest, op))
            case "uniqueness":
                ratio = fields["right"] / fields["left"]
                self.say(depth, "Call that series Y. Then z dY/dz is Y times {}, as follows.", ratio)
                self.block(move.parts["steps"] or (Move({"rule": "same"}),), depth + 1, "=", numbers)
                if rest == 0:
                    return self.say(depth, "That leaves Y no first term, so it is zero.")
                self.say(
                    depth, "So Y has only one possible first term, and it remains to show", then=(rest, "=")
                )
            case "same":
                self.say(depth, "Both sides are the same.")
            case "signs":
                self.say(
                    depth,
                    f"That follows from {by}."
                    if by
                    else "That follows from the ranges and the assumed signs.",
                )
            case "contradiction" | "empty":
                self.say(depth, "This case does not occur" + f", by {by}" * bool(by) + ".")
            case "put":
                self.say(depth, "Here {} = {}.", fields["symbol"], fields["value"])
                self.block(move.parts["steps"], depth, op, {})
            case "values" | "cases":
                self.cases(move, depth, op)
        return None

    def cases(self, move: Move, depth: int, op: str) -> None:
        fields: Any = move.fields
        for key, moves in move.parts.items():
            if fields["rule"] == "values":
                self.say(depth, f"Case {{}} = {key}.", fields["symbol"])
            elif moves[0].fields["rule"] == "put":
                self.say(depth, "Case {} = {}.", moves[0].fields["symbol"], moves[0].fields["value"])
                moves = moves[0].parts["steps"]
            else:
                relation = (fields["term"], fields["op"])
                self.say(depth, "Case {}.", relation if key == "then" else negated(*relation))
            self.block(moves, depth + 1, op, {})

    def fact(self, known: Known, depth: int, numbers: dict[Known, int], uses: Counter[Known]) -> None:
        """A fact after its premises. A derivative that only serves the next step is not shown."""
        if known in numbers:
            return
        premises, order = known.premises, int(known.fields["rule"] == "derivative")
        chained = known.fields["rule"] in ("derivative", "composition")
        while chained and premises[0].fields["rule"] == "derivative" and uses[premises[0]] == 1:
            premises, order = premises[0].premises, order + 1
        if known.fields["rule"] == "combination":
            premises = tuple(_ingredients(known, uses, numbers))
        for premise in premises[:1] if chained else premises:
            self.fact(premise, depth, numbers, uses)
        if known.fields["rule"] == "termwise":
            self.say(
                depth,
                "For each {} from {} to {}, it is to be shown that",
                *_span(known),
                then=(known.fields["term"], known.fact.op),
            )
            self.block(known.inner, depth + 1, known.fact.op, numbers)
        elif known.inner and known.inner[0].fields["rule"] == "read":
            self.move(known.inner[0], depth, known.fact.op, numbers)
            self.block(known.inner[1:], depth + 1, known.fact.op, numbers)
        self.count += 1
        numbers[known] = self.count
        sentence, inline = self.source(known, _listed(numbers[p] for p in premises if p in numbers), order)
        self.say(depth, f"({self.count}) {sentence}", *inline, then=known.fact[:2], solved=True)

    def source(self, known: Known, by: str, order: int) -> tuple[str, list[_Shown]]:
        fields, rule = known.fields, known.fields["rule"]
        if known.says:
            return known.says[0].replace("USES", by), list(known.says[1:])
        times = {0: "", 1: " once", 2: " twice"}.get(order, f" {order} times")
        if rule in ("assumption", "hypothesis"):
            subject = f"assumption {fields['number']}" if rule == "assumption" else "the induction hypothesis"
            if (part := fields.get("number", 0) - len(self.claim.assumptions)) > 0:
                subject = f"part {part} of the claim"
            pairs = ((atom("integer", name=name), value) for name, value in fields.get("at", {}).items())
            values: list[_Shown] = [term for pair in pairs if pair[0] != pair[1] for term in pair]
            subject += " at " * bool(values) + ", ".join(["{} = {}"] * (len(values) // 2))
            if "over" not in fields:
                return f"By {subject}", values
            index = atom("integer", name=fields["over"])
            weight = atom("power", Z, index) * (atom("reciprocal", index) if fields.get("factorial") else 1)
            own = (
                (*self.claim.assumptions, *self.claim.goals)[fields["number"] - 1 : fields["number"]]
                if "number" in fields
                else self.claim.goals
            )
            if "divided" not in fields and any(n.op == "/" for each in own for n in each.relation.walk()):
                return f"Clear the divisors of {subject}, multiply by {{}} and sum over {{}}", [
                    *values,
                    weight,
                    index,
                ]
            return f"Multiply {subject} by {{}} and sum over {{}}", [*values, weight, index]
        if rule == "composition":
            return (
                f"Differentiate {by}{times}, and put {{}} for z" if order else f"Put {{}} for z in {by}"
            ), [fields["place"]]
        if rule == "coefficient":
            return f"Take the coefficient of {{}} in {by}", [atom("power", Z, fields["index"])]
        sentences = {
            "supposition": "In this case",
            "derivative": f"Differentiate {by}{times}",
            "combination": f"From {by}",
            "sign": "By the sign of each factor",
            "termwise": "Hence",
            "congruence": f"By {by}, inside the formula",
            "fixed point": "As the series is the one fixed point" + f", by {by}" * bool(by),
            "law": _LAWS.get(fields.get("name", ""), ""),
        }
        return sentences.get(rule, f"By {rule}, which is taken on trust"), []


def _ingredients(known: Known, uses: Counter[Known], numbers: dict[Known, int]) -> Iterator[Known]:
    """The premises of a combination, and in the place of one that serves nothing else, those of that."""
    for premise in known.premises:
        passing = premise.fields["rule"] == "combination" and uses[premise] == 1 and premise not in numbers
        yield from _ingredients(premise, uses, numbers) if passing else [premise]


def _span(known: Known) -> list[Term]:
    locals_ = [part for part in known.fields["term"].free - known.term.free if part.name.startswith("%")]
    return [
        max(locals_).term if locals_ else atom("integer", name="%0"),
        known.fields["low"],
        known.fields["high"],
    ]


def _closure(moves: Moves) -> list[Move | Known]:
    found: dict[Move | Known, None] = {}
    pending: list[Move | Known] = list(moves)
    for user in pending:
        if user not in found:
            found[user] = None
            pending += [
                *user.premises,
                *(move for part in getattr(user, "parts", {}).values() for move in part),
            ]
    return list(found)


def _listed(numbers: Any) -> str:
    marks = [f"({number})" for number in sorted(set(numbers))]
    return " and ".join(filter(None, [", ".join(marks[:-1]), *marks[-1:]]))
