"""`fixpit scenario`"""

import contextlib
import os
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from gateway.errors import UserError
from gateway.testing.junit import Case, Verdict, write_junit
from gateway.text import printable

scenario = typer.Typer(no_args_is_help=True, help="Play scenarios: YAML files of orders and what must come of them.")

Paths = Annotated[list[Path] | None, typer.Argument(help="Files or folders.", show_default="the bundled scenarios")]

_RUNNING = "Against a running exchange"
_COLOURS = {Verdict.PASSED: "green", Verdict.FAILED: "red", Verdict.SKIPPED: "yellow"}


@scenario.command()
def run(
    paths: Paths = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the results as JUnit XML.")] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A configuration for the private exchange.")
    ] = None,
    host: Annotated[str | None, typer.Option(show_default="127.0.0.1", rich_help_panel=_RUNNING)] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, show_default="9878", rich_help_panel=_RUNNING)] = None,
    http_port: Annotated[
        int | None, typer.Option(min=1, max=65535, show_default="9880", rich_help_panel=_RUNNING)
    ] = None,
    allow_close: Annotated[
        bool, typer.Option("--allow-close", help="Play scenarios that close a venue.", rich_help_panel=_RUNNING)
    ] = False,
    tls_ca: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Speak FIX over TLS, trusting this certificate.")
    ] = None,
) -> None:
    """Play scenarios over FIX, against a private exchange unless --host, --port or --http-port names a running one."""
    from gateway.testing.api import Api
    from gateway.testing.connection import tls_context
    from gateway.testing.private_server import PrivateServer
    from gateway.testing.scenarios.loader import find_files, load_scenarios
    from gateway.testing.scenarios.runner import play
    from gateway.testing.scenarios.target import Target

    scenarios = load_scenarios(find_files(paths or []))
    tls = tls_context(tls_ca) if tls_ca else None
    with contextlib.ExitStack() as stack:
        if not (host or port or http_port):
            server = stack.enter_context(PrivateServer("--manual-clock", *([f"--config={config}"] if config else [])))
            target = Target(server.host, server.port, server.api, private=True)
        elif config:
            raise UserError("--config is for a private exchange; a running one has its own")
        elif bool(port) != bool(http_port) and (port or 9878, http_port or 9880) != (9878, 9880):
            raise UserError("give both --port and --http-port, so that orders and market changes reach one exchange")
        else:
            api = Api(host or "127.0.0.1", http_port or 9880, os.environ.get("FIXPIT_HTTP_TOKEN"))
            target = Target(api.host, port or 9878, api, private=False, may_close=allow_close)
        target.password, target.tls = os.environ.get("FIXPIT_PASSWORD"), tls
        target.now()  # fails at once if nothing answers
        cases = [_shown(play(each, target), each.title) for each in scenarios]
    counts = Counter(case.verdict for case in cases)
    typer.echo("\n" + ", ".join(f"{counts[verdict]} {verdict.value}" for verdict in Verdict if counts[verdict]))
    if junit:
        write_junit(junit, "fixpit scenarios", cases)
    if counts[Verdict.FAILED]:
        raise typer.Exit(1)


@scenario.command("list")
def list_scenarios(paths: Paths = None) -> None:
    """Check scenario files for mistakes, and list them without playing them."""
    from gateway.testing.scenarios.loader import find_files, load_scenarios

    for each in load_scenarios(find_files(paths or [])):
        typer.echo(printable(f"{each.path}: {each.title}"))


def _shown(case: Case, title: str) -> Case:
    typer.echo(typer.style(f"{case.verdict.name:<8}", fg=_COLOURS[case.verdict]) + printable(title))
    for line in filter(None, case.detail.split("\n")):
        typer.echo(f"{'':<8}{printable(line)}")
    return case
