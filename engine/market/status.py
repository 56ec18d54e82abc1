"""An instrument's regulatory status, which every venue obeys."""

from dataclasses import dataclass
from typing import final

from engine.prices import NO_PRICE


@final
@dataclass(frozen=True)
class Status:
    halted: bool = False
    lower_band: int = NO_PRICE
    upper_band: int = NO_PRICE
    short_sale_restricted: bool = False
