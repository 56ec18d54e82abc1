"""Brings the core up from what the journal holds, which for a new folder is nothing."""

from engine.commands import Restart
from gateway.build import version
from gateway.config.model import Config
from gateway.dialects.desk import Profile
from gateway.errors import UserError
from gateway.server.core import Core
from gateway.shards import Shard
from gateway.store import records
from gateway.store.journal import Journal
from gateway.store.restore import restore_dispatcher, saved_profiles, saved_shard
from gateway.store.state import SavedState


def start_core(config: Config, journal: Journal, state: SavedState, now: int) -> Core:
    shard = config.shard.chosen()
    _check_shard(journal, shard)
    settings = {
        "settings": config.venues.changes(),
        "max_instruments": config.limits.instruments,
        "max_open_orders": config.limits.open_orders,
        "shard": list(shard),
    }
    journal.records.add_json(records.START, {"version": version(), "settings": settings})
    profiles = [_as_now_configured(profile, config) for profile in saved_profiles(state)]
    core = Core(config, restore_dispatcher(state, settings, profiles), journal)
    for profile in profiles:
        session = core.roster.open_port(profile).session
        session.inbox.next_seq, session.outbox.next_seq = state.sequences.get(profile.number, (1, 1))

    # Time stands still for this batch, or an auction that was running would end with a trade.
    core.batch.begin(now)
    core.set_time(state.counters.engine_time or now)
    core.direct(Restart())
    for port in core.roster.ports.values():
        core.cancel_on_disconnect(port)
    core.commit()
    return core


def _check_shard(journal: Journal, shard: Shard) -> None:
    saved = saved_shard(journal.path)
    if saved not in (None, shard):
        raise UserError(
            f"{journal.path.parent} holds the books of shard {saved}, not {shard}. "
            f"Run it with --shard {saved}, choose another --data-dir, or start empty with --fresh"
        )


def _as_now_configured(profile: Profile, config: Config) -> Profile:
    settings = config.session_settings(profile.client, profile.venue)
    return settings.profile(profile.number, profile.version, profile.client, profile.venue) if settings else profile
