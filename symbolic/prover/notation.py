"""Terms as on a blackboard: F for the series of f, a letter for each auxiliary series, like terms collected."""

from __future__ import annotations

from dataclasses import replace

from ..language.claim import Claim
from ..language.latex import Typesetter, lookalikes
from ..language.text import formula
from ..language.tree import Node
from ..replay.algebra.terms import ONE, ZERO, Atom, Term, Z, factors, lifted, split, total
from ..replay.wording import Wording, joined, name

#: A longer polynomial is shown by its first terms and their number.
MAX_SHOWN = 60


class Notation(Wording):
    """Writes the formulas of one proof, as text or as LaTeX. ``named`` grows by each auxiliary series that is met."""

    def __init__(self, claim: Claim, latex: bool = False) -> None:
        super().__init__(claim)
        self.latex = latex
        self.named: dict[Term, str] = {}
        capitals = {sequence[0].upper() + sequence[1:] for sequence in claim.sequences}
        self._spare = [c for c in "UVWTKLMNCDEJ" if c not in self.taken | capitals]
        self._clashes = lookalikes((self.taken | capitals) - {""})
        self._typesetter = Typesetter(lookalikes(self.taken - {""}))

    def show(self, node: Node) -> str:
        """A formula."""
        return self._typesetter.formula(node) if self.latex else formula(node)

    def series(self, base: Term, order: Term) -> Node:
        letter = self._letter(base)
        if letter is None:
            return super().series(base, order)
        if self.latex or order.literal is None or order.literal > 3:
            return name(letter) if order == 0 else Node("deriv", (name(letter), self.node(order)))
        return name(letter + "'" * order.literal)

    def is_named(self, base: Term) -> bool:
        return not base.atoms[0].name and self._letter(base) is not None

    def _letter(self, base: Term) -> str | None:
        if own := base.atoms[0].name.rstrip("'"):
            capital = own[0].upper() + own[1:]
            return None if capital in self.taken | self._clashes | {"Z"} else capital
        bound = any(part.name[0] in "%_" for part in base.free)
        if (
            base not in self.named
            and not bound
            and base.atoms[0].op not in ("tails", "member")
            and self._spare
        ):
            self.named[base] = self._spare.pop(0)
        return self.named.get(base)

    def definition(self, base: Term) -> Node:
        """What the letter of an auxiliary series stands for."""
        if (part := base.atoms[0]).op == "implicit":
            phi = _with_argument(self.node(part.args[0]), name(self.named[base]))
            return Node("=", (name(self.named[base]), Node("*", (Node("z"), phi))))
        return Node("=", (name(self.named[base]), super().series(base, ZERO)))

    def polynomial(self, term: Term) -> Node:
        """Collected in the unknown that most of its monomials have."""
        if len(term.top) > MAX_SHOWN:
            first = total(monomial * lifted(scale) for scale, monomial in term.monomials()[:6])
            more = f"({len(term.top) - 6} more terms)"
            return Node("+", (super().polynomial(first), name(more)))
        families: dict[object, set[Atom]] = {}
        for part in (part for part in term.atoms if not part.name and part != Z.atom):
            families.setdefault(part.args[::2] if part.op == "series" else part, set()).add(part)
        best = min((split(term, own.__contains__) for own in families.values()), key=_spread, default=None)
        if best is None or all(len(scale.top) == 1 for core, scale in best if core != 1):
            return super().polynomial(term)
        nodes = [self._times(scale, core) for core, scale in reversed(best)]
        return joined(
            "+", sorted((part for node in nodes for part in _summands(node)), key=lambda n: n.op == "neg")
        )

    def _times(self, scale: Term, core: Term) -> Node:
        return self.polynomial(scale) if core == 1 else self.node(scale, core)

    def equation(self, term: Term, op: str) -> Node:
        """A relation, with its leading unknown on the left if it is linear in that."""
        unknowns = [
            part for part in term.atoms if part.op in ("series", "at", "tail") and part.series == term.series
        ]
        for part in sorted(
            unknowns, key=lambda a: (-a.args[-2 if a.op == "series" else -1].constant, _count(term, a))
        ):
            parts = dict(split(term, part.__eq__))
            if op == "=" and set(parts) == {ONE, lifted(part)} and len(term.top) <= MAX_SHOWN:
                sign = 1 if factors(parts[lifted(part)])[0] > 0 else -1
                left, right = self.node(parts[lifted(part)] * sign, lifted(part)), -parts[ONE] * sign
                return Node(
                    "=", (left, self.polynomial(right) if len(factors(right)[1]) == 1 else self.node(right))
                )
        return self.relation(term, op)


def _with_argument(series: Node, argument: Node) -> Node:
    """A formula in z at another series."""
    if not any(node.op == "gf" or node.name[:1].isupper() for node in series.walk()):
        return (
            argument
            if series.op == "z"
            else replace(series, args=tuple(_with_argument(a, argument) for a in series.args))
        )
    return Node("substitute", (series, argument))


def _count(term: Term, part: Atom) -> int:
    return -sum(part in dict(monomial) for monomial in term.top)


def _spread(parts: list[tuple[Term, Term]]) -> int:
    """How many terms are left once some are collected."""
    return sum(len(scale.top) if core == 1 else 1 for core, scale in parts)


def _summands(node: Node) -> list[Node]:
    if node.op not in ("+", "-"):
        return [node]
    return [*_summands(node.args[0]), node.args[1] if node.op == "+" else Node("neg", node.args[1:])]
