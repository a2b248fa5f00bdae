"""The image of a claim about functions, and the conditions under which a proof of it proves the claim."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from ....language.claim import Claim
from ....language.parser import NAME
from ....language.text import formula
from ....language.tree import Kind, Node, Statement, degree
from ...algebra.conditions import Comparison, Condition, Wanted, mentions
from ...algebra.limits import Unjustified, ensure
from ...algebra.terms import Atom, atom, gf
from ...cases import Case
from ..formulas import (
    ONE,
    TRUE,
    ZERO,
    Names,
    added,
    apply,
    compared,
    defined_with,
    replaced,
    series_of,
    using,
)
from .integrals import Integrals
from .pieces import Core, Piece, Term, multiplied
from .reading import Reader
from .series import Series
from .signs import Signs


class Laplace:
    """Transforms one claim. An assumption that has no transform is left out."""

    explanation = (
        "Work out the integrals that have closed forms. In an equation between functions, clear powers of x from "
        "the divisors, multiply by exp((z - {t})*x) for a large {t}, and integrate over x > 0; gf(f) is that "
        "Laplace transform of f. A convolution becomes a product, a factor x a derivative, and a random sum "
        "P(F) - p(0)."
    )

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.continuous = using(claim, lambda n: n.op in ("integral", "curve", "function")) | {
            *claim.functions
        }
        definitions = {name: d for name, d in claim.definitions.items() if name not in self.continuous}
        image = replace(claim, definitions=definitions, functions=())
        self.signs, self.bare = Signs(image), set[str]()
        self.series = Series(self.signs, Names(claim))
        self.integrals, self.t = Integrals(self.series), self.series.t
        self.explanation = self.explanation.format(t=self.t.name)
        #: The assumed equations between functions, each as its two sides.
        self.equations: list[list[list[Term]]] = []

        numeric = sorted(claim.assumptions, key=lambda a: (bool(a.variable), self._is_continuous(*a.nodes())))
        assumptions = {statement: self._assumption(statement) for statement in numeric}
        try:
            goals = [self._statement(goal, False) for goal in claim.goals]
            self._check_unknowns(goals, list(assumptions.values()))
        except Unjustified as error:
            raise Unjustified(self.series.names.as_typed(str(error))) from None
        tilted = self._tilted()
        within = self.series.large_within
        large = [dict.fromkeys((*self.series.large, *within.get(goal, ()))) for goal in claim.goals]
        self.image = replace(
            image,
            goals=tuple(
                replace(g, guards=(*g.guards, *own)) if self._is_transform(g) else g
                for g, own in zip(goals, large, strict=True)
            ),
            assumptions=(*(assumptions[statement] for statement in claim.assumptions), *tilted),
            sequences=self.signs.known.sequences,
            constants=self.signs.known.constants,
        )

    def _check_unknowns(self, goals: Sequence[Statement], assumptions: Sequence[Statement]) -> None:
        """Stop at an equation that depends on an integral of which nothing is known, and name that as typed."""
        known = {name for statement in assumptions for name in statement.relation.free}
        for symbol, (_, typed) in self.integrals.constants.items():
            for goal in goals if symbol.name not in known else ():
                gap, self.signs.statement = Node("-", goal.relation.args), goal
                alone = sum(node == symbol for node in gap.walk()) == 1 and degree(gap, {symbol.name}) == 1
                if alone and goal.relation.op == "=" and self._is_needed(gap, symbol, assumptions):
                    raise Unjustified(
                        f"no rule gives {formula(typed)}, and no assumption is shown to give it"
                    )

    def _is_needed(self, gap: Node, symbol: Node, assumptions: Sequence[Statement]) -> bool:
        """Whether a number stays in a formula. Signs may miss a factor that a recursion makes zero."""
        factor = _factor(gap, symbol, symbol.name)
        recursive = {name for a in assumptions if a.ranges or a.guards for name in a.relation.free}
        hidden = recursive | self.claim.definitions.keys() | (self._moving() if self.equations else set())
        return factor.free.isdisjoint(hidden) and not self.signs.shows(factor, "=", if_defined=True)

    def _is_transform(self, goal: Statement) -> bool:
        return bool(self.equations) or not goal.relation.free.isdisjoint(self._moving())

    def _moving(self) -> set[str]:
        """t, and the sequences that depend on it."""
        return {
            self.t.name,
            *(name for (_, s), name in self.series.sequences.items() if self.t.name in s.free),
        }

    def _is_continuous(self, *nodes: Node) -> bool:
        return any(
            n.op in ("integral", "curve") or n.name in self.continuous for node in nodes for n in node.walk()
        )

    def _assumption(self, statement: Statement) -> Statement:
        try:
            image = self._statement(statement, True)
        except Unjustified:
            return TRUE
        if not statement.variable:
            self.signs.learn(image)
        return image

    def _statement(self, statement: Statement, assumed: bool) -> Statement:
        signs, relation = self.signs, statement.relation
        ensure(not self._is_continuous(*list(statement.nodes())[1:]), "a range or a guard holds an integral")
        signs.statement, always = statement, assumed and not statement.ranges and not statement.guards
        reader = Reader(self.integrals, self.continuous, always)
        if statement.variable:
            ensure(relation.op == "=", "an inequality between functions has no transform")
            sides = reader.sides(relation)
            self._check_idle(reader, assumed)
            poles = Piece(max(0, *(-term.x.weight for side in sides for term in side)))
            sides = [multiplied(signs, side, [Term(x=poles)]) for side in sides]
            left, right = (self.series.of(side, self.t) for side in sides)
            if not assumed:
                self._check_jumps([term.x for side in sides for term in side], reader.rough)
            elif always:
                self._note_kernels(apply("-", left, right), sides)
            self.equations += [sides if always else []] * assumed
        else:
            left, right = map(reader.plain, relation.args)
            self._check_idle(reader, assumed)
        numbers = (
            n for n in dict.fromkeys(reader.numbers) if n.op != "gf"
        )  # a count is in the image already
        doubtful = [n for n in numbers if not assumed and not signs.shows(n, "=", n)]
        for number in doubtful:
            ensure(number.free.isdisjoint(signs.ranges), f"{formula(number)} is not shown to be defined")
        left = defined_with((left, right), doubtful, self.series.names)
        return replace(statement, relation=compared(left, relation.op, right))

    def _check_idle(self, reader: Reader, assumed: bool) -> None:
        """The image of an assumption says that its numbers are defined, and must not say so of one more."""
        for number in dict.fromkeys(reader.idle) if assumed else ():
            ensure(self.signs.shows(number, "=", number), f"{formula(number)} is not shown to be defined")

    def _check_jumps(self, pieces: Sequence[Piece], rough: bool) -> None:
        """At each point, all parts of a goal have to be continuous from the same side."""
        jumps = {jump for piece in pieces for jump in piece.jumps}
        barred = {"neither", "right"} if rough else {"neither"}
        pairs = ((a[0], b[0]) for a, b in combinations(jumps, 2) if a[1] != b[1])
        clash = any(not self.signs.shows(a, "!=", self._in_any_term(b)) for a, b in pairs)
        reason = "the two sides are not shown to be continuous from the left, or from the right, at each jump"
        ensure(not clash and barred.isdisjoint(side for _, side in jumps), reason)
        self.bare.update(name for piece in pieces for name in piece.bare)

    def _in_any_term(self, point: Node) -> Node:
        """A point with new indices for its sums, so that it is compared with those of the other terms too."""
        names, ranges, copies = self.series.names, self.signs.ranges, dict[str, Node]()
        for span in self.signs.spans(point):
            low, high = (limit and names.put(limit, copies) for limit in (span.low, span.high))
            copies[span.name] = index = Node("symbol", name=names.new(span.name), kind=Kind.INTEGER)
            ranges[index.name] = replace(span, name=index.name, low=low or ZERO, high=high)
        return names.put(point, copies)

    def _note_kernels(self, equation: Node, sides: Sequence[Sequence[Term]]) -> None:
        """In Volterra's equation c g + conv(k, g) = h, the factor of g's transform tends to c as t grows."""
        for name in self.claim.functions:
            own, core = series_of(name), Core("function", Node("function", name=name, kind=Kind.FUNCTION))
            if degree(replaced(equation, own, Node("symbol", name=name)), {name}) != 1:
                continue
            bare = [[term for term in side if term.x.core == core] for side in sides]
            plain = all(t[2:] == Term()[2:] and t.x[:4] == Piece()[:4] for side in bare for t in side)
            left, right = (added(term.scale for term in side) for side in bare)
            if plain and self.signs.shows(left, "!=", right):
                self.series.large.append(compared(Node("coeff", (_factor(equation, own, name), ZERO)), "!="))

    def _tilted(self) -> list[Statement]:
        """The assumed equations again, about each other point at which a declared function is transformed."""
        found, self.signs.statement = [], TRUE
        for point in dict.fromkeys(point for _, point in self.series.sequences):
            usable = self.t.name in point.free and point != self.t and self.signs.shows(point, "=", point)
            for sides in filter(None, self.equations if usable else ()):
                with suppress(Unjustified):
                    left, right = (self.series.of(side, point) for side in sides)
                    found.append(Statement(compared(left, "=", right)))
        return found

    def outstanding(self, case: Case, conditions: Sequence[Condition]) -> list[Condition]:
        """The conditions of a proof, less those that hold for all large t. No other may depend on t."""
        moving = [atom("real" if name == self.t.name else "sequence", name=name) for name in self._moving()]
        own = (g for guards in self.series.large_within.values() for g in guards if g in case.goal.guards)
        large = Case(self.signs.known, replace(TRUE, guards=(*self.series.large, *own))).facts
        unconditional = not any(isinstance(condition, Comparison) for condition in large.conditions)

        def holds(condition: Condition) -> bool:
            if isinstance(condition, Comparison):
                return unconditional and large.proves(condition.term, condition.op)
            for count, start in self.series.compounds:  # the one has a radius, and the other tends to 0
                with suppress(Unjustified, Wanted):
                    series, point = map(case.lowering(case.facts).lower, (count, start))
                    if (series, point, None) == (gf(condition.base), condition.point, condition.majorant):
                        return True
            return False

        left = [condition for condition in conditions if mentions(condition, moving)]
        ensure(all(map(holds, left)), "it needs a condition on a Laplace transform")
        return [condition for condition in conditions if condition not in left]

    def _is_elementary(self, count: Node) -> bool:
        """Whether the series of a count has a closed form, and so a radius."""

        def closed(part: Atom) -> bool:
            inner = (inner for argument in part.args for inner in argument.atoms)
            return not part.series or (part.op in ("z", "exp", "log", "power") and all(map(closed, inner)))

        case = Case(self.signs.known, TRUE)
        with suppress(Unjustified, Wanted):
            return all(map(closed, case.lowering(case.facts).lower(count).atoms))
        return False

    def provisos(self, conditions: Sequence[str]) -> list[str]:
        """The conditions of the claim, from those of its image."""
        claim, integrals = self.claim, self.integrals
        sizes = ", ".join(f"abs({name}(x))" for name in claim.functions)
        found = [f"{sizes} <= C*x^e*exp(C*x) for some C and some e > -1"] * bool(sizes)
        found += (f"{name} is continuous on (0, inf)" for name in claim.functions if name in self.bare)
        counts = (count for count, _ in self.series.compounds if not self._is_elementary(count))
        found += (f"{formula(count)} grows at most geometrically" for count in counts)
        found += (
            f"{text} converges absolutely" for text in integrals.needed if text not in integrals.assumed
        )
        used = {name for condition in conditions for name in NAME.findall(condition)}
        meanings = {
            symbol.name: (symbol.name, formula(typed)) for symbol, (_, typed) in integrals.constants.items()
        }
        for key, name in self.series.sequences.items():
            meanings[name] = (
                f"{name}(k)",
                integrals.moment(*key, Node("symbol", name="k")) + "/factorial(k)",
            )
        found += (f"in what follows, {a} stands for {b}" for name, (a, b) in meanings.items() if name in used)
        return [*dict.fromkeys(found), *conditions]


def _factor(node: Node, own: Node, name: str) -> Node:
    """The coefficient of a number or a series, which has a ``name``, in a formula that is linear in it."""
    if node == own or name not in node.free:
        return ONE if node == own else ZERO
    scales = node.op in ("*", "/")
    parts = (part if scales and name not in part.free else _factor(part, own, name) for part in node.args)
    return apply(node.op, *parts)
