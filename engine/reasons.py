"""Why an order was refused, cancelled, repriced or passed over."""

from enum import Enum
from typing import final


class Cause(Enum):
    """The values are Cboe's reason letters."""

    ADMIN = "A"
    CAPACITY = "C"
    DUPLICATE_ID = "D"
    HALTED = "H"
    TOO_LATE = "J"
    RATE_LIMIT = "K"
    WOULD_LOCK = "L"
    TOO_LARGE = "M"
    NO_LIQUIDITY = "N"
    UNKNOWN_ID = "O"
    SHORT_SALE = "S"
    TRADE_THROUGH = "T"
    USER = "U"
    SELF_TRADE = "V"
    WOULD_REMOVE = "W"
    EXPIRED = "X"
    SYMBOL = "Y"
    OTHER = "Z"
    PRICE_BAND = "u"


@final
class Reason:
    def __init__(self, cause: Cause, text: str, rule: str = "") -> None:
        self.cause = cause
        self.text = text
        self.rule = rule  # such as "Rule 11.9(c)(5)"
        self.letter: str = cause.value
        self.line = f"{self.letter}: {self}"  # as Cboe words it in a report

    def __str__(self) -> str:
        return f"{self.text} ({self.rule})" if self.rule else self.text


class Refusal(Exception):
    """Raised while checking a request, before anything has changed."""

    def __init__(self, cause: Cause, text: str, rule: str = "") -> None:
        super().__init__(text)
        self.reason = Reason(cause, text, rule)
