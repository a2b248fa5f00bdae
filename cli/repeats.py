"""Options that take one value, and were given several."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import click

from .output import warn


def warn_of_repeats(command: click.Command, parent: click.Context, arguments: Sequence[str]) -> None:
    """click keeps the last value of such an option, and says nothing."""
    with suppress(click.UsageError):  # the command's own parsing reports it
        context = command.context_class(command, parent=parent)
        values, _, order = command.make_parser(context).parse_args(list(arguments))
        for option, times in Counter(order).items():
            if (
                times > 1
                and isinstance(option, click.Option)
                and not (option.multiple or option.is_flag or option.count)
            ):
                warn(
                    f"{option.opts[0]} was given {times} times, and only the last counts: {values[option.name or '']}"
                )
