"""Puts the standard header and trailer around a message's fields."""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64

from gateway.fix.checksum import byte_sum
from gateway.fix.fields import write_digits

_SOH: Final = 1


@final
class Envelope:
    def __init__(self, version: str, sender: str, target: str) -> None:
        self._opening = f"8={version}\x019=".encode("latin-1")
        self._parties = f"\x0149={sender}\x0156={target}\x0152=".encode("latin-1")
        self._fixed_size: i64 = len(b"35=\x0134=\x01") + len(self._parties)
        self._out = BytesWriter()

    def seal(self, msg_type: bytes, seq: i64, sending_time: bytes, header: bytes, body: bytes) -> bytes:
        """`header` holds any further header fields. They follow SendingTime, which resending relies on."""
        out = self._out
        out.truncate(0)
        out.write(self._opening)
        varying = len(msg_type) + len(sending_time) + len(header) + len(body)
        write_digits(out, self._fixed_size + _width(seq) + varying)
        out.write(b"\x0135=")
        out.write(msg_type)
        out.write(b"\x0134=")
        write_digits(out, seq)
        out.write(self._parties)
        out.write(sending_time)
        out.append(_SOH)
        out.write(header)
        out.write(body)
        return with_checksum(out.getvalue())


def with_checksum(message: bytes) -> bytes:
    return message + _TRAILERS[byte_sum(message, len(message))]


def _width(number: i64) -> i64:
    width: i64 = 1
    while number >= 10:
        number //= 10
        width += 1
    return width


_TRAILERS: Final = [b"10=%03d\x01" % checksum for checksum in range(256)]
