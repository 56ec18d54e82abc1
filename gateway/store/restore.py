"""Builds the engine from saved state."""

from engine.exchange import Exchange
from engine.flat import Json, unflatten
from engine.image import read_image
from gateway.dialects.desk import Profile
from gateway.store.state import SavedState


def restore_exchange(state: SavedState, settings: dict[str, Json], profiles: list[Profile]) -> Exchange:
    exchange = Exchange(**settings)
    ledger, counters = exchange.ledger, state.counters
    ledger.now = counters.engine_time
    ledger.last_order_id = counters.last_order_id
    ledger.last_trade_id = counters.last_trade_id
    ledger.last_priority = counters.last_priority
    ledger.finished = state.finished
    for profile in profiles:
        exchange.admit(profile.participant())
    exchange.restore(state.facts, [read_image(image, exchange) for image in state.orders.values()])
    return exchange


def saved_profiles(state: SavedState) -> list[Profile]:
    return [unflatten(Profile, saved) for saved in state.profiles.values()]
