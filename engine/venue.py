"""What the exchange asks of a venue. Each product's rulebook implements it."""

from dataclasses import dataclass

from engine.commands import Command, NewOrder, Request
from engine.flat import Json
from engine.instructions import Terms
from engine.ledger import Ledger
from engine.market.markets import Market, Markets
from engine.order import Order
from engine.participant import Participant
from engine.reasons import Cause, Reason, Refusal
from engine.views import AuctionView, BookView, Depth


@dataclass(frozen=True)
class Rules:
    """A venue's settings, as a flat dataclass that each product extends."""

    open: bool = True
    max_quantity: int = 10_000_000


class Venue:
    """A method that checks a request raises `Refusal`, and does so before it changes anything."""

    def __init__(self, name: str, ledger: Ledger, markets: Markets) -> None:
        self.name = name
        self.ledger = ledger
        self.markets = markets

    def current_rules(self) -> Rules:
        raise NotImplementedError

    def adopt(self, rules: Rules) -> None:
        """Use these rules from now on, without looking at the books."""
        raise NotImplementedError

    def enter(self, owner: Participant, request: NewOrder) -> Order:
        """Check a new order, accept it, then trade, rest or cancel it."""
        raise NotImplementedError

    def replace(self, order: Order, wanted: NewOrder) -> None:
        raise NotImplementedError

    def cancel(self, orders: list[Order], reason: Reason, request_id: str = "") -> None:
        """Cancel all of these open orders, and only then see what their going allows."""
        raise NotImplementedError

    def check_cancel(self, order: Order) -> None:
        """Refuse its owner's cancel of an order that is firm, such as one that is being auctioned."""

    def refresh(self, order: Order) -> None:
        """Bring up to date an order whose price is worked out only when someone looks."""

    def serve(self, owner: Participant, request: Request) -> None:
        """A request that only this product knows."""
        self.execute(request)

    def execute(self, command: Command) -> None:
        """A directive that only this product knows."""
        raise Refusal(Cause.OTHER, f"{self.name} does not take this request")

    def market_moved(self, market: Market) -> None:
        """An instrument's away quotes or status changed."""
        raise NotImplementedError

    def rules_changed(self) -> None:
        """A setting changed while running."""

    def close(self) -> None:
        """The market is about to close. The exchange expires what is still open afterwards."""

    def restart(self) -> None:
        """End what cannot outlive a stop."""

    def read_terms(self, saved: dict[str, Json]) -> Terms:
        raise NotImplementedError

    def restore(self, facts: dict[str, Json], orders: list[Order]) -> None:
        """Put back recorded state exactly, with no rule and no event. The orders come in time priority."""
        raise NotImplementedError

    def symbols(self) -> list[str]:
        """The instruments that have a book, in no set order."""
        raise NotImplementedError

    def view(self, symbol: str, most: int) -> BookView:
        """With at most `most` orders a side, at a cost in step with that."""
        raise NotImplementedError

    def depth(self, symbol: str, sign: int, most: int) -> Depth:
        """What the public sees: at most `most` levels."""
        raise NotImplementedError

    def underlying(self, symbol: str) -> str:
        """The stock behind an instrument that has a book here."""
        return symbol

    def has_retail_liquidity(self, symbol: str, sign: int) -> bool:
        return False

    def auctions(self) -> list[AuctionView]:
        return []
