"""What an order's reports repeat from the message that entered it. It is rendered once and kept with the order.

A memo is a byte of flags, two for the length of the reversed routing fields, those fields, and then the body fields.
"""

from typing import Final

from librt.strings import BytesWriter, read_u16_le, write_u16_le
from mypy_extensions import i64, u16

from engine.order import Order
from engine.reasons import Cause, Refusal
from gateway.fix.fields import Fields
from gateway.fix.message import Message
from gateway.fix.routing import reverse_route

MAX_MEMO: Final = 4096
FIRST_VENUE_TAG: Final = 5000

_VENUE_TAGS: Final = 1
_HEAD: Final = 3

_out: Final = BytesWriter()


def make_memo(message: Message, echo: bytes, replaces: Order | None = None) -> bytes:
    route = reverse_route(message)
    if len(route) + len(echo) > MAX_MEMO:
        raise Refusal(Cause.OTHER, f"the fields that reports repeat are over the limit of {MAX_MEMO} bytes")
    _out.truncate(0)
    tagged = has_venue_tag(message) or (replaces is not None and carried_venue_tag(replaces.memo))
    _out.append(_VENUE_TAGS if tagged else 0)
    write_u16_le(_out, u16(len(route)))
    _out.write(route)
    _out.write(echo)
    return _out.getvalue()


def has_venue_tag(message: Message) -> bool:
    return message.highest_tag >= FIRST_VENUE_TAG


def carried_venue_tag(memo: bytes) -> bool:
    return memo[0] & _VENUE_TAGS != 0


def route_of(memo: bytes) -> bytes:
    size = i64(read_u16_le(memo, 1))
    return memo[_HEAD : _HEAD + size] if size else b""


def echo_of(memo: bytes) -> bytes:
    return memo[_echo_start(memo) :]


def write_echo(fields: Fields, memo: bytes) -> None:
    fields.extend_from(memo, _echo_start(memo))


def _echo_start(memo: bytes) -> i64:
    return _HEAD + i64(read_u16_le(memo, 1))
