"""Steps and terms as JSON data. Text is matched against a pattern, and never evaluated."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from flint import fmpq, fmpz

from .algebra.limits import spend
from .algebra.terms import BINDERS, MAX_DEGREE, Atom, Polynomial, Term, atom, lifted, total

_MONOMIAL = re.compile(
    r"(-?[0-9]{1,20000})(?:/([1-9][0-9]{0,20000}))?((?:\*a[0-9]{1,6}(?:\^-?[0-9]{1,4})?)*)"
)
_NAMED = ("integer", "real", "sequence")
#: For each kind of atom, what its arguments are: any term, a number, an integer, an index, or a base.
_SHAPES = {
    **dict.fromkeys(("exp", "log", "inverse", "whole", "implicit"), "t"),
    **dict.fromkeys(("step", "floor", "reciprocal"), "n"),
    **{"z": "", "at": "ti", "tail": "tii", "tails": "ti", "series": "bit", "power": "tn", "binomial": "ni"},
    **{"terms": "nx", "sum": "txii", "product": "txii"},
}
_BASES = ("sequence", "member", "terms", "whole", "tails", "implicit")


class Malformed(Exception):
    """A part of a certificate does not have the form that it should."""


def expect(fits: object, what: str) -> None:
    """Raise Malformed unless something fits."""
    if not fits:
        raise Malformed(what)


class Table:
    """The atoms of a certificate, each of which may use those before it. A term names them a0, a1, ..."""

    def __init__(self, rows: object = ()) -> None:
        self.atoms: list[Atom] = []
        self.rows: list[list[str]] = []
        self._places: dict[Atom, int] = {}
        expect(isinstance(rows, list | tuple), "the atoms are no list")
        for row in rows:  # type: ignore[attr-defined]
            expect(
                isinstance(row, list) and row and all(isinstance(x, str) for x in row),
                "an atom is no list of texts",
            )
            self.atoms.append(self._atom(*row))

    def _atom(self, op: str, *texts: str) -> Atom:
        if op in _NAMED:
            expect(len(texts) == 1 and re.fullmatch(r"%?\w+'?", texts[0]), "a name is malformed")
            return Atom(op, name=texts[0])
        shapes = "b" + "i" * max(len(texts) - 1, 1) if op == "member" else _SHAPES.get(op, "?" * 9)
        expect(len(shapes) == len(texts) < 9, "an atom is of no known kind")
        args = [self.read(text, shape == "b") for text, shape in zip(texts, shapes, strict=True)]
        expect(op != "member" or (args[0].atom and args[0].atom.op == "sequence"), "a member of no family")
        for shape, term in zip(shapes, args, strict=True):
            fits = {"n": not term.series, "i": term.integer, "b": term.atom and term.atom.op in _BASES}
            expect(fits.get(shape, True), f"an argument of {op} is of the wrong kind")
        expect(
            op not in BINDERS or args[1] == atom("integer", name=f"_{args[0].depth}"), "an index is misnamed"
        )
        return Atom(op, *args)

    def read(self, text: object, base: bool = False) -> Term:
        """The term in a text such as ``2*a0^2 + -1/3*a1 ; 1 + 1*a0``, whose second part is a denominator."""
        expect(isinstance(text, str) and text.count(";") <= 1, "a term is no text")
        spend(len(str(text)))
        top, *below = (total(map(self._monomial, side.split(" + "))) for side in str(text).split(" ; "))
        expect(
            base or not any(a.op in _BASES for side in (top, *below) for a in side.atoms),
            "a base is no number",
        )
        expect(not below or below[0] != 0, "a denominator is zero")
        return top / below[0] if below else top

    def _monomial(self, text: str) -> Term:
        match = _MONOMIAL.fullmatch(text)
        if match is None:
            raise Malformed("a term is malformed")
        powers = [(int(i), int(k or 1)) for i, k in re.findall(r"a([0-9]+)(?:\^(-?[0-9]+))?", match[3])]
        expect(
            all(i < len(self.atoms) and abs(k) <= MAX_DEGREE for i, k in powers), "a term has an unknown atom"
        )
        scale = fmpq(fmpz(match[1]), fmpz(match[2] or 1))
        return lifted(scale) * Term(
            {tuple((self.atoms[i], k) for i, k in powers): fmpq(1)}
        )  # the product sorts them

    def write(self, value: Any) -> Any:
        """Data with text in the place of each term, whose atoms are added to `rows`."""
        if isinstance(value, Term):
            return " ; ".join(map(self._polynomial, [value.top, value.below][: 1 + (len(value.below) > 1)]))
        if isinstance(value, Mapping):
            return {key: self.write(item) for key, item in value.items()}
        return [self.write(item) for item in value] if isinstance(value, list | tuple) else value

    def _polynomial(self, polynomial: Polynomial) -> str:
        rows = (
            (polynomial[m], (f"*a{self._place(a)}" + f"^{k}" * (k != 1) for a, k in m))
            for m in sorted(polynomial)
        )
        return " + ".join(f"{scale}{''.join(powers)}" for scale, powers in rows) or "0"

    def _place(self, part: Atom) -> int:
        if part not in self._places:
            self.rows.append([part.op, *([part.name] if part.name else self.write(part.args))])
            self._places[part] = len(self.rows) - 1
        return self._places[part]


class Step:
    """The fields of one step. Without a table they hold terms, as the prover passes them."""

    def __init__(self, fields: object, table: Table | None = None) -> None:
        expect(isinstance(fields, dict), "a step is no object")
        self.fields: dict[str, Any] = fields  # type: ignore[assignment]
        self.table, self.unread = table, set(self.fields)
        self.rule = self.text("rule")

    def _get(self, key: str, kind: Any, default: Any = None) -> Any:
        self.unread.discard(key)
        value = self.fields.get(key, default)
        expect(
            isinstance(value, kind) and (kind is bool or not isinstance(value, bool)),
            f"{key} is missing or malformed",
        )
        return value

    def _read(self, value: Any) -> Term:
        return value if isinstance(value, Term) or self.table is None else self.table.read(value)

    def text(self, key: str, default: str | None = None) -> str:
        """A name."""
        return str(self._get(key, str, default))

    def op(self) -> str:
        """A comparison with zero."""
        expect(self.text("op") in ("=", "!=", ">=", ">"), "op is no comparison with zero")
        return self.text("op")

    def flag(self, key: str) -> bool:
        """A field that is false unless it is given."""
        return bool(self._get(key, bool, False))

    def number(self, key: str, least: int, most: int, default: int | None = None) -> int:
        """A whole number within limits."""
        value = int(self._get(key, int, default))
        expect(least <= value <= most, f"{key} is out of range")
        return value

    def items(self, key: str) -> list[Any]:
        """A list, which is empty unless it is given."""
        return list(self._get(key, list, []))

    def term(self, key: str, default: Term | None = None) -> Term:
        """One term. A whole number may stand without quotes."""
        value = self._get(key, str | Term | int, default)
        return lifted(value) if isinstance(value, int) else self._read(value)

    def terms(self, key: str) -> list[Term]:
        """A list of terms."""
        return list(map(self._read, self.items(key)))

    def terms_by_name(self, key: str) -> dict[str, Term]:
        """A term for each of some names."""
        return {name: self._read(value) for name, value in self._get(key, dict, {}).items()}
