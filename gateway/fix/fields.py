"""Builds the fields of an outgoing message."""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from gateway.fix.message import ABSENT, Message

_SOH: Final = 1
_DIGITS: Final = [b"%d" % number for number in range(1000)]
_PADDED: Final = [b"%03d" % number for number in range(1000)]
_OPENINGS: Final = [b"%d=" % tag for tag in range(1000)]


@final
class Fields:
    """A reusable buffer: add fields, then `take` them. FIX has no empty values, so an empty one adds nothing."""

    def __init__(self) -> None:
        self._out = BytesWriter()

    def take(self) -> bytes:
        fields = self._out.getvalue()
        self._out.truncate(0)
        return fields

    def extend(self, fields: bytes) -> None:
        self._out.write(fields)

    def value(self, tag: i64, value: bytes) -> None:
        if len(value):
            out = self._open(tag)
            out.write(value)
            out.append(_SOH)

    def text(self, tag: i64, text: str) -> None:
        """An identifier that came from a FIX field, and so is Latin-1 without separators."""
        self.value(tag, text.encode("latin-1"))

    def prose(self, tag: i64, text: str) -> None:
        """Free text, which may quote anything."""
        self.value(tag, text.replace("\x01", "|").encode("latin-1", "replace"))

    def char(self, tag: i64, char: i64) -> None:
        out = self._open(tag)
        out.append(u8(char))
        out.append(_SOH)

    def number(self, tag: i64, number: i64) -> None:
        out = self._open(tag)
        write_digits(out, _write_sign(out, number))
        out.append(_SOH)

    def decimal(self, tag: i64, whole: i64, millionths: i64) -> None:
        """The number whole + millionths / 10^6, with two to six decimals. The parts must not differ in sign."""
        out = self._open(tag)
        if whole < 0 or millionths < 0:
            out.append(ord("-"))
            whole, millionths = -whole, -millionths
        write_digits(out, whole)
        out.append(ord("."))
        written: i64 = 0
        while millionths or written < 2:
            out.append(u8(ord("0") + millionths // 100_000))
            millionths = millionths % 100_000 * 10
            written += 1
        out.append(_SOH)

    def copy(self, message: Message, tag: i64) -> None:
        """The field as it was received, if it was."""
        index = message.find(tag)
        if index != ABSENT:
            self.value(tag, message.value_at(index))

    def copy_all(self, message: Message, wanted: bytes) -> None:
        """The first field of each tag that `wanted` is not 0 at. Neighbours are copied in one piece."""
        start: i64 = 0
        end: i64 = 0
        for index in range(1, message.count):
            tag = message.tag_at(index)
            if 0 <= tag < len(wanted) and wanted[tag] and message.find(tag) == index:
                opens = message.end_at(index - 1) + 1
                if opens != end:
                    self._out.write(message.raw[start:end])
                    start = opens
                end = message.end_at(index) + 1
        self._out.write(message.raw[start:end])

    def _open(self, tag: i64) -> BytesWriter:
        out = self._out
        if 0 <= tag < 1000:
            out.write(_OPENINGS[tag])
        else:
            write_digits(out, tag)
            out.append(ord("="))
        return out


def write_digits(out: BytesWriter, number: i64) -> None:
    if number < 1000:
        out.write(_DIGITS[number])
    else:
        write_digits(out, number // 1000)
        out.write(_PADDED[number % 1000])


def _write_sign(out: BytesWriter, number: i64) -> i64:
    if number < 0:
        out.append(ord("-"))
        return -number
    return number
