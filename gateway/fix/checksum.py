"""The byte sum behind CheckSum (10)."""

from typing import Final

from librt.strings import read_i64_le
from mypy_extensions import i64

_EVEN_BYTES: Final = 0x00FF00FF00FF00FF


def byte_sum(data: bytes, end: i64) -> i64:
    """The sum of data[:end], modulo 256. Takes eight bytes a step, in four 16-bit lanes that drop their carries."""
    lanes: i64 = 0
    at: i64 = 0
    while at + 8 <= end:
        word = read_i64_le(data, at)
        lanes = (lanes + (word & _EVEN_BYTES) + (word >> 8 & _EVEN_BYTES)) & _EVEN_BYTES
        at += 8
    total = lanes + (lanes >> 16) + (lanes >> 32) + (lanes >> 48)
    while at < end:
        total += data[at]
        at += 1
    return total & 255
