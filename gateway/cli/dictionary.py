"""`fixpit dictionary`: a venue's dictionary as QuickFIX XML."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import read_venue
from gateway.cli.outputs import write_output
from gateway.errors import UserError
from gateway.fix.dictionary.definitions import load_dictionary
from gateway.fix.dictionary.quickfix_xml import application_xml, transport_xml
from gateway.fix.versions import FIXT11
from gateway.testing.wire import fix_version


def dictionary(
    fix: Annotated[str, typer.Option(metavar="VERSION", help="4.2, 4.4 or 5.0 (SP2, over FIXT.1.1).")] = "4.4",
    venue: Annotated[str, typer.Option(parser=read_venue, help="BYXX, BATS, MIAX or EDGX.")] = "BYXX",
    transport: Annotated[
        bool, typer.Option("--transport", help="With --fix 5.0: write the FIXT.1.1 transport dictionary.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file, not to standard output.")
    ] = None,
) -> None:
    """Write a venue's data dictionary as QuickFIX XML."""
    version = fix_version(fix)
    if transport and version != FIXT11:
        raise UserError(f"--transport needs --fix 5.0; {version} has one dictionary for everything")
    write_xml = transport_xml if transport else application_xml
    xml = write_xml(load_dictionary(version, venue))
    if output:
        write_output(output, xml)
    else:
        sys.stdout.write(xml)
    if version == FIXT11 and not transport:
        print("This is the AppDataDictionary. Add --transport for the TransportDataDictionary.", file=sys.stderr)
