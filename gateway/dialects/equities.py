"""Cboe's equity order instructions."""

from typing import final

from engine.instructions import Terms
from gateway.dialects.desk import Desk
from gateway.dialects.dialect import Dialect
from gateway.fix.message import Message


@final
class EquityDialect(Dialect):
    def read_terms(self, desk: Desk, message: Message) -> Terms | None:
        return None
