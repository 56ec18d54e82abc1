"""`fixpit serve`"""

import os
from pathlib import Path
from typing import Annotated

import typer


def serve(
    config: Annotated[Path | None, typer.Option(metavar="FILE", help="A TOML configuration.")] = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="The FIX port.", show_default="9878")] = None,
    http_port: Annotated[int | None, typer.Option(min=0, max=65535, help="The HTTP port.", show_default="9880")] = None,
    data_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the journal is kept.", show_default="./fixpit-data")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Delete the journal there and start empty.")] = False,
    manual_clock: Annotated[
        bool, typer.Option("--manual-clock", help="Market time moves only when told to over HTTP.")
    ] = False,
    demo: Annotated[bool, typer.Option("--demo", help="Run a lively market on all four venues.")] = False,
    shard: Annotated[
        str | None, typer.Option(metavar="I/N", help="Trade only the Ith of N shares of the symbols.")
    ] = None,
    allow_remote_wildcards: Annotated[
        bool, typer.Option("--allow-remote-wildcards", help="Admit unnamed senders even beyond loopback.")
    ] = False,
) -> None:
    """Run the exchange. Flags outrank the configuration file."""
    from gateway.cli.running import run_exchange
    from gateway.config.loader import Overrides, load_config
    from gateway.config.shard import read_shard

    overrides: Overrides = {
        "fix": {"host": host, "port": port, "allow_remote_wildcards": allow_remote_wildcards or None},
        "http": {"port": http_port, "token": os.environ.get("FIXPIT_HTTP_TOKEN") or None},
        "journal": {"directory": data_dir},
        "shard": {} if shard is None else read_shard(shard),
        "clock": {"mode": "manual" if manual_clock else None},
        "counterparties": {"demo": demo or None},
    }
    run_exchange(load_config(config, overrides), fresh)
