"""Reads a LOBSTER message file, a row at a time: time, type, order id, size, price x 10,000, direction."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gateway.errors import UserError
from gateway.text import printable
from gateway.text_files import encoding_of

ADD, REDUCE, DELETE, EXECUTE, HIDDEN_EXECUTION = range(1, 6)

_LAST_TYPE = 7  # 6 is an auction's cross and 7 a halt; neither is order entry
_COLUMNS = ("time", "type", "order id", "size", "price", "direction")
_LONGEST_LINE = 4096
_MOST_TITLE_LINES = 10
_PADDING = " \t\r\n\"'\x1a\xa0\ufeff"
_NUMBER_CELL = re.compile(r"""[\t;|,][ "']*-?\d[\d.]*[ "']*(?=[\t;|,]|$)""")
_COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?,;\t])")  # but not a spreadsheet's #VALUE!
_TIME = re.compile(r"(\d{1,10})(?:[.,](\d*))?", re.ASCII)
_WHOLE = re.compile(r"([-+]?\d{1,19})(?:\.0)?", re.ASCII)


class Row(NamedTuple):
    time: int  # nanoseconds
    type: int
    order_id: int
    size: int
    price: int
    side: int  # of the resting order


def read_rows(path: Path) -> Iterator[Row]:
    """Titles and a heading above the first row are passed over, as are empty rows, comments and further columns."""
    separator, titles = "", 0
    for number, line in enumerate(_lines(path), 1):
        if not line.strip(_PADDING + ",;|") or _COMMENT.match(line):
            continue
        if not separator and len(_NUMBER_CELL.findall(line)) < 3 and titles < _MOST_TITLE_LINES:
            titles += 1
            continue
        separator = separator or next((mark for mark in "\t;|," if line.count(mark) >= 5), ",")
        try:
            row = _read_row(line, separator)
        except ValueError as error:
            raise UserError(f"{path}, line {number}: {printable(str(error))}") from None
        if row.type <= HIDDEN_EXECUTION:
            yield row


def _lines(path: Path) -> Iterator[str]:
    try:
        if path.exists() and not path.is_file():
            raise UserError(f"{path}: this must be an ordinary file, since it is read twice")
        with path.open("rb") as raw:
            encoding = encoding_of(raw.read(4))
        with path.open(encoding=encoding, errors="replace") as file:
            yield from iter(lambda: file.readline(_LONGEST_LINE), "")
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from None


def _read_row(line: str, separator: str) -> Row:
    if len(line) == _LONGEST_LINE:
        raise ValueError(f"the line is over the limit of {_LONGEST_LINE} characters")
    cells = [cell.strip(_PADDING) for cell in line.strip(_PADDING + separator).split(separator)]
    if len(cells) < len(_COLUMNS):
        raise ValueError(f"expected {len(_COLUMNS)} columns ({', '.join(_COLUMNS)}), but found {len(cells)}")
    time = _TIME.fullmatch(cells[0])
    if time is None:
        raise ValueError(f"the time must be in seconds after midnight, not '{cells[0][:40]}'")
    row = Row(int(time[1] + (time[2] or "").ljust(9, "0")[:9]), *map(_read_whole, cells[1:6], _COLUMNS[1:]))
    if not ADD <= row.type <= _LAST_TYPE:
        raise ValueError(f"the type must be from 1 to {_LAST_TYPE}, not {row.type}; is this the message file?")
    if row.type <= HIDDEN_EXECUTION and row.side not in (1, -1):
        raise ValueError(f"the direction must be 1 or -1, not {row.side}")
    if row.type <= HIDDEN_EXECUTION and (row.size <= 0 or row.price <= 0):
        raise ValueError("the size and the price must be above zero")
    return row


def _read_whole(cell: str, column: str) -> int:
    found = _WHOLE.fullmatch(cell.replace("\N{MINUS SIGN}", "-"))
    if found is None or (column == "price" and "." in cell[:6]):  # 10.0 would be dollars
        unit = " of ten-thousandths of a dollar" * (column == "price")
        raise ValueError(f"the {column} must be a whole number{unit}, not '{cell[:40]}'")
    return int(found[1])
