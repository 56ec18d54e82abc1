"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_DATA_DIR = Path("fixpit-data")

DataDir = Annotated[Path, typer.Option(metavar="DIR", help="The exchange's data folder. It may be running.")]
Sender = Annotated[str | None, typer.Option(help="Only this SenderCompID.")]
Venue = Annotated[str | None, typer.Option(parser=str.upper, metavar="TEXT", help="Only this venue, such as BYXX.")]
