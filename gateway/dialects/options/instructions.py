"""An options order's instructions, in the tags that each venue has for them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Final, final

from engine.options.legs import pack_legs
from engine.options.terms import Capacity, OptionTerms
from engine.reasons import Cause, Refusal
from gateway.dialects import values
from gateway.dialects.options.instruments import read_legs
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message


@final
@dataclass(frozen=True)
class VenueTags:
    capacity: int
    capacities: dict[str, Capacity]
    auction_id: int
    instructions: int = 0  # A auction on arrival, P ixABBO protection


MIAX_TAGS: Final = VenueTags(
    capacity=204,
    capacities={
        "0": Capacity.PRIORITY_CUSTOMER,
        "1": Capacity.FIRM,
        "2": Capacity.BROKER_DEALER,
        "4": Capacity.MARKET_MAKER,
        "5": Capacity.AWAY_MARKET_MAKER,
        "8": Capacity.PROFESSIONAL,
    },
    auction_id=9385,
    instructions=9018,
)
EDGX_TAGS: Final = VenueTags(
    capacity=47,
    capacities={
        "C": Capacity.PRIORITY_CUSTOMER,
        "U": Capacity.PROFESSIONAL,
        "F": Capacity.FIRM,
        "B": Capacity.BROKER_DEALER,
        "M": Capacity.MARKET_MAKER,
        "N": Capacity.AWAY_MARKET_MAKER,
    },
    auction_id=9370,
)


def read_terms(venue: VenueTags, message: Message) -> OptionTerms | None:
    code = message.text(venue.capacity)
    capacity = venue.capacities.get(code) if code else Capacity.UNSTATED
    if capacity is None:
        raise Refusal(Cause.CAPACITY, f"capacity ({venue.capacity}) must be one of {', '.join(venue.capacities)}")
    instructions = message.text(venue.instructions) if venue.instructions else ""
    if instructions.strip("AP "):
        raise Refusal(Cause.OTHER, f"tag {venue.instructions} takes A, auction on arrival, and P, ixABBO protection")
    all_or_none = "G" in message.text(tags.EXEC_INST)
    legs, auction_id = pack_legs(read_legs(message)), values.read_id(message, venue.auction_id)
    if not (code or legs or all_or_none or instructions or auction_id):
        return None
    return _shared(capacity, legs, all_or_none, "A" in instructions, "P" in instructions, auction_id)


def write_terms(fields: Fields, venue: VenueTags, terms: OptionTerms) -> None:
    for code, capacity in venue.capacities.items():
        if capacity is terms.capacity:
            fields.text(venue.capacity, code)
    fields.text(venue.auction_id, terms.auction_id)


@lru_cache(maxsize=1024)
def _shared(
    capacity: Capacity, legs: str, all_or_none: bool, auction: bool, away: bool, auction_id: str
) -> OptionTerms:
    """Like orders share one object, which the journal then packs once."""
    return OptionTerms(capacity, legs, all_or_none, auction, away, auction_id)
