"""Which column of a file plays which part in a model."""

from collections.abc import Mapping
from fractions import Fraction

from ...exact import InputError
from ...exact.summaries.vocabulary import is_id_name
from ..files import Column, Table
from ..output import warn
from .columns import NONE, PORTFOLIO_ROLES, Roles, is_named, total_of
from .serials import distinct_integers, is_numbering, is_serial

_WEIGHTS = ("frequency", "policies")
_VAGUE = ["number", "n", "observation"]  # as often the name of a serial number as of a weight
_PLACEHOLDERS = ["", "x", "y", "value", "v1", "0"]  # what R and pandas call any vector


class _Casting:
    """The roles so far. A doubt is a refusal, or a warning once the user has named some columns."""

    def __init__(self, table: Table, kind: Roles, option: str | None) -> None:
        self.table, self.kind, self.outcome = table, kind, next(iter(kind.names))
        self.stated = {} if option is None else kind.stated(table, option)
        self.roles = {role: column for role, column in self.stated.items() if column is not None}
        self.ids: list[Column] = []

    def is_open(self, role: str) -> bool:
        return role not in self.roles and role not in self.stated

    def option(self, **changes: Column | None) -> str:
        """The option that states the present roles, with those changes."""
        roles: Mapping[str, Column | None] = {**self.stated, **self.roles, **changes}
        pairs = (f"{role}={NONE if column is None else column.position}" for role, column in roles.items())
        return f"{self.kind.option} {','.join(pairs)}"

    def doubt(self, cause: str, advice: str | None = None) -> None:
        if not self.stated:
            raise InputError(f"{cause}; {advice}") if advice else self.kind.unclear(self.table, cause)
        warn(f"{cause}, and was not used; {advice or f'name it with {self.kind.option}'}")

    def either(self, role: str, column: Column) -> str:
        return f"give {self.option(**{role: column})} if it is, or {self.option(**{role: None})} if not"

    def free(self) -> list[Column]:
        """The columns that have no role, and are no copy of one that has."""
        names = {column.name for column in self.roles.values() if column.name}
        taken = [*self.roles.values(), *self.ids]
        return [column for column in self.table.columns if column not in taken and column.name not in names]

    def unexplained(self) -> list[Column]:
        """The free columns of numbers whose names do not mark them as labels."""
        return [column for column in self.free() if column.numeric and not is_id_name(column.name)]

    def recognise(self, role: str) -> None:
        """Take the column that its name marks. The role's own name beats its other names."""
        if not self.is_open(role):
            return
        free = self.free()
        matches = [c for c in free if is_named(c, [role])]
        matches = matches or [c for c in free if c.numeric and is_named(c, self.kind.names[role])]
        if len(matches) > 1:
            vague = _VAGUE if role in _WEIGHTS else ["claim"] * (role == "amount")
            matches = [c for c in matches if not (is_named(c, vague) and is_numbering(c))] or matches[:1]
        if len({column.name.casefold() for column in matches}) > 1:
            self.doubt(f"{matches[0]} and {matches[1]} could each be the {role}")
            self.ids += matches
        elif matches and not (role in _WEIGHTS and self._is_id(role, self.table[matches[0].name])):
            self.roles[role] = self.table[matches[0].name]

    def _is_id(self, role: str, column: Column) -> bool:
        """Whether a column that is named as a weight holds serial or policy numbers. If it may, say so."""
        values, outcome = distinct_integers(column), self.roles.get(self.outcome)
        if not values:
            return False
        leads, numbering = outcome is not None and column.position < outcome.position, is_numbering(column)
        vague, serial = is_named(column, _VAGUE), is_serial(column)
        telling = leads or min(values) >= 100 or (serial and len(values) >= 3 + is_named(column, ["n"]))
        if (numbering and vague and telling) or (
            serial and (min(values) >= 1000 or (len(values) >= 10 and is_named(column, ["count"])))
        ):
            self.set_aside(role, column)
            return True
        if (vague and (leads or numbering or not is_named(column, ["n"]))) or (
            numbering and len(values) >= 4 and (serial or min(values) >= 10**5)
        ):
            warn(f"{column} may number the rows, but was taken as the {role}; {self.either(role, column)}")
        return False

    def set_aside(self, role: str, column: Column) -> None:
        self.ids.append(column)
        warn(
            f"{column} holds serial or policy numbers, so it is not the {role}; "
            f"if it is, give {self.option(**{role: column})}"
        )

    def set_ids_aside(self, role: str) -> None:
        """Once the outcomes are known for sure, a numbering under an unknown name is no weight."""
        is_sure = "amount" in self.roles or is_named(self.roles[self.outcome], ["claims"])
        if is_sure and self.is_open(role):
            for column in self.unexplained():
                if (
                    column.name
                    and not is_named(column, ["x", "size"])
                    and is_numbering(column)
                    and ("amount" in self.roles or column[0].value != 0)
                ):
                    self.set_aside(role, column)


