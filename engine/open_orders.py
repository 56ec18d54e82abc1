"""Finds an open order by its owner and client id."""

from typing import Final, final

from engine.numbered import Numbered
from engine.order import Order

_SPLIT_AT: Final = 4096
_PARTS: Final = 127


@final
class OpenOrders:
    """A dict stops everything while it grows, for longer the larger it is, so a large one is split into many."""

    def __init__(self) -> None:
        self._parts: Final[Numbered[list[dict[str, Order]]]] = Numbered()
        self.count = 0

    def find(self, participant: int, client_id: str) -> Order | None:
        return self._part(participant, client_id).get(client_id)

    def add(self, order: Order) -> None:
        owner, key = order.owner.number, _key(order)
        part = self._part(owner, key)
        part[key] = order
        self.count += 1
        if len(part) == _SPLIT_AT and len(self._parts[owner]) == 1:
            self._parts[owner] = [{} for _ in range(_PARTS)]
            for client_id, held in part.items():
                self._part(owner, client_id)[client_id] = held

    def remove(self, order: Order) -> None:
        key = _key(order)
        del self._part(order.owner.number, key)[key]
        self.count -= 1

    def of(self, participant: int) -> list[Order]:
        """Oldest first."""
        orders = [order for part in self._parts.get(participant) or [] for order in part.values()]
        return sorted(orders, key=_by_id)

    def _part(self, participant: int, client_id: str) -> dict[str, Order]:
        parts = self._parts.get(participant)
        if parts is None:
            parts = self._parts[participant] = [{}]
        if len(parts) == 1:
            return parts[0]
        digest = hash(client_id) & 0xFFF
        return parts[(digest & 63) + (digest >> 6)]  # as with two dice: parts of many sizes grow at different times


def quote_key(order_id: int) -> str:
    """Stands in for the client id of a quote's side, since many share one QuoteID."""
    return "\x01" + str(order_id)  # no client id holds that byte


def _key(order: Order) -> str:
    return quote_key(order.id) if order.is_quote() else order.client_id


def _by_id(order: Order) -> int:
    return order.id
