"""The entry point: finds the command, and turns each way of failing into a message and an exit code."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from ..exact.exceptions import InputError
from .help import HelpContext
from .output import tolerate_any_encoding
from .repeats import warn_of_repeats

# Each is `command` in commands/NAME.py, imported only when it runs.
COMMANDS = {
    "verify": "Prove or refute the papers' statements.",
    "check": "Prove or refute a claim of your own.",
    "replay": "Check a certificate of a proof.",
    "compute": "Compute a distribution, its risk measures or its moments.",
    "ruin": "Bound the probability of ultimate ruin.",
    "errors": "Measure the digits that floating point keeps.",
    "audit": "Score the result of another tool.",
}

BAD_INPUT = 2
INTERRUPTED = 130  # 128 + SIGINT and 128 + SIGPIPE, as a shell reports them
PIPE_CLOSED = 141

_SHOW_CURSOR = "\x1b[?25h"  # a spinner hides it


class _LazyGroup(click.Group):
    context_class = HelpContext

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"unknown command {cmd_name!r}. Choose from {', '.join(COMMANDS)}.")
        command: click.Command = import_module(f".commands.{cmd_name}", __package__).command
        command.context_class = HelpContext
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None:
            warn_of_repeats(command, ctx, arguments)
        return name, command, arguments

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        try:
            click.echo(f"truetail {metadata.version('truetail')}")
        except metadata.PackageNotFoundError:
            click.echo("truetail (a source tree, not installed)")
        context.exit()


def _hyphenated(word: str) -> str:
    """The library's spellings, such as stop_loss and x_column, serve for choices and options too."""
    return word.replace("_", "-")


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "token_normalize_func": _hyphenated},
)
@click.option("--version", is_flag=True, expose_value=False, callback=_show_version, help="Show the version.")
def group() -> None:
    """Proofs, exact values and error analysis for the recursions of risk theory.

    \b
    Examples:
      truetail verify dws.thm1
      truetail compute --count "poisson(5)" --severity 1:0.5,2:0.5 --points 10
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    tolerate_any_encoding()
    try:
        code = _dispatch(arguments)
        sys.stdout.flush()
    except click.UsageError as error:
        hint = f"\nSee '{error.ctx.command_path} --help'." if error.ctx else ""
        return _fail(error.format_message() + hint)
    except InputError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("out of memory; ask for fewer points or digits")
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except SystemError as error:
        if isinstance(error.__cause__, KeyboardInterrupt):  # as Ctrl-C may come out of compiled code
            return INTERRUPTED
        raise
    except BrokenPipeError:
        _discard_output()
        return PIPE_CLOSED
    except OSError as error:
        if error.filename is None:  # standard output, on a full disk say
            _discard_output()
        return _fail(str(error))
    return code


def _dispatch(arguments: Sequence[str]) -> int:
    try:
        with group.make_context("truetail", list(arguments) or ["--help"]) as context:
            group.invoke(context)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    return 0


def _fail(message: str) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return BAD_INPUT


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, which would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _stop_if_interrupted(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python would print a Ctrl-C that lands in a callback of the compiler, and carry on."""
    if issubclass(unraisable.exc_type, KeyboardInterrupt):
        if sys.stderr.isatty():
            print(_SHOW_CURSOR, file=sys.stderr, flush=True)
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(unraisable)


def main() -> NoReturn:
    """The ``truetail`` command."""
    sys.unraisablehook = _stop_if_interrupted
    gc.set_threshold(200_000)  # the rows of a long table are many, and hold no cycle to look for
    sys.exit(run(sys.argv[1:]))
