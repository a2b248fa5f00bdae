"""Results as a notebook shows them: a short table, typeset where its entries are formulas."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..backends import Backend, Number
from ..backends.multiprecision import MpmathBackend
from ..files.tabular import html_table
from ..scalars import brief

_HEAD, _TAIL = 6, 3  # the rows shown at each end of a long table
_LONGEST_NUMBER, _LONGEST_FORMULA = 60, 400  # characters


def provenance(method: str, backend: Backend, route: str | None, given_masses: bool) -> str:
    """How a result was reached."""
    how = f"by {method} on {backend!r}"
    return f"{how}, route {route}{', for the given masses' * given_masses}" if route else how


def short_text(number: Number, backend: Backend, longest: int = _LONGEST_NUMBER) -> str:
    """A number as text. An exact one that is too long to read is rounded, and marked by ~."""
    text = backend.text(number)
    if backend.name not in ("fraction", "symbolic") or len(text) <= longest:
        return text
    if getattr(number, "free_symbols", None):
        return f"{text[: longest - 3]}..."
    rounding = MpmathBackend(20)
    return f"~{rounding.mp.nstr(rounding.convert(number), 15)}"


def _cell(number: Number, backend: Backend) -> str:
    if isinstance(number, Fraction) and backend.name != "fraction":  # an amount, exact on every backend
        return brief(number)
    if backend.name == "certified":
        return repr(number).replace("+/-", "±")
    if backend.name != "symbolic":
        return short_text(number, backend)
    import sympy

    if len(backend.text(number)) <= (_LONGEST_FORMULA if number.free_symbols else _LONGEST_NUMBER):
        return str(sympy.latex(number))
    if number.free_symbols:
        return rf"\text{{a formula of {sympy.count_ops(number):,} operations}}"
    return rf"\approx {sympy.latex(number.evalf(15, maxn=10_000))}"


def lattice_rows(
    first: int, step: Fraction, columns: Sequence[Sequence[Number]], backend: Backend
) -> list[list[str] | None]:
    """The rows at both ends of columns that start at first × step. None stands for those left out."""
    size = len(columns[0])
    shown = range(size) if size <= _HEAD + _TAIL + 3 else [*range(_HEAD), None, *range(size - _TAIL, size)]
    return [
        None if i is None else [brief((first + i) * step), *(_cell(column[i], backend) for column in columns)]
        for i in shown
    ]


def named_rows(numbers: Mapping[str, Number], backend: Backend) -> list[list[str] | None]:
    """A row for each name."""
    label = r"\text{%s}" if backend.name == "symbolic" else "%s"
    return [[label % name, _cell(number, backend)] for name, number in numbers.items()]


def bundle(
    caption: str, header: Sequence[str], rows: Sequence[Sequence[str] | None], backend: Backend
) -> dict[str, str]:
    """The table for `_repr_mimebundle_`: LaTeX on the symbolic backend, and HTML on any other."""
    if backend.name != "symbolic":
        return {"text/html": html_table(caption, [header, *(row or ["⋮"] * len(header) for row in rows)])}
    top = " & ".join(rf"\text{{{name}}}" for name in header)
    body = r" \\ ".join(" & ".join(row or [r"\vdots"] * len(header)) for row in rows)
    columns = "r|" + "l" * (len(header) - 1)
    return {
        "text/latex": rf"$\displaystyle \begin{{array}}{{{columns}}} {top} \\ \hline {body} \end{{array}}$"
    }
