"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.errors import UserError
from gateway.fix.dictionary.tables import venues

DEFAULT_DATA_DIR = Path("fixpit-data")


def read_venue(name: str) -> str:
    if name.upper() not in venues():
        raise UserError(f"--venue must be one of {', '.join(venues())}, not {name[:60]!r}")
    return name.upper()


# Of the commands that read a journal
DataDir = Annotated[Path, typer.Option(metavar="DIR", help="The exchange's data folder. The exchange may be running.")]
Sender = Annotated[str | None, typer.Option(metavar="ID", help="Only this SenderCompID.")]
Venue = Annotated[str | None, typer.Option(parser=read_venue, help="Only this venue, such as BYXX.")]

# Of those that listen for FIX
Host = Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")]
Port = Annotated[
    int | None,
    typer.Option(min=0, max=65535, metavar="N", help="The FIX port; 0 picks a free one.", show_default="9878"),
]
RemoteWildcards = Annotated[
    bool, typer.Option("--allow-remote-wildcards", help="Admit senders that no session names, even beyond loopback.")
]
