"""What an equity order may ask for. The numbers are stored in journals and never change."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Final, cast, final

from engine.instructions import OrderType, Terms
from engine.order import Order


class Handling(IntEnum):
    ROUTABLE = 0
    BOOK_ONLY = 1
    POST_ONLY = 2
    PARTIAL_POST_ONLY = 3
    SUPER_AGGRESSIVE = 4
    AGGRESSIVE = 5
    NON_DISPLAYED_SWAP = 6


class Display(IntEnum):
    """Hidden, or what a displayed order does when it may not show at its limit."""

    SLIDE = 0
    SLIDE_REPEATEDLY = 1
    ADJUST = 2
    CANCEL_BACK = 3
    HIDDEN = 4


class Peg(IntEnum):
    NONE = 0
    PRIMARY = 1
    MARKET = 2
    MIDPOINT = 3


class Retail(IntEnum):
    NONE = 0
    RPI = 1
    TYPE_1 = 2
    TYPE_2 = 3


class SelfTrade(IntEnum):
    ALLOW = 0
    CANCEL_NEWEST = 1
    CANCEL_OLDEST = 2
    CANCEL_BOTH = 3
    CANCEL_SMALLEST = 4
    DECREMENT = 5


@final
@dataclass(frozen=True)
class EquityTerms(Terms):
    handling: Handling = Handling.ROUTABLE
    display: Display = Display.SLIDE
    display_size: int = 0  # of a reserve order
    peg: Peg = Peg.NONE
    offset: int = 0  # added to the price that a peg or an RPI order follows
    minimum: int = 0
    minimum_each: bool = False  # each execution must meet the minimum alone
    max_remove_percent: int = 0
    sweep: bool = False
    retail: Retail = Retail.NONE
    self_trade: SelfTrade = SelfTrade.ALLOW

    def is_hidden(self) -> bool:
        return self.display is Display.HIDDEN or self.peg is not Peg.NONE or self.retail is Retail.RPI

    def is_post_only(self) -> bool:
        return self.handling is Handling.POST_ONLY or self.handling is Handling.PARTIAL_POST_ONLY

    def is_retail_order(self) -> bool:
        return self.retail is Retail.TYPE_1 or self.retail is Retail.TYPE_2

    def reroutes(self) -> bool:
        return self.handling is Handling.SUPER_AGGRESSIVE or self.handling is Handling.AGGRESSIVE

    def is_book_only(self) -> bool:
        return self.handling is not Handling.ROUTABLE and not self.reroutes()

    def swaps(self) -> bool:
        return self.handling is Handling.SUPER_AGGRESSIVE or self.handling is Handling.NON_DISPLAYED_SWAP


PLAIN: Final = EquityTerms()


def equity_terms(terms: Terms | None) -> EquityTerms:
    return PLAIN if terms is None else cast(EquityTerms, terms)


def terms_of(order: Order) -> EquityTerms:
    return equity_terms(order.terms)


def never_rests(order: Order) -> bool:
    return order.is_immediate() or order.type is OrderType.MARKET or terms_of(order).is_retail_order()


def minimum_of(order: Order) -> int:
    """Rule 11.9(c)(5): honoured only on a book-only order that is hidden or IOC, and never more than is left."""
    terms = terms_of(order)
    if (
        terms.minimum
        and terms.is_book_only()
        and (terms.is_hidden() or order.is_immediate() or terms.is_retail_order())
    ):
        return min(terms.minimum, order.leaves)
    return 0


def drop_mark(order: Order, name: str) -> None:
    if order.marks is not None:
        order.marks.pop(name, None)
        order.marks = order.marks or None
