"""One order-entry session of a firm, on one venue. Client order ids are its own, and no other can reach its orders."""

import sys
from typing import final


@final
class Participant:
    def __init__(self, number: int, venue: str, firm: str, market_maker: bool = False, retail: bool = False) -> None:
        self.number = number
        self.venue = sys.intern(venue)  # it is looked up for each request
        self.firm = firm
        self.market_maker = market_maker
        self.retail = retail  # a Retail Member Organization, unless the venue has since said otherwise
