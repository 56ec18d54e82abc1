"""Options orders, quotes and auctions."""

from engine.exchange import Exchange
from gateway.dialects.desk import Desk
from gateway.dialects.dialect import Dialect
from gateway.dialects.reports import Reports


def option_dialects(exchange: Exchange, reports: Reports, desks: dict[int, Desk]) -> dict[str, Dialect]:
    """By venue."""
    return {}
