"""What to change on the command line when a request is too large."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import click

from ...exact import InputError
from ...exact.models.refusals import Remedy, TooLarge
from ...exact.scalars import amount_text
from .syntax import Call, parse


def _uniform(text: str) -> list[Fraction] | None:
    """The ends, if the text names a uniform law. Its step is part of it, so it cannot be moved to another."""
    try:
        tree = parse(text)
    except InputError:  # the name of a file
        return None
    if not isinstance(tree, Call) or tree.name.lower() != "uniform":
        return None
    arguments = dict(zip(("lo", "hi"), tree.positional, strict=False)) | dict(tree.named)
    return [Fraction(end) for name in ("lo", "hi") if isinstance(end := arguments.get(name), int | Fraction)]


def _changes(remedy: Remedy, command: str, given: dict[str, str | None]) -> list[str]:
    if command == "audit":
        return [f"keep only the rows within the first {max(remedy.fitting - 1, 1):,} lattice points"]
    points = f" --points {remedy.points}" if remedy.points else ""
    if (severity := given["severity"]) is None:
        drop = " and leave --step out" * (given["step"] is not None)
        return (
            remedy.rounding(f" in the file{drop}{points and f', and give{points}'}") + remedy.fewer_points()
        )
    if (step := remedy.step) is None:
        return remedy.fewer_points()
    law = " --discretize unbiased" if command != "ruin" and given["discretize"] in (None, "round") else ""
    if ends := _uniform(severity):
        low, high = (math.floor(end / step + Fraction(1, 2)) * step for end in ends)
        if high - low < 4 * step:
            return remedy.fewer_points()
        law = f' --severity "uniform({amount_text(low)},{amount_text(high)})"'
    return remedy.larger_step(f"give --step {amount_text(step)}{law}{points}")


@contextmanager
def advising() -> Iterator[None]:
    """Reword the library's refusal of a large request in the options of the running command."""
    try:
        yield
    except TooLarge as error:
        context = click.get_current_context()
        given = {name: context.params.get(name) for name in ("severity", "step", "discretize")}
        changes = _changes(error.remedy, context.command.name or "", given)
        raise InputError(error.remedy.message(*changes)) from None
