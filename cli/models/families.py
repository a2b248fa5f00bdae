"""From a model string to a count or a severity, through the library's registries."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from ...exact import InputError
from ...exact.counts import COUNTS, Count, CountTable
from ...exact.scalars import brief
from ...exact.severities import SEVERITIES, BaseSeverity
from ...exact.severities.default_step import fitting_step
from .masses import count_table, severity_table
from .syntax import Call, Node, Table, parse

Law = TypeVar("Law")


def _is_written(parameter: inspect.Parameter) -> bool:
    """Whether this argument is a parameter of the law. The step has an option of its own."""
    return parameter.name == "location" or (parameter.default is parameter.empty and parameter.name != "step")


@dataclass(frozen=True)
class Families(Generic[Law]):
    """The laws of one kind. A call or a table among a law's arguments is a law of the same kind."""

    noun: str
    constructors: Mapping[str, Callable[..., Law]]
    from_table: Callable[..., Law] | None

    def read(self, text: str, **settings: object) -> Law:
        """The law that a model string names. `settings` are the options that go with it, such as the step.

        >>> SEVERITY.read("uniform(1, hi=2)") == SEVERITY.read("1:0.5,2:1/2")
        True
        """
        tree = parse(text)
        if not isinstance(tree, Call | Table):
            raise InputError(f"{brief(text)} is not a {self.noun}; write {self.choices()}")
        return self._law(tree, {name: value for name, value in settings.items() if value is not None})

    def choices(self) -> str:
        """Every way to write such a law, for help and messages."""
        forms = [self._usage(name) for name in self.constructors]
        return ", ".join(forms) + (", or a table such as 1:0.8,2:1/5" if self.from_table else "")

    def _usage(self, name: str) -> str:
        parameters = inspect.signature(self.constructors[name]).parameters.values()
        return f"{name}({', '.join(p.name for p in parameters if _is_written(p))})"

    def _law(self, tree: Call | Table, settings: Mapping[str, object]) -> Law:
        if isinstance(tree, Table):
            if self.from_table is None:
                raise InputError(f"a table is not a {self.noun}; write {self.choices()}")
            return self.from_table(tree.entries, **settings)
        name = tree.name.lower().replace("-", "_")
        if name not in self.constructors:
            close = get_close_matches(name, self.constructors, n=1)
            hint = f"did you mean {self._usage(close[0])}?" if close else f"write {self.choices()}"
            raise InputError(f"unknown {self.noun} {brief(tree.name)}; {hint}")
        inherited = {key: value for key, value in settings.items() if key == "normalize"}  # by inner tables
        named = {key: self._argument(value, inherited) for key, value in tree.named.items()}
        named |= self._settings(name, tree, {key: settings[key] for key in settings if key not in inherited})
        self._check_arguments(name, tree.positional, named)
        positional = [self._argument(item, inherited) for item in tree.positional]
        parameters = inspect.signature(self.constructors[name]).parameters
        if "discretize" in parameters and "step" not in named:
            claims: Any = self.constructors[name](*positional, **named, step=1)
            raise InputError(
                f"{self._usage(name)} is continuous; give the lattice with --step, such as "
                f"--step {fitting_step(claims.claim_cdf)}"
            )
        return self.constructors[name](*positional, **named)

    def _settings(self, name: str, call: Call, settings: Mapping[str, object]) -> Mapping[str, object]:
        parameters = inspect.signature(self.constructors[name]).parameters
        written = {*list(parameters)[: len(call.positional)], *call.named}
        for key in settings:
            if key in written:
                raise InputError(f"{key} stands both in {name}(...) and as --{key}; give it once")
            if key not in parameters:
                raise InputError(f"--{key} does not apply to {self._usage(name)}, which is discrete already")
        return settings

    def _check_arguments(self, name: str, positional: Sequence[object], named: Mapping[str, object]) -> None:
        signature = inspect.signature(self.constructors[name])
        for key in named:
            if key not in signature.parameters:
                raise InputError(f"{self._usage(name)} has no argument {brief(key)}")
        try:
            signature.bind(*positional, **named)
        except TypeError as error:
            raise InputError(f"{self._usage(name)}: {error}") from None

    def _argument(self, tree: Node, settings: Mapping[str, object]) -> object:
        if isinstance(tree, list):
            return [self._argument(item, settings) for item in tree]
        return self._law(tree, settings) if isinstance(tree, Call | Table) else tree


def _as_table(table: object) -> Count:
    """``table(0:0.2,1:0.8)``, whose argument has become a count already."""
    if not isinstance(table, CountTable):
        raise InputError("table takes numbers of claims with their probabilities, as in table(0:0.2,1:0.8)")
    return table


COUNT = Families[Count]("count", {**COUNTS, "table": _as_table}, count_table)
SEVERITY = Families[BaseSeverity]("severity", SEVERITIES, severity_table)
