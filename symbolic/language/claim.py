"""A claim: its symbols, its assumptions and what it asserts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from .display import Displayed
from .families import families
from .latex import Typesetter, lookalikes
from .parser import KEYWORDS, NAME
from .rebinding import with_definitions_rebound
from .resolve import RealArgument, Scope
from .statements import read_definition, read_statements
from .text import as_equation, brief, formula, statement_text
from .tree import ClaimError, Definition, Kind, Node, Statement, names_behind

MAX_ITEMS, MAX_REAL_ARGUMENTS = 100, 30


@dataclass(frozen=True, repr=False)
class Claim(Displayed):
    """Statements that are said to follow from assumptions. Make one with `Claim.parse`."""

    goals: tuple[Statement, ...]
    assumptions: tuple[Statement, ...] = ()
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    sequences: tuple[str, ...] = ()
    integers: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    title: str = ""
    #: Functions on (0, ∞) that have no definition.
    functions: tuple[str, ...] = ()
    #: The keys of a claim file that are not empty, as they were typed: ``Claim.parse(**source)`` is this claim.
    source: Mapping[str, object] = field(default_factory=dict, compare=False)
    #: The declared sequences that take several arguments, with their number. They are not among ``sequences``.
    families: Mapping[str, int] = field(default_factory=dict)
    #: The sequences and families whose terms are integers from 0.
    integer_sequences: tuple[str, ...] = ()

    @classmethod
    def parse(
        cls,
        claim: str | Sequence[str],
        *,
        assume: str | Sequence[str] = (),
        define: str | Sequence[str] = (),
        sequences: str | Sequence[str] = (),
        integers: str | Sequence[str] = (),
        constants: str | Sequence[str] = (),
        functions: str | Sequence[str] = (),
        title: str = "",
        integer_sequences: str | Sequence[str] = (),
    ) -> Claim:
        """Read a claim from text, which is parsed and never evaluated. The keywords are a claim file's.

        >>> Claim.parse("cum(f)(s) = cum(f)(s-1) + f(s) for s >= 0", sequences=["f"])
        <Claim cum(f)(s) = cum(f)(s - 1) + f(s) for s >= 0>
        """
        counts = _names("integer_sequences", integer_sequences)
        declared = {
            Kind.SEQUENCE: (*_names("sequences", sequences), *counts),
            Kind.INTEGER: _names("integers", integers),
            Kind.REAL: _names("constants", constants),
            Kind.FUNCTION: _names("functions", functions),
        }
        symbols = _symbols(declared)
        texts = (_texts("define", define), _texts("assume", assume), _texts("claim", claim))
        heads = {head[0] for text in texts[0] if (head := NAME.search(text))}
        defined = heads.intersection(declared[Kind.FUNCTION])
        scope = Scope(
            {name: kind for name, kind in symbols.items() if name not in defined},
            families=families(declared[Kind.SEQUENCE], (text for own in texts for text in own)),
            counts=frozenset(counts),
        )
        definitions, assumptions, goals = _read(scope, defined, *texts)
        assumptions = tuple(with_definitions_rebound(a, definitions, symbols) for a in assumptions)
        if not goals:
            raise ClaimError("the claim is empty")
        plain = tuple(name for name in declared[Kind.SEQUENCE] if name not in scope.families)
        names = (plain, declared[Kind.INTEGER], declared[Kind.REAL])
        free = tuple(name for name in declared[Kind.FUNCTION] if name not in defined)
        source = _as_typed(
            title=title,
            sequences=sequences,
            integer_sequences=integer_sequences,
            functions=functions,
            integers=integers,
            constants=constants,
            define=define,
            assume=assume,
            claim=claim,
        )
        return cls(goals, assumptions, definitions, *names, title, free, source, scope.families, counts)

    def nodes(self) -> Iterator[Node]:
        """Every node of the definitions, the assumptions and the goals."""
        for definition in self.definitions.values():
            yield from definition.body.walk()
        for statement in (*self.assumptions, *self.goals):
            for node in statement.nodes():
                yield from node.walk()

    def depends_on(self, statement: Statement) -> set[str]:
        """The names that a statement uses, directly or through definitions."""
        names = statement.free_names()
        return names | names_behind(names, self.definitions)

    def lines(self, latex: bool = False) -> list[tuple[str, str]]:
        """Each formula in order, as text or LaTeX, after its role: ``let``, ``assume`` or ``claim``."""
        show = self._typesetter()
        node, statement = (show.formula, show.statement) if latex else (formula, statement_text)
        return [
            *(("let", node(as_equation(definition))) for definition in self.definitions.values()),
            *(("assume", statement(assumption)) for assumption in self.assumptions),
            *(("claim", statement(goal)) for goal in self.goals),
        ]

    def _typesetter(self) -> Typesetter:
        names = {node.name for node in self.nodes() if node.name} | set(self.definitions)
        indexed = [name for name, definition in self.definitions.items() if definition.parameters]
        indexed += self.families
        return Typesetter(lookalikes(names, indexed))

    def latex(self) -> str:
        """The claim as one ``aligned`` block, for use in mathematics mode."""
        rows = [rf"&\text{{{role}}} && {line}" for role, line in self.lines(latex=True)]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __repr__(self) -> str:
        return f"<Claim {brief(self.title or '; '.join(map(statement_text, self.goals)))}>"


_Formulas = tuple[dict[str, Definition], tuple[Statement, ...], tuple[Statement, ...]]


def _read(scope: Scope, functions: set[str], *texts: Sequence[str]) -> _Formulas:
    """The definitions, assumptions and goals. An argument of a definition is real if any use makes it so."""
    refusals: dict[str, ClaimError] = {}
    for _ in range(MAX_REAL_ARGUMENTS + 1):
        try:
            return _read_once(scope, functions, *texts)
        except RealArgument as real:
            if real.place in scope.reals:
                raise real.refusal from None
            refusals.setdefault(real.place[0], real.refusal)
            scope = replace(scope, reals=scope.reals | {real.place})
        except ClaimError as error:  # a definition that cannot take a real number is not at fault: its use is
            head = NAME.search(error.text) if error.text in texts[0] else None
            raise refusals.get(head[0] if head else "", error) from None
    raise ClaimError(f"define may have {MAX_REAL_ARGUMENTS} real arguments in all")


def _read_once(
    scope: Scope, functions: set[str], define: Sequence[str], assume: Sequence[str], claim: Sequence[str]
) -> _Formulas:
    definitions: dict[str, Definition] = {}
    scope = replace(scope, definitions=definitions)
    for text in define:
        with _reading(text):
            definition = read_definition(text, scope, functions)
        definitions[definition.name] = definition
    indices = {name for name, kind in scope.symbols.items() if kind is Kind.INTEGER}
    assumptions = _statements(assume, scope, indices)
    # In the claim itself, a range on an integer that something else depends on restricts that integer.
    for statement in assumptions:
        indices -= statement.free_names()
    for definition in definitions.values():
        indices -= definition.body.free_names() - set(definition.parameters)
    return definitions, assumptions, _statements(claim, scope, indices)


@contextmanager
def _reading(text: str) -> Iterator[None]:
    try:
        yield
    except ClaimError as error:
        raise ClaimError(error.reason, error.offset, text) from None
    except RealArgument as real:
        real.refusal.text = text
        raise


def _as_typed(**keys: str | Sequence[str]) -> dict[str, object]:
    return {key: value if isinstance(value, str) else list(value) for key, value in keys.items() if value}


def _texts(key: str, given: str | Sequence[str]) -> tuple[str, ...]:
    items = [given] if isinstance(given, str) else given
    if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
        raise ClaimError(f"{key} must be text in quotes, or a list of such texts")
    if len(items) > MAX_ITEMS:
        raise ClaimError(f"{key} may have {MAX_ITEMS} items, and has {len(items):,}")
    return tuple(items)


def _names(key: str, given: str | Sequence[str]) -> tuple[str, ...]:
    return _texts(key, given.replace(",", " ").split() if isinstance(given, str) else given)


def _symbols(declared: Mapping[Kind, tuple[str, ...]]) -> dict[str, Kind]:
    symbols: dict[str, Kind] = {}
    for kind, names in declared.items():
        for name in names:
            if not NAME.fullmatch(name) or name in (*KEYWORDS, "inf"):
                raise ClaimError(
                    f"{name[:40]!r} cannot be a name: use a letter, then letters, digits or _", 0, name
                )
            if name in symbols:
                raise ClaimError(f"{name!r} is declared twice")
            symbols[name] = kind
    return symbols


def _statements(texts: Sequence[str], scope: Scope, rebindable: set[str]) -> tuple[Statement, ...]:
    statements = []
    for text in texts:
        with _reading(text):
            statements += read_statements(text, scope, rebindable)
    return tuple(statements)