def portfolio_columns(table: Table, option: str | None) -> dict[str, Column]:
    """The amount, the probability, and the policies if there is such a column."""
    cast = _Casting(table, PORTFOLIO_ROLES, option)
    in_order = dict(zip(PORTFOLIO_ROLES.names, table.columns, strict=False))
    is_bare = not any(table.names) and len(table.columns) in (2, 3) and cast.roles.items() <= in_order.items()
    if is_bare and (taken := {role: column for role, column in in_order.items() if cast.is_open(role)}):
        warn(f"the file has no header, so its columns were taken in the order {', '.join(in_order)}")
        cast.roles |= taken
        if "policies" in taken and is_serial(taken["policies"]) and len(table) >= 5:
            cast.set_aside("policies", cast.roles.pop("policies"))
    for role in PORTFOLIO_ROLES.names:
        cast.recognise(role)
    for role in ("amount", "probability"):
        if role not in cast.roles:
            raise PORTFOLIO_ROLES.unclear(table, f"no column is known to be the {role}")
    cast.set_ids_aside("policies")
    for column in cast.unexplained() if cast.is_open("policies") else ():
        if _is_whole(column, lenient=bool(cast.stated)):
            cast.doubt(f"{column} may or may not be the number of policies", cast.either("policies", column))
    return {role: cast.roles[role] for role in PORTFOLIO_ROLES.names if role in cast.roles}


def _is_whole(column: Column, lenient: bool) -> bool:
    try:
        return all(cell.value is None or cell.value == int(cell.value) for cell in column)
    except InputError:
        if not lenient:
            raise
        return True


def law_columns(table: Table, kind: Roles, option: str | None, unit: Fraction) -> dict[str, Column]:
    """The column of outcomes and that of their weights. Either may be absent, but not both."""
    cast = _Casting(table, kind, option)
    roles, outcome = cast.roles, cast.outcome
    if {"probability", "frequency"} <= set(roles):
        raise InputError(f"{kind.option} takes a probability or a frequency, not both")
    cast.recognise(outcome)
    for role in ("probability", "frequency"):
        if set(roles) <= {outcome}:
            cast.recognise(role)
    if set(roles) == {outcome}:
        cast.set_ids_aside("frequency")
    _infer(cast)
    if outcome not in roles and not (roles and cast.stated):
        raise kind.unclear(table, _no_outcomes(cast))
    if set(roles) == {outcome}:
        for column in cast.unexplained()[:3] if cast.is_open("frequency") else ():
            cast.doubt(f"{column} may or may not be the weight of each row", cast.either("frequency", column))
        if outcome not in cast.stated:
            _check_vector(cast, roles[outcome])
    elif outcome not in cast.stated and cast.stated:
        _check_places(cast, unit)
    return roles


def _infer(cast: _Casting) -> None:
    """Where names say too little: the one column that sums to 1 is the probability, and the one left the outcome."""
    roles, outcome, others = cast.roles, cast.outcome, cast.unexplained()
    named = set(roles)
    if not others and not roles and len(cast.table.columns) == 1:
        others = cast.free()
    if named <= {outcome} and cast.is_open("probability") and "frequency" not in cast.stated:
        shares = [column for column in others if abs(total_of(column) - 1) <= Fraction(1, 50)]
        if len(shares) == 1 and (roles or len(others) == 2):
            roles["probability"] = shares[0]
            others.remove(shares[0])
    if cast.is_open(outcome) and len(others) == 1:
        roles[outcome] = others.pop()
    if set(roles) != named and len(cast.table.columns) > 1:
        warn("taking " + " and ".join(f"{column} as the {role}" for role, column in sorted(roles.items())))


def _check_vector(cast: _Casting, column: Column) -> None:
    """A lone column that sums to 1 is probably a vector of probabilities, such as actuar's `discretize` gives."""
    values = [cell.value for cell in column]
    if len(values) < 2 or not all(value is not None and 0 <= value <= 1 for value in values):
        return
    total, is_whole = total_of(column), all(value in (0, 1) for value in values)
    if not Fraction(9, 10) <= total <= Fraction(51, 50) or (is_whole and column.name):
        return
    places = "0, step, 2 step, ..." if cast.outcome == "amount" else "0, 1, 2, ..."
    message = (
        f"{column} sums to {'1' if total == 1 else 'about 1'}, so it may be probabilities or observations; give "
        f"{cast.kind.option} probability={column.position}{' --normalize' * (total != 1)} for probabilities at "
        f"{places}, or {cast.option()} for observations"
    )
    is_unnamed = is_named(column, _PLACEHOLDERS) or not is_named(column, cast.kind.names[cast.outcome])
    if is_unnamed and abs(total - 1) <= Fraction(1, 50) and not cast.stated:
        raise InputError(message)
    warn(f"{message}, as they were read")


def _check_places(cast: _Casting, unit: Fraction) -> None:
    """Only the weights were named. With no outcomes they lie at 0, step, ...; say so where another reading is near."""
    outcome, column = cast.outcome, cast.roles.get(cast.outcome)
    if column is not None and not (unit > 1 and is_serial(column) and column[0].value in (0, 1)):
        return
    cast.roles.pop(outcome, None)
    names = cast.table.row_names
    is_index = names is not None and (not names.numeric or (is_serial(names) and names[0].value in (0, 1)))
    for other in (
        [column] if column else [*cast.unexplained()[:3], *([names] if names and not is_index else [])]
    ):
        warn(
            f"the rows were taken to lie at 0, step, 2 step, ..., but {other} may be the {outcome}; "
            f"{cast.either(outcome, other)}"
        )


def _no_outcomes(cast: _Casting) -> str:
    cause, column = f"no column is known to be the {cast.outcome}", cast.roles.get("probability")
    if column is not None and not cast.unexplained():
        cause += f"; {cast.option()} alone starts them at 0"
        cause += f", and {cast.outcome}=0 takes them from the row names" if cast.table.row_names else ""
    return cause
