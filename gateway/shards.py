"""Which of several exchange processes owns a symbol. Stored books depend on the answer, so it must never change."""

import hashlib
import re
from typing import Final

_OSI: Final = re.compile(r"(.+?) *\d{6}[CP]\d{8}", re.ASCII)


def shard_of(symbol: str, shards: int) -> int:
    """From 1 to `shards`. An option's OSI name goes with its root, and so with its stock."""
    series = _OSI.fullmatch(symbol)
    underlying = symbol if series is None else series[1]
    return int.from_bytes(hashlib.sha256(underlying.encode()).digest()[:8], "big") % shards + 1
