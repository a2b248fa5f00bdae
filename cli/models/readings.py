"""What was read from each model file: one line on standard error, and the same in JSON."""

import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from typing import Generic, TypeVar

from ...exact.scalars import brief
from ..files import Column, Table
from ..files.skipping import row_list
from ..output import record

Law = TypeVar("Law")

_LISTED = 6


@dataclass(frozen=True)
class Reading(Generic[Law]):
    """A law from a table. Its means are in money, or in claims for a count."""

    law: Law
    roles: Mapping[str, Column]
    mean: Fraction
    lattice_mean: Fraction
    """After the amounts have moved to the lattice."""


def _decimal(value: Fraction, digits: int) -> str:
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    return f"{rounded:f}" if -7 < rounded.adjusted() < 21 else f"{rounded:e}"


def _name(column: Column) -> str | int:
    return column.name if column.name and column.position else column.position


def report(option: str, path: str, table: Table, reading: Reading[Law], warnings: list[str]) -> None:
    """Write the line, and keep the record for `files_read`."""
    roles, unused = reading.roles, [c for c in table.columns if c not in reading.roles.values()]
    skipped: dict[str, list[int]] = defaultdict(list)
    for row, reason in table.skipped:
        skipped[reason].append(row)
    columns = ", ".join(f"{column} as the {role}" for role, column in roles.items())
    if len(roles) == 1:
        is_outcome = set(roles) <= {"amount", "claims"}
        columns += (
            ", each row one observation"
            if is_outcome
            else f", at 0, {'1, 2' if option == 'count' else 'step, 2 step'}, ..."
        )
    elif option == "portfolio" and "policies" not in roles:
        columns += ", each row one policy"
    parts = [f"{len(table):,} row{'s' * (len(table) > 1)}", columns]
    if unused:
        names = ", ".join(brief(_name(column)) for column in unused[:_LISTED])
        parts.append(f"not used: {names}{', ...' * (len(unused) > _LISTED)}")
    left_out = " and ".join(f"{row_list(rows)} ({reason})" for reason, rows in skipped.items())
    parts += [f"skipped {left_out or 'nothing'}", f"mean {_decimal(reading.mean, 10)}"]
    if reading.lattice_mean != reading.mean:
        parts[-1] += f", on the lattice {_decimal(reading.lattice_mean, 10)}"
    print(f"Read --{option} {path}: {'; '.join(parts)}.", file=sys.stderr)
    record("files").append(
        {
            "option": option,
            "path": path,
            "rows": len(table),
            "columns": {role: _name(column) for role, column in roles.items()},
            "unused": [_name(column) for column in unused],
            "skipped": [skip._asdict() for skip in table.skipped],
            "mean": _decimal(reading.mean, 17),
            "lattice_mean": _decimal(reading.lattice_mean, 17),
            "warnings": warnings,
        }
    )


def files_read() -> dict[str, object]:
    """The JSON field for the command's model files, if it has any."""
    return {"files": files} if (files := record("files")) else {}
