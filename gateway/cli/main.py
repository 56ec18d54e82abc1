"""The `fixpit` command. Each subcommand lives in the module of its name, which is imported only when it runs."""

import importlib
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from gateway.build import describe_build
from gateway.errors import UserError

COMMANDS = ("serve", "send", "scenario", "explain", "certify", "load", "journal", "report", "dictionary")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(describe_build())
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and the build.")
    ] = False,
) -> None:
    """A US equities and options exchange on your own machine, reached over FIX."""


def build_cli(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in names:
        command = getattr(importlib.import_module(f"gateway.cli.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main() -> None:
    asked = [name for name in COMMANDS if name in sys.argv[1:2]]
    try:
        build_cli(asked or COMMANDS)(prog_name="fixpit")
    except UserError as error:
        print(f"fixpit: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
