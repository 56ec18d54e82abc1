"""What the public is told of an instrument besides its book and its trades."""

from dataclasses import dataclass
from enum import IntEnum

from engine.instructions import BUY, SELL
from engine.market.markets import Markets
from engine.market.status import Status
from engine.options.series import series_named
from engine.options.venue import OptionVenue
from engine.prices import NO_PRICE
from engine.venue import Venue

_NORMAL = Status()


class Phase(IntEnum):
    """SecurityTradingStatus (326)."""

    HALTED = 2
    OPEN = 17
    CLOSED = 18


@dataclass(frozen=True)
class TradingStatus:
    phase: Phase = Phase.OPEN
    lower_band: int = NO_PRICE
    upper_band: int = NO_PRICE
    flags: str = ""


def trading_status(venue: Venue, symbol: str, halted_with: list[str]) -> TradingStatus:
    halted = is_halted(venue.markets, halted_with)
    phase = Phase.CLOSED if not venue.current_rules().open else Phase.HALTED if halted else Phase.OPEN
    own = regulatory_status(venue.markets, symbol)
    flags = {
        "RETAIL_BUY": venue.has_retail_liquidity(symbol, BUY),  # Rule 11.24(e): the Retail Liquidity Identifier
        "RETAIL_SELL": venue.has_retail_liquidity(symbol, SELL),
        "SHORT_SALE_RESTRICTED": own.short_sale_restricted,
    }
    return TradingStatus(phase, own.lower_band, own.upper_band, " ".join(flag for flag in flags if flags[flag]))


def regulatory_status(markets: Markets, symbol: str) -> Status:
    market = markets.find(symbol)
    return _NORMAL if market is None else market.status


def is_halted(markets: Markets, symbols: list[str]) -> bool:
    return any(regulatory_status(markets, symbol).halted for symbol in symbols)


def halts_of(venue: Venue, symbol: str) -> list[str]:
    """The instruments whose halt stops trading in this one: itself, its legs and its underlying."""
    if not isinstance(venue, OptionVenue):
        return [symbol]
    names = [symbol, *(leg.symbol for leg in venue.legs(symbol))]
    return list(dict.fromkeys(names + [series.root for series in map(series_named, names) if series]))
