"""From given values to their audit."""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..analysis import Accuracy
from ..analysis.arrays import MpArray
from ..backends.certified import CertifiedBackend
from ..backends.multiprecision import MpmathBackend
from ..exceptions import InputError
from ..methods.evaluation import checked_order
from ..models import Model
from ..models.refusals import require_affordable
from ..models.requests import Request
from ..models.values import lattice_amounts
from ..scalars import brief, parameter, rational
from .columns import Source, choose, lattice_indices
from .effects import effects
from .entries import Entry, entry, last_places, least_normal, printed_digits
from .neighbours import neighbour
from .report import Audit
from .truth import Truth

DEFAULT_LEVELS = ("0.99", "0.995", "0.999")
MAX_DIGITS = 1000
_DOUBLE_DIGITS = 19  # as many as numpy.savetxt writes; the compiled kernel certifies one more


def audit(
    values: Any,
    model: Model,
    *,
    x: Any = None,
    quantity: str = "pmf",
    order: int | None = None,
    column: str | int | None = None,
    x_column: str | int | None = None,
    require: object = None,
    levels: object = DEFAULT_LEVELS,
) -> Audit:
    """Score values by |value − true|/|true| against the model's certified ones.

    `values` is a vector, a matrix, a mapping from amounts to values, or a pandas Series or DataFrame. A
    vector lies at the amounts `x`, or else at 0, step, 2 step, ...; a Series lies at its index. In a table,
    `column` and `x_column` are names or numbers from 1, needed only where it is ambiguous. `require` is the
    number of correct digits that `passed` asks for, and `levels` are those of VaR and TVaR.

    A float is taken at its binary value. A string or a Decimal is exact, and shows its printed digits.

    >>> from truetail.exact import Binomial, Compound, Severity
    >>> model = Compound(Binomial(2, 0.1), Severity({1: 1}))
    >>> result = audit([0.81, 0.18, 0.02], model)
    >>> print(result.passed, result.trusted_to, result.score.first_bad, result.cause)
    False 1 2 computing
    >>> audit([0.01, 0.18, 0.81], model).fits
    'the model with 1 − p for p: Binomial(n=2, p=0.9)'
    """
    columns, labels = _sources(values)
    if x is not None and x_column is not None:
        raise InputError("give x or x_column, not both")
    amounts = Source("x", len(columns) + 1, partial(_entries, x)) if x is not None else None
    none = str(x_column).lower() == "none" and x_column is not None
    if x_column is not None and not none:
        amounts = _find(columns, x_column)
    elif amounts is None and not none:
        amounts = labels
    chosen = None if column is None else _find(columns, column)
    return audit_columns(columns, model, quantity, order, chosen, amounts, not none, require, levels, [])


def _entries(items: Any) -> list[Entry]:
    items = items.to_numpy() if hasattr(items, "to_numpy") else items
    if isinstance(items, str | bytes) or not isinstance(items, Iterable) or getattr(items, "ndim", 1) != 1:
        raise InputError(f"an audit needs a vector or a table of numbers, not {brief(items)}")
    return [entry(item, f"row {row}") for row, item in enumerate(items, 1)]


def _sources(values: Any) -> tuple[list[Source], Source | None]:
    """The columns, and the amounts if the object's own labels give them."""
    labels = None
    if hasattr(values, "iloc"):
        index = values.index
        if index.dtype.kind in "iuf" and (index.name or list(index) != list(range(len(index)))):
            labels = Source(str(index.name or ""), 0, partial(_entries, index))
        if values.ndim == 1:
            return [Source(str(values.name or ""), 1, partial(_entries, values))], labels
        columns = [
            Source(str(name), place, partial(_entries, series))
            for place, (name, series) in enumerate(values.items(), 1)
        ]
        return ([labels, *columns] if labels else columns), labels if index.name or len(
            columns
        ) == 1 else None
    if isinstance(values, Mapping):
        labels, values = Source("", 0, partial(_entries, list(values))), list(values.values())
    vectors = list(values.T) if isinstance(values, np.ndarray) and values.ndim == 2 else [values]
    return [Source("", place, partial(_entries, v)) for place, v in enumerate(vectors, 1)], labels


def _find(columns: Sequence[Source], key: str | int) -> Source:
    found = [c for c in columns if (c.position == key if isinstance(key, int) else c.name == key)]
    if not found:
        names = ", ".join(brief(c.name or c.position) for c in columns[:20])
        raise InputError(f"there is no column {brief(key)} among {names}")
    return found[0]


def _levels(levels: object) -> list[Fraction]:
    given = levels if isinstance(levels, Iterable) and not isinstance(levels, str) else [levels]
    return sorted({parameter(rational(p, "the level"), "the level", above=0, below=1) for p in given})


def audit_columns(
    columns: Sequence[Source],
    model: Model,
    quantity: str,
    order: int | None,
    value: Source | None,
    x: Source | None,
    find_x: bool,
    require: object,
    levels: object,
    notes: list[str],
) -> Audit:
    """`audit`, for columns from anywhere."""
    if not isinstance(model, Model):
        raise InputError(f"the model must be a Compound or a Portfolio, not {brief(model)}")
    order, wanted = checked_order(quantity, order), _levels(levels)
    if require is not None:
        require = parameter(
            rational(require, "the digits required"), "the digits required", least=0, most=MAX_DIGITS
        )
    required = float(require) if isinstance(require, Fraction) else None
    value, x = choose(columns, quantity, model.step, value, x, find_x)
    if not value.entries:
        raise InputError("there are no values to audit")
    places = range(len(value.entries)) if x is None else lattice_indices(x, model.step, notes)
    if len(places) != len(value.entries):
        raise InputError(f"there are {len(places):,} amounts for {len(value.entries):,} values")
    by_index = dict(zip(places, value.entries, strict=True))
    indices = sorted(by_index)
    entries = [by_index[index] for index in indices]

    digits = min(printed_digits(entries), MAX_DIGITS)
    resolution = max(_DOUBLE_DIGITS if digits <= _DOUBLE_DIGITS else digits + 3, math.ceil(required or 0) + 2)
    require_affordable(
        Request(model, quantity, order), indices[-1] + 2, CertifiedBackend(resolution + 1), fixed=True
    )
    truth = Truth(model, indices[-1] + 2, MpmathBackend(resolution + 1), (quantity, order))
    mp, true = truth.backend.mp, truth(quantity, order)
    computed = MpArray.of((e.number for e in entries), mp)
    last = last_places(entries)
    kinds = {place: k for k, place in enumerate(set(last))}
    halves = MpArray.of((0 if place is None else Decimal((0, (5,), place - 1)) for place in kinds), mp)
    slack = halves[[kinds[place] for place in last]]
    amounts = lattice_amounts(indices, model.step)
    skipped = [index for index in range(indices[-1]) if index not in by_index]
    return Audit(
        model=model,
        quantity=quantity,
        order=order,
        column=value.name or value.position,
        x_column=None if x is None else x.name or x.position,
        accuracy=Accuracy(amounts, computed, true[indices], resolution, least_normal(entries)),
        rounding=slack,
        require=required,
        effects=tuple(effects(truth, quantity, indices, computed, wanted)),
        fits=neighbour(truth, quantity, order, indices, computed, slack),
        mass_beyond=truth("sf")[indices[-1]],
        mass_skipped=truth("pmf")[skipped].summed()[-1] if skipped else mp.zero,
        notes=tuple(notes),
    )
