"""The one door into the engine."""

from typing import Final, final

from engine.busts import amend_fill
from engine.commands import (
    AdvanceTime,
    AmendFill,
    AskStatus,
    Cancel,
    CancelAll,
    CancelOrder,
    Command,
    ForgetIds,
    NewOrder,
    Refuse,
    Replace,
    Request,
    Reset,
    Restart,
    SetAwayQuote,
    SetKillSwitch,
    SetRetailApproval,
    SetRules,
    SetStatus,
)
from engine.events import Event
from engine.flat import Json, changed
from engine.ledger import Ledger
from engine.market.markets import Markets
from engine.numbered import Numbered
from engine.order import Order
from engine.order_entry import OrderEntry
from engine.participant import Participant
from engine.reasons import Cause, Reason, Refusal
from engine.venue import Venue
from engine.venues import build_venues

_CLOSED: Final = Reason(Cause.EXPIRED, "the market has closed")
_KILLED: Final = Reason(Cause.ADMIN, "the firm's kill switch is engaged")
_RESET: Final = Reason(Cause.ADMIN, "the market was reset")


@final
class Exchange:
    def __init__(
        self,
        settings: dict[str, dict[str, Json]] | None = None,
        max_instruments: int = 100_000,
        max_open_orders: int = 10_000_000,
    ) -> None:
        """`settings` holds, by venue, the rules that differ from its defaults."""
        self.ledger = Ledger(max_open_orders)
        self.markets = Markets(self.ledger, max_instruments)
        self.entry = OrderEntry(self.ledger)
        self.participants: Final[Numbered[Participant]] = Numbered()
        self.venues: dict[str, Venue] = {}
        self.killed: set[str] = set()  # firms
        self._settings = settings or {}
        self._rule_changes: dict[str, dict[str, Json]] = {}
        self._open_venues()

    def admit(self, participant: Participant) -> None:
        self.participants[participant.number] = participant

    def execute(self, command: Command) -> list[Event]:
        """A refused request gives an event. A refused directive raises `Refusal`, having changed nothing."""
        if isinstance(command, AdvanceTime):
            self._advance(command.now)
        elif isinstance(command, Request):
            try:
                self._serve(command)
            except Refusal as refusal:
                self.entry.refuse(command, refusal.reason)
        else:
            self._obey(command)
        self._spread_market_moves()
        events = self.ledger.events
        self.ledger.events = []
        return events

    def restore(self, facts: dict[str, Json], orders: list[Order]) -> None:
        """Put back recorded state. Rules that were changed while running outrank the settings."""
        self.markets.restore(_facts_of("market", facts))
        self.killed = set(_facts_of("killed", facts))
        orders.sort(key=_by_priority)
        for name, venue in self.venues.items():
            own_facts = _facts_of(name, facts)
            self._rule_changes[name] = own_facts.pop("rules", {})
            _change_rules(venue, self._rule_changes[name])
            own_orders = [order for order in orders if order.owner.venue == name]
            for order in own_orders:
                self.ledger.open.add(order)
                self.entry.watch_expiry(venue, order)
            venue.restore(own_facts, own_orders)

    def _open_venues(self) -> None:
        for venue in build_venues(self.ledger, self.markets):
            self.venues[venue.name] = venue
            self._rule_changes[venue.name] = {}
            _change_rules(venue, self._settings.get(venue.name, {}))

    def _serve(self, request: Request) -> None:
        owner = self.participants[request.sender]
        venue = self.venues[owner.venue]
        if len(self.killed) and owner.firm in self.killed and request.adds_risk():
            self.entry.refuse(request, _KILLED)
        elif isinstance(request, NewOrder):
            self.entry.enter(venue, owner, request)
        elif isinstance(request, Cancel):
            self.entry.cancel(venue, request)
        elif isinstance(request, Replace):
            self.entry.replace(venue, request)
        elif isinstance(request, AskStatus):
            self.entry.report_status(venue, request)
        elif isinstance(request, Refuse):
            self.entry.refuse(request.request, request.reason)
        else:
            venue.serve(owner, request)

    def _obey(self, directive: Command) -> None:
        if isinstance(directive, SetAwayQuote):
            self.markets.set_quote(directive)
        elif isinstance(directive, SetStatus):
            self.markets.set_status(directive)
        elif isinstance(directive, SetRules):
            self._set_rules(self.venues[directive.venue], directive.changes)
        elif isinstance(directive, SetRetailApproval):
            self.venues[directive.venue].execute(directive)
        elif isinstance(directive, CancelAll):
            self._cancel_all(directive)
        elif isinstance(directive, CancelOrder):
            self._cancel_order(directive)
        elif isinstance(directive, AmendFill):
            amend_fill(self.ledger, directive)
        elif isinstance(directive, SetKillSwitch):
            self._set_kill_switch(directive.firm, directive.engaged)
        elif isinstance(directive, ForgetIds):
            self.ledger.forget_ids()
        elif isinstance(directive, Reset):
            self._reset()
        elif isinstance(directive, Restart):
            for venue in self.venues.values():
                venue.restart()
        else:
            raise TypeError(f"not a command: {directive!r}")

    def _advance(self, now: int) -> None:
        """Time never runs back, and stops at each timer on its way."""
        ledger = self.ledger
        while ledger.timers.next_due <= now:
            ledger.now = max(ledger.now, ledger.timers.next_due)
            timer = ledger.timers.pop()
            if timer.is_live():
                timer.fire()
                self._spread_market_moves()
        ledger.now = max(ledger.now, now)

    def _spread_market_moves(self) -> None:
        # A venue that routes uses up away quotes, which moves the market again. Their sizes bound this loop.
        while self.markets.moved:
            market = self.markets.moved.pop(0)
            for venue in self.venues.values():
                venue.market_moved(market)

    def _set_rules(self, venue: Venue, changes: dict[str, Json]) -> None:
        if venue.current_rules().open and changes.get("open") is False:
            venue.close()
            venue.cancel(self._open_orders(venue), _CLOSED)
        _change_rules(venue, changes)
        self._rule_changes[venue.name] = self._rule_changes[venue.name] | changes
        self.ledger.save(f"{venue.name} rules", self._rule_changes[venue.name])
        venue.rules_changed()

    def _cancel_all(self, command: CancelAll) -> None:
        venue = self.venues[self.participants[command.participant].venue]
        orders = [
            order
            for order in self.ledger.open.of(command.participant)
            if command.symbol in ("", order.symbol, venue.underlying(order.symbol)) and command.sign in (0, order.sign)
        ]
        venue.cancel(orders, Reason(Cause(command.cause), command.text))

    def _cancel_order(self, command: CancelOrder) -> None:
        order = self.ledger.open.find(command.participant, command.client_id)
        if order is None:
            raise Refusal(Cause.UNKNOWN_ID, f"there is no open order {command.client_id}")
        venue = self.venues[order.owner.venue]
        venue.check_cancel(order)
        venue.cancel([order], Reason(Cause.ADMIN, command.text))

    def _set_kill_switch(self, firm: str, engaged: bool) -> None:
        self.ledger.save(f"killed {firm}", engaged or None)
        if engaged:
            self.killed.add(firm)
            for venue in self.venues.values():
                venue.cancel(self._open_orders(venue, firm), _KILLED)
        else:
            self.killed.discard(firm)

    def _reset(self) -> None:
        for venue in self.venues.values():
            venue.cancel(self._open_orders(venue), _RESET)
        self.ledger.forget_ids()
        self.ledger.changes.facts, self.ledger.changes.facts_wiped = {}, True
        self.markets.clear()
        self.killed.clear()
        self._open_venues()

    def _open_orders(self, venue: Venue, firm: str = "") -> list[Order]:
        owners = [p for p in self.participants.values() if p.venue == venue.name and firm in ("", p.firm)]
        return [order for owner in owners for order in self.ledger.open.of(owner.number)]


def _change_rules(venue: Venue, changes: dict[str, Json]) -> None:
    venue.adopt(changed(venue.current_rules(), changes))


def _facts_of(owner: str, facts: dict[str, Json]) -> dict[str, Json]:
    prefix = f"{owner} "
    return {key.removeprefix(prefix): fact for key, fact in facts.items() if key.startswith(prefix)}


def _by_priority(order: Order) -> int:
    return order.priority
