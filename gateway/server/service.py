"""The FIX side's life: recover, listen, and at the end log everyone out."""

import asyncio
import socket
import ssl
import time
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, closing

from gateway.config.model import Config
from gateway.fix.session import LOGOUT_WAIT
from gateway.machine import allow_open_files
from gateway.server.acceptor import Acceptor
from gateway.server.chores.daily_reset import DailyReset
from gateway.server.chores.snapshots import Snapshots
from gateway.server.chores.timed_sync import TimedSync
from gateway.server.connection import Connection
from gateway.server.market_data.publisher import Publisher
from gateway.server.startup import start_core
from gateway.store.folder import DataFolder


@asynccontextmanager
async def fix_service(
    config: Config, folder: DataFolder, fresh: bool, listener: socket.socket, tls: ssl.SSLContext | None
) -> AsyncIterator[Acceptor]:
    with ExitStack() as stack:
        journal, state = folder.open(fresh, config.journal.fsync == "always")
        stack.enter_context(closing(journal))
        last_active = state.counters.wall_time or time.time_ns()
        acceptor = stack.enter_context(closing(Acceptor(start_core(config, journal, state, time.time_ns()))))
        del state
        Publisher(acceptor.core)

        snapshots = Snapshots(folder, journal, config.journal.snapshot_bytes)
        stack.callback(snapshots.stop)
        acceptor.chores.append(snapshots)
        if config.journal.fsync == "second":
            acceptor.chores.append(TimedSync(journal))
        if config.fix.daily_reset is not None:
            daily_reset = DailyReset(acceptor.board, config.fix.daily_reset, config.fix.time_zone, last_active)
            daily_reset()
            acceptor.chores.append(daily_reset)

        with acceptor.batch():
            acceptor.counterparties.start()

        allow_open_files(config.limits.connections)
        server = await acceptor.loop.create_server(
            lambda: Connection(acceptor),
            sock=listener,
            backlog=1024,
            ssl=tls,
            ssl_handshake_timeout=config.limits.logon_seconds if tls else None,
        )
        with closing(server):
            yield acceptor
        await _log_everyone_out(acceptor)
        if config.journal.fsync != "never":
            journal.sync()


async def _log_everyone_out(acceptor: Acceptor) -> None:
    if not acceptor.failure.done():
        with acceptor.batch() as core:
            for port in core.roster.ports.values():
                port.session.log_out("the exchange is shutting down")
    deadline = time.monotonic_ns() + LOGOUT_WAIT
    while any(link.port for link in acceptor.board.links) and time.monotonic_ns() < deadline:
        if acceptor.failure.done():
            break
        await asyncio.sleep(0.01)
    await asyncio.sleep(0.01)  # for the last writes
    if acceptor.failure.done():
        acceptor.failure.result()
