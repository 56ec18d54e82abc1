"""Builds the engine from saved state."""

from contextlib import closing
from pathlib import Path

from engine.exchange import Exchange
from engine.flat import Json, unflatten
from engine.image import read_image
from gateway.dialects.desk import Profile
from gateway.dialects.dispatcher import Dispatcher
from gateway.shards import Shard
from gateway.store.frames import FrameFile
from gateway.store.records import RecordReader
from gateway.store.state import SavedState


def restore_dispatcher(state: SavedState, settings: dict[str, Json], profiles: list[Profile]) -> Dispatcher:
    """`settings` are those of a START record."""
    shard = _shard_in(settings)
    exchange = Exchange(settings["settings"], settings["max_instruments"], settings["max_open_orders"])
    exchange.markets.check_symbol = shard.check
    ledger, counters = exchange.ledger, state.counters
    ledger.now = counters.engine_time
    ledger.last_order_id = counters.last_order_id or shard.id_offset
    ledger.last_trade_id = counters.last_trade_id or shard.id_offset
    ledger.last_priority = counters.last_priority
    ledger.finished = state.finished
    for profile in profiles:
        exchange.admit(profile.participant())
    exchange.restore(state.facts, [read_image(image, exchange) for image in state.orders.values()])
    dispatcher = Dispatcher(exchange)
    dispatcher.reports.last_exec_id = counters.last_exec_id or shard.id_offset
    return dispatcher


def saved_profiles(state: SavedState) -> list[Profile]:
    return [unflatten(Profile, saved) for saved in state.profiles.values()]


def saved_shard(journal: Path) -> Shard | None:
    """From the START record that a journal opens with. None if it is still empty."""
    with closing(FrameFile(journal)) as frames:
        payload = next(frames.payloads(), None)
    if payload is None:
        return None
    start = RecordReader(payload)
    start.advance()
    return _shard_in(start.json()["settings"])


def _shard_in(settings: dict[str, Json]) -> Shard:
    return Shard(*settings.get("shard", ()))
