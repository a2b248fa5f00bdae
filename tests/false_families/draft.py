"""A false claim while it is written, with its witness and its true twin.

Formulas are text. The statement's indices are s and j, a sequence's formula is in x, and inner sums run over y.
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

_SLIP = re.compile("«(.*?)¦(.*?)»")
_NAMES = {
    "sequences": ["f", "g", "h", "p", "u", "v", "w", "F", "G", "H"],
    "integers": ["m", "n", "t"],
    "constants": ["a", "b", "c", "d", "e", "k", "q", "r", "A", "B", "C", "D", "E", "K"],
}


def slip(wrong, right):
    """Text that reads ``wrong`` in the false claim and ``right`` in its true twin."""
    return f"«{wrong}¦{right}»"


def lit(number):
    """A rational as a formula that can stand anywhere."""
    return str(number) if number >= 0 and Fraction(number).denominator == 1 else f"({number})"


def at(formula, index):
    """A formula in x, at another index."""
    return re.sub(r"\bx\b", str(index) if str(index).isalnum() else f"({index})", formula)


class Witness(NamedTuple):
    """Values at which the assumptions hold, and the indices (or the power of z) at which the claim is then false.

    A sequence is a tuple of terms before zeros, or a formula in x, which may use its own earlier terms.
    """

    values: dict
    at: dict


@dataclass
class Goal:
    left: str
    op: str
    right: str
    ranges: str
    at: dict

    def __str__(self):
        return f"{self.left} {self.op} {self.right}" + f" for {self.ranges}" * bool(self.ranges)


class Draft:
    """Collects a claim. Each symbol is declared together with its value in the witness."""

    def __init__(self, rng):
        self.rng, self.between = rng, rng.randint
        self.declared = {kind: [] for kind in _NAMES}
        self.unused = {kind: list(names) for kind, names in _NAMES.items()}
        self.values, self.definitions, self.assumptions, self.true_goals = {}, [], [], []
        self.goal = None

    def pick(self, *options):
        return self.rng.choice(options)

    def chance(self, probability=0.5):
        return self.rng.random() < probability

    def positive(self):
        return Fraction(self.between(1, 9), self.pick(1, 1, 1, 2, 3, 4))

    def signed(self):
        return self.positive() * self.pick(1, 1, -1)

    def probability(self):
        """From 1/8 to 3/4, so that a geometric series is quickly summed."""
        bottom = self.between(2, 8)
        return Fraction(self.between(1, bottom * 3 // 4), bottom)

    def late(self):
        return self.between(7, 45)

    def terms(self, length=None):
        """Positive terms for a sequence of finite support."""
        return tuple(self.positive() for _ in range(length or self.between(3, 6)))

    def masses(self, length=None):
        terms = self.terms(length)
        return tuple(term / sum(terms) for term in terms)

    def name(self, kind):
        return self.unused[kind].pop(0)

    def _declare(self, kind, value, given):
        name = self.name(kind)
        self.declared[kind].append(name)
        self.values[name] = value.replace("@", name) if isinstance(value, str) else value
        self.assume(*(text.replace("@", name) for text in given))
        return name

    def constant(self, value, *given):
        """A new constant. In the assumptions ``given``, as in a sequence's value, @ stands for the new name."""
        return self._declare("constants", Fraction(value), given)

    def integer(self, value, *given):
        return self._declare("integers", value, given)

    def sequence(self, value, *given):
        return self._declare("sequences", value, given)

    def number(self, value, *given):
        """A literal, a constant that is assumed equal to it, or a constant of which only ``given`` is known."""
        way = self.pick("literal", "literal", "fixed", "free", "free")
        if way == "literal":
            return lit(value)
        return self.constant(value, *([f"@ = {value}"] if way == "fixed" else given))

    def count(self, value, *given):
        """A literal, or an integer of which only ``given`` is known."""
        return str(value) if self.chance() else self.integer(value, *given)

    def known(self, formula):
        """A sequence with these terms, by a definition or by an assumption."""
        if self.chance():
            return self.sequence(_SLIP.sub(r"\1", formula), f"@(s) = {at(formula, 's')} for s >= 0")
        return self.define("sequences", formula, "(x)")

    def define(self, kind, formula, arguments=""):
        name = self.name(kind)
        self.definitions.append(f"{name}{arguments} = {formula}")
        return name

    def assume(self, *statements):
        self.assumptions += statements

    def omit(self, *statements):
        """Assumptions that only the true twin makes."""
        self.assume(*(slip("", statement) for statement in statements))

    def claim(self, left, op, right, ranges="", **at):
        """The goal, and where it fails. A goal about series gives the power of z."""
        self.goal = Goal(str(left), op, str(right), ranges, at)

    def keys(self, true=False):
        """The keys of a claim file, for the false claim or for its twin."""
        texts = {
            "define": self.definitions,
            "assume": self.assumptions,
            "claim": [*self.true_goals, str(self.goal)],
        }
        read = {
            key: [_SLIP.sub(r"\2" if true else r"\1", text) for text in items] for key, items in texts.items()
        }
        return {key: list(filter(None, items)) for key, items in (self.declared | read).items() if any(items)}
