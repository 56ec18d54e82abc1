"""Housekeeping that runs between batches: snapshots, timed fsync, the daily reset and garbage collection."""

import datetime
import gc
import os
import subprocess
import sys
import time
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Thread
from zoneinfo import ZoneInfo

from engine.commands import ForgetIds
from gateway.fix.session import State
from gateway.fix.timestamps import SECOND
from gateway.logs import log
from gateway.server.core import Core
from gateway.server.switchboard import Switchboard
from gateway.store.folder import SNAPSHOT_DRAFT, DataFolder
from gateway.store.journal import Journal


class Snapshots:
    """The next is due when the journal has grown by the setting, and by the last one's size: that bounds their cost."""

    def __init__(self, folder: DataFolder, journal: Journal, every_bytes: int) -> None:
        self._folder = folder
        self._draft = folder.path / SNAPSHOT_DRAFT
        self._journal = journal
        self._every_bytes = every_bytes
        self._reached = folder.snapshot_position
        self._due_at = self._next_due()
        self._maker: subprocess.Popen[bytes] | None = None

    def __call__(self) -> None:
        try:
            if self._maker is None and self._journal.size >= self._due_at:
                self._start()
            elif self._maker is not None and self._maker.poll() is not None:
                self._finish(self._maker)
        except OSError as error:  # the journal alone is enough to recover from
            log.warning("could not make a snapshot", cause=str(error))

    def stop(self) -> None:
        if self._maker is not None:
            self._maker.kill()
            self._maker.communicate()
            self._draft.unlink(missing_ok=True)

    def _start(self) -> None:
        self._reached = self._journal.size
        self._due_at = self._next_due()
        files = [str(self._folder.journal), str(self._folder.snapshot), str(self._reached)]
        with self._draft.open("wb") as draft:
            self._maker = subprocess.Popen(
                [sys.executable, "-P", "-m", "gateway.store", *files],
                stdin=subprocess.DEVNULL,
                stdout=draft,
                stderr=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )

    def _finish(self, maker: subprocess.Popen[bytes]) -> None:
        self._maker, complaint = None, maker.communicate()[1]
        if maker.returncode:
            self._draft.unlink()
            raise OSError(complaint.decode(errors="replace").strip()[-250:])
        # Only the holder of the lock does this, so a maker that outlives a crash can harm nothing.
        previous = self._folder.snapshot.open("rb") if self._folder.snapshot.exists() else None
        self._draft.replace(self._folder.snapshot)
        if previous is not None:  # a large file takes a while to free, which happens when it is closed
            Thread(target=previous.close).start()
        self._due_at = self._next_due()

    def _next_due(self) -> int:
        snapshot = self._folder.snapshot
        return self._reached + max(self._every_bytes, snapshot.stat().st_size if snapshot.exists() else 0)


class TimedSync:
    """Syncs the journal about once a second, on a thread."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._thread = ThreadPoolExecutor(1)
        self._sync: Future[None] = self._thread.submit(journal.sync)
        self._synced = (journal.size, time.monotonic())

    def __call__(self) -> None:
        if self._sync.done():
            self._sync.result()
            if self._journal.size > self._synced[0] and time.monotonic() >= self._synced[1] + 1:
                self._synced = (self._journal.size, time.monotonic())
                self._sync = self._thread.submit(self._journal.sync)


class DailyReset:
    """Logs every session out, starts its numbers again from 1, and frees the ids of finished orders."""

    def __init__(self, board: Switchboard, at: datetime.time, zone: str, last_active: int) -> None:
        self._board = board
        self._at = at if at.tzinfo else at.replace(tzinfo=ZoneInfo(zone))
        self._due = self._first_after(last_active)  # one that fell while we were stopped is due at once

    def __call__(self) -> None:
        core = self._board.core
        if core.batch.now < self._due:
            return
        self._due = self._first_after(core.batch.now)
        for port in core.roster.ports.values():
            if port.session.state is not State.OFFLINE:
                port.session.end("daily sequence reset")
        self._board.settle()
        for port in core.roster.ports.values():
            port.session.reset()
        core.direct(ForgetIds())
        self._board.settle()
        log.info("daily reset")

    def _first_after(self, moment: int) -> int:
        today = datetime.datetime.fromtimestamp(moment // SECOND, self._at.tzinfo).date()
        days = (today + datetime.timedelta(ahead) for ahead in range(3))
        times = (int(datetime.datetime.combine(day, self._at).timestamp()) * SECOND for day in days)
        return next(due for due in times if due > moment)


class FullCollections:
    """A full garbage collection walks every table of open orders, so it runs only while they are small.

    Make this last at start-up: all that exists by then is left out of every collection.
    """

    EVERY_SECONDS = 60
    MOST_ORDERS = 50_000

    def __init__(self, core: Core) -> None:
        self._open = core.exchange.ledger.open
        self._last = time.monotonic()
        gc.freeze()
        gc.set_threshold(2000, 5, 1 << 30)

    def __call__(self) -> None:
        if time.monotonic() >= self._last + self.EVERY_SECONDS and self._open.count <= self.MOST_ORDERS:
            self._last = time.monotonic()
            gc.collect()
