"""True claims changed in one place. The prover alone must prove none that the evaluator finds false."""

import random
from dataclasses import replace
from typing import NamedTuple

from theorems import THEOREMS

from truetail.symbolic import Claim, ClaimError, Counterexample, Proof
from truetail.symbolic.deadline import Deadline, OutOfTime
from truetail.symbolic.evaluation.search import search
from truetail.symbolic.language.claimfile import FORMULAS, KEYS
from truetail.symbolic.language.tree import BINDERS, Kind, Node, number, shifted
from truetail.symbolic.prover.derivation import Stuck
from truetail.symbolic.prover.proving import prove

NOT_FALSE, GAVE_UP, TIMED_OUT, UNSOUND = OUTCOMES = (
    "not found false",
    "false, prover gave up",
    "false, prover timed out",
    "false and proved",
)


def sources(findings):
    """The prover's test theorems, and the forms that a run of the catalogue proved, by name."""
    return THEOREMS | {f.entry.id: f.final.claim for f in findings if f.final.verdict == "proved"}


def _replaced(items, position, *new):
    return (*items[:position], *new, *items[position + 1 :])


def _in_tree(node, change):
    """Each tree that differs from this one by a change at one node."""
    yield from change(node)
    for position, argument in enumerate(node.args):
        if not (node.op in BINDERS and position == 1):
            for new in _in_tree(argument, change):
                yield replace(node, args=_replaced(node.args, position, new))


def _in_statements(claim, change, parts=("goals", "assumptions")):
    for part in parts:
        statements = getattr(claim, part)
        for position, statement in enumerate(statements):
            for new in change(statement):
                yield replace(claim, **{part: _replaced(statements, position, new)})


def _at_any_node(change):
    def mutants(claim, _):
        yield from _in_statements(
            claim, lambda s: (replace(s, relation=new) for new in _in_tree(s.relation, change))
        )
        for name, definition in claim.definitions.items():
            for body in _in_tree(definition.body, change):
                yield replace(claim, definitions={**claim.definitions, name: replace(definition, body=body)})

    return mutants


def _shifts(node, *positions):
    for position in positions:
        if node.args[position].op != "inf":
            for by in (-1, 1):
                yield replace(node, args=_replaced(node.args, position, shifted(node.args[position], by)))


def _sign(node):
    if node.op in ("+", "-"):
        yield replace(node, op="+" if node.op == "-" else "-")
    elif node.op == "neg":
        yield node.args[0]


def _coefficient(node):
    if node.op == "number":
        yield number(node.value + 1)
    elif node.op in ("*", "/"):
        yield Node("*", (number(2), node))


def _index(node):
    return _shifts(node, 1) if node.op in ("at", "cum", "diff", "tail", "power", "binomial", "coeff") else ()


def _limit(node):
    return _shifts(node, 2, 3) if node.op in ("sum", "product") else ()


def _ranges(claim, _):
    """A goal's range is widened and an assumption's is narrowed, as the reverse leaves a claim true."""

    def moved(outwards):
        def change(statement):
            for position, span in enumerate(statement.ranges):
                spans = [replace(span, low=shifted(span.low, -outwards))]
                spans += [replace(span, high=shifted(span.high, outwards))] if span.high else []
                for new in spans:
                    yield replace(statement, ranges=_replaced(statement.ranges, position, new))

        return change

    yield from _in_statements(claim, moved(1), ["goals"])
    yield from _in_statements(claim, moved(-1), ["assumptions"])


def _dropped(claim, _):
    for position in range(len(claim.assumptions)):
        yield replace(claim, assumptions=_replaced(claim.assumptions, position))
    yield from _in_statements(
        claim, lambda s: (replace(s, guards=_replaced(s.guards, n)) for n in range(len(s.guards))), ["goals"]
    )


def _symbols(*names):
    return [Node("symbol", name=name) for name in names]


