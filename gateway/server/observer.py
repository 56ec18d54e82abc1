"""How market data, counterparties and faults follow the market."""

from typing import Protocol

from engine.events import Event


class Observer(Protocol):
    def on_events(self, events: list[Event]) -> None:
        """After each command that had any, once their reports are numbered. It may send commands of its own."""

    def before_commit(self) -> None:
        """Last in each batch, whatever the batch did."""
