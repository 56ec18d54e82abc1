"""Data fields may hold any byte, the separator too, so the field before each gives its length."""

from typing import Final

_LENGTH_BEFORE_DATA: Final = (90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621, 1184, 1401, 1403)

DATA_TAGS: Final = {93: 89} | {length: length + 1 for length in _LENGTH_BEFORE_DATA}  # length tag: data tag