def _late_term(claim, rng):
    """A term that is zero until an index, an integer or the power of z is large."""

    def change(goal):
        left, right = goal.relation.args
        late = number(rng.choice([6, 9, 12, 17, 25, 40]))
        terms = [Node("^", (Node("z"), late))] if Kind.SERIES in (left.kind, right.kind) else []
        for index in _symbols(*(span.name for span in goal.ranges), *claim.integers):
            terms += [Node("indicator", (Node(op, (index, late)),)) for op in ("=", ">=")]
            terms += [Node("binomial", (index, late)), Node("max", (Node("-", (index, late)), number(0)))]
        for term in terms:
            op = "-" if goal.relation.op in ("<", "<=") else "+"
            yield replace(goal, relation=replace(goal.relation, args=(left, Node(op, (right, term)))))

    return _in_statements(claim, change, ["goals"])


def _factor(claim, rng):
    """An assumption that says nothing where a factor is zero."""

    def change(assumption):
        indices = _symbols(*(span.name for span in assumption.ranges), *claim.integers)
        factors = [Node("-", (index, number(rng.choice([1, 2, 3, 5, 9])))) for index in indices]
        factors += _symbols("vanishing", *claim.constants)
        factors += [Node("at", (Node("sequence", name=f), number(rng.randrange(2)))) for f in claim.sequences]
        for factor in factors if assumption.relation.op == "=" else ():
            sides = tuple(Node("*", (factor, side)) for side in assumption.relation.args)
            yield replace(assumption, relation=replace(assumption.relation, args=sides))

    for mutant in _in_statements(claim, change, ["assumptions"]):
        fresh = any(node.name == "vanishing" for node in mutant.nodes())
        yield replace(mutant, constants=(*claim.constants, "vanishing")) if fresh else mutant


KINDS = {
    "sign": _at_any_node(_sign),
    "coefficient": _at_any_node(_coefficient),
    "index shift": _at_any_node(_index),
    "summation limit": _at_any_node(_limit),
    "range": _ranges,
    "dropped assumption": _dropped,
    "late term": _late_term,
    "vanishing factor": _factor,
}


def arguments(claim):
    """A claim as the text that `Claim.parse` takes."""
    given = {key: list(getattr(claim, key)) for key in KEYS if key not in (*FORMULAS, "title")}
    lines = claim.lines()
    roles = {"define": "let", "assume": "assume", "claim": "claim"}
    return given | {key: [text for role, text in lines if role == roles[key]] for key in FORMULAS}


class Mutant(NamedTuple):
    source: str
    kind: str
    claim: Claim


def mutants(claims, seed):
    """Different mutants, of each kind in turn until it runs out. Each keeps one goal of its source."""
    rng, names, seen, kinds = random.Random(seed), sorted(claims), set(), list(KINDS)
    while kinds:
        kind = kinds.pop(0)
        for _ in range(300):
            name = rng.choice(names)
            source = replace(claims[name], goals=(rng.choice(claims[name].goals),))
            changed = list(KINDS[kind](source, rng))
            if not changed:
                continue
            text = arguments(rng.choice(changed))
            if repr(text) in seen or text == arguments(source):
                continue
            seen.add(repr(text))
            try:
                mutant = Claim.parse(**text)
            except ClaimError:
                continue
            yield Mutant(name, kind, mutant)
            kinds.append(kind)
            break


class Trial(NamedTuple):
    mutant: Mutant
    outcome: str
    counterexample: Counterexample | None = None
    proof: Proof | None = None

    def __str__(self):
        lines = [f"{self.mutant.source}, {self.mutant.kind}: {self.outcome}"]
        lines += [f"{key} = {value!r}" for key, value in arguments(self.mutant.claim).items() if value]
        lines += [str(self.counterexample)] if self.counterexample else []
        lines += [str(self.proof), *(f"Provided {c}" for c in self.proof.conditions)] if self.proof else []
        return "\n".join(lines)


def trial(mutant, seconds, instances=24, prover=prove):
    """Search for a counterexample and, if there is one, ask the prover, each for so many CPU seconds."""
    found = search(mutant.claim, Deadline.after(seconds), instances=instances, asserts_convergence=False)
    if not found.counterexample:
        return Trial(mutant, NOT_FALSE)
    try:
        return Trial(mutant, UNSOUND, found.counterexample, prover(mutant.claim, Deadline.after(seconds)))
    except (Stuck, RecursionError):
        return Trial(mutant, GAVE_UP, found.counterexample)
    except OutOfTime:
        return Trial(mutant, TIMED_OUT, found.counterexample)
