"""What a command led to."""

from enum import IntEnum
from typing import Final, final

from mypy_extensions import mypyc_attr

from engine.commands import AmendFill, Amendment, Request
from engine.finished import Outcome
from engine.order import Order
from engine.reasons import Reason


class Liquidity(IntEnum):
    ADDED = 0
    REMOVED = 1
    ROUTED = 2
    AUCTION = 3


class Interest(IntEnum):
    """What kind of resting interest a fill met."""

    DISPLAYED = 0
    HIDDEN = 1
    MIDPOINT = 2
    RPI = 3


@mypyc_attr(acyclic=True)
class Event:
    pass


@mypyc_attr(acyclic=True)
class OrderEvent(Event):
    """Holds the order's figures as they stood, since the same command may go on to change them."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.client_id = order.client_id
        self.memo = order.memo
        self.state = order.state
        self.quantity = order.quantity
        self.leaves = order.leaves
        self.filled = order.filled
        self.notional = order.notional
        self.price = order.price
        self.shown_price = order.shown_price


@final
@mypyc_attr(acyclic=True)
class Accepted(OrderEvent):
    pass


@final
class LegFill:
    def __init__(self, symbol: str, sign: int, quantity: int, price: int, notional: int) -> None:
        self.symbol = symbol
        self.sign = sign
        self.quantity = quantity
        self.price = price
        self.notional = notional  # of all the order's fills in this leg so far


NO_LEGS: Final[list[LegFill]] = []


@final
@mypyc_attr(acyclic=True)
class Filled(OrderEvent):
    def __init__(self, order: Order, trade_id: int, quantity: int, price: int, liquidity: Liquidity) -> None:
        super().__init__(order)
        self.trade_id = trade_id  # the same for both parties
        self.last_quantity = quantity
        self.last_price = price
        self.liquidity = liquidity
        # The venue sets these where they apply.
        self.interest = Interest.DISPLAYED
        self.fee = 0  # for the whole fill; negative is a rebate
        self.away_market = ""  # where a routed order was filled
        self.legs = NO_LEGS


@final
@mypyc_attr(acyclic=True)
class Cancelled(OrderEvent):
    def __init__(self, order: Order, reason: Reason, request_id: str) -> None:
        super().__init__(order)
        self.reason = reason
        self.request_id = request_id  # the client id of the request that asked for it, if one did


@final
@mypyc_attr(acyclic=True)
class Replaced(OrderEvent):
    def __init__(self, order: Order, original_id: str) -> None:
        super().__init__(order)
        self.original_id = original_id


@final
@mypyc_attr(acyclic=True)
class Restated(OrderEvent):
    """The exchange changed the order's price or cut its size, and tells its owner."""

    def __init__(self, order: Order, reason: Reason, size_cut: bool) -> None:
        super().__init__(order)
        self.reason = reason
        self.size_cut = size_cut


@final
@mypyc_attr(acyclic=True)
class OpenStatus(OrderEvent):
    pass


@final
class FinishedStatus(Event):
    """The answer to a status request for an order that is no longer open, or with no outcome, unknown."""

    def __init__(self, request: Request, outcome: Outcome | None) -> None:
        self.request = request
        self.outcome = outcome


@final
class Rejected(Event):
    def __init__(self, request: Request, reason: Reason) -> None:
        self.request = request
        self.reason = reason


@final
class AmendmentRejected(Event):
    def __init__(self, request: Amendment, reason: Reason, outcome: Outcome | None) -> None:
        self.request = request
        self.reason = reason
        self.outcome = outcome  # how the order stands, if it is known


@final
class FillAmended(Event):
    def __init__(self, amendment: AmendFill, outcome: Outcome, leaves: int) -> None:
        self.amendment = amendment
        self.outcome = outcome  # the order as it now stands
        self.leaves = leaves


@final
@mypyc_attr(acyclic=True)
class Noted(Event):
    """A line of an order's story that no report carries. It goes to the journal only."""

    def __init__(self, order: Order, text: str, rule: str, figures: dict[str, int] | None) -> None:
        self.order = order
        self.text = text
        self.rule = rule
        self.figures = figures  # for statistics, such as the NBBO that a retail order met
