"""The start of a new FIX day."""

import datetime
from zoneinfo import ZoneInfo

from engine.commands import ForgetIds
from gateway.fix.session import State
from gateway.fix.timestamps import SECOND
from gateway.logs import log
from gateway.server.switchboard import Switchboard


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
