"""A claim: its symbols, its assumptions and what it asserts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from .display import Displayed
from .latex import Typesetter, lookalikes
from .parser import KEYWORDS, NAME
from .rebinding import with_definitions_rebound
from .resolve import Scope
from .statements import read_definition, read_statements
from .text import as_equation, brief, formula, statement_text
from .tree import ClaimError, Definition, Kind, Node, Statement, names_behind

MAX_ITEMS = 100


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
    ) -> Claim:
        """Read a claim from text, which is parsed and never evaluated. The keywords are a claim file's.

        >>> Claim.parse("cum(f)(s) = cum(f)(s-1) + f(s) for s >= 0", sequences=["f"])
        <Claim cum(f)(s) = cum(f)(s - 1) + f(s) for s >= 0>
        """
        declared = {
            Kind.SEQUENCE: _names("sequences", sequences),
            Kind.INTEGER: _names("integers", integers),
            Kind.REAL: _names("constants", constants),
            Kind.FUNCTION: _names("functions", functions),
        }
        definitions: dict[str, Definition] = {}
        symbols = _symbols(declared)
        heads = {head[0] for text in _texts("define", define) if (head := NAME.search(text))}
        defined = heads.intersection(declared[Kind.FUNCTION])
        scope = Scope({name: kind for name, kind in symbols.items() if name not in defined}, definitions)
        for text in _texts("define", define):
            with _reading(text):
                definition = read_definition(text, scope, defined)
            definitions[definition.name] = definition
        indices = set(declared[Kind.INTEGER])
        assumptions = _statements(_texts("assume", assume), scope, indices)
        # In the claim itself, a range on an integer that something else depends on restricts that integer.
        for statement in assumptions:
            indices -= statement.free_names()
        for definition in definitions.values():
            indices -= definition.body.free_names() - set(definition.parameters)
        goals = _statements(_texts("claim", claim), scope, indices)
        assumptions = tuple(with_definitions_rebound(a, definitions, symbols) for a in assumptions)
        if not goals:
            raise ClaimError("the claim is empty")
        names = (declared[Kind.SEQUENCE], declared[Kind.INTEGER], declared[Kind.REAL])
        free = tuple(name for name in declared[Kind.FUNCTION] if name not in defined)
        source = _as_typed(
            title=title,
            sequences=sequences,
            functions=functions,
            integers=integers,
            constants=constants,
            define=define,
            assume=assume,
            claim=claim,
        )
        return cls(goals, assumptions, definitions, *names, title, free, source)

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
        return Typesetter(lookalikes(names, indexed))

    def latex(self) -> str:
        """The claim as one ``aligned`` block, for use in mathematics mode."""
        rows = [rf"&\text{{{role}}} && {line}" for role, line in self.lines(latex=True)]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __repr__(self) -> str:
        return f"<Claim {brief(self.title or '; '.join(map(statement_text, self.goals)))}>"


@contextmanager
def _reading(text: str) -> Iterator[None]:
    try:
        yield
    except ClaimError as error:
        raise ClaimError(error.reason, error.offset, text) from None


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
