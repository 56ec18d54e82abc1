"""Keeps credentials out of what is stored."""

from typing import Final

from mypy_extensions import i64

from gateway.fix.envelope import with_checksum
from gateway.fix.fields import Fields
from gateway.fix.message import Message

_PASSWORDS: Final = (554, 925)
_SECRET_DATA: Final = (90, 91, 95, 96, 1401, 1402, 1403, 1404)  # with their lengths; 4.2 clients put passwords in 96
_IS_SECRET: Final = bytes([tag in _PASSWORDS or tag in _SECRET_DATA for tag in range(1405)])


def without_secrets(message: Message) -> bytes:
    """The message as received, or if it held a secret, a valid message with stars or nothing in its place."""
    for index in range(message.count):
        if _is_secret(message.tag_at(index)):
            return _masked(message)
    return message.raw


def _is_secret(tag: i64) -> bool:
    return 0 <= tag < len(_IS_SECRET) and _IS_SECRET[tag] != 0


def _masked(message: Message) -> bytes:
    fields = Fields()
    for index in range(2, message.count - 1):
        tag = message.tag_at(index)
        if not _is_secret(tag):
            fields.extend(message.raw[message.end_at(index - 1) + 1 : message.end_at(index) + 1])
        elif tag in _PASSWORDS:
            fields.value(tag, b"***")
    body = fields.take()
    return with_checksum(b"8=%b\x019=%d\x01%b" % (message.value_at(0), len(body), body))
