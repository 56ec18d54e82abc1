"""The Retail Price Improvement Program's statistics for a run, as in Tables 1 to 5 of SR-CboeBYX-2018-014."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.instructions import BUY
from engine.prices import DOLLAR
from gateway.store.history import History, RuleNote

SIZE_LIMITS = (100, 300, 500, 1_000, 2_000, 4_000, 7_500, 15_000)  # the filing's size ranges end at these

_BASIS_POINTS = 10_000


@dataclass
class Tally:
    """Executed shares are those that the Program improved. Spreads are weighted by them, given a two-sided NBBO."""

    orders: int = 0
    shares_entered: int = 0
    shares_executed: int = 0
    improvement: int = 0  # in millionths of a dollar
    spread_shares: int = 0
    effective_spreads: float = 0.0  # each as a fraction of the midpoint
    quoted_spreads: float = 0.0

    def add(self, figures: dict[str, int]) -> None:
        sign, shares, notional = figures["retail_side"], figures["improved"], figures["notional"]
        self.orders += 1
        self.shares_entered += figures["quantity"]
        if not shares:
            return
        self.shares_executed += shares
        self.improvement += sign * (shares * figures["ask" if sign == BUY else "bid"] - notional)
        if "bid" in figures and "ask" in figures:
            midpoint = (figures["bid"] + figures["ask"]) / 2
            self.spread_shares += shares
            self.effective_spreads += 2 * sign * (notional - shares * midpoint) / midpoint
            self.quoted_spreads += shares * (figures["ask"] - figures["bid"]) / midpoint

    def summary(self) -> dict[str, float | None]:
        """A ratio with nothing to divide by is None."""
        return {
            "orders": self.orders,
            "shares_entered": self.shares_entered,
            "shares_executed": self.shares_executed,
            "fill_rate": _ratio(self.shares_executed, self.shares_entered),
            "price_improvement": self.improvement / DOLLAR,
            "price_improvement_per_share": _ratio(self.improvement / DOLLAR, self.shares_executed),
            "effective_spread_bps": _ratio(_BASIS_POINTS * self.effective_spreads, self.spread_shares),
            "quoted_spread_bps": _ratio(_BASIS_POINTS * self.quoted_spreads, self.spread_shares),
            "effective_over_quoted": _ratio(self.effective_spreads, self.quoted_spreads),
        }


@dataclass
class RetailStatistics:
    total: Tally = field(default_factory=Tally)
    by_size: list[Tally] = field(default_factory=lambda: [Tally() for _ in range(len(SIZE_LIMITS) + 1)])

    def add(self, figures: dict[str, int]) -> None:
        self.total.add(figures)
        self.by_size[bisect_left(SIZE_LIMITS, figures["quantity"])].add(figures)

    def sizes(self) -> Iterator[tuple[str, Tally]]:
        lows = [1, *(limit + 1 for limit in SIZE_LIMITS)]
        names = [f"{low}-{high}" for low, high in zip(lows, SIZE_LIMITS, strict=False)]
        return zip([*names, f"{lows[-1]}+"], self.by_size, strict=True)


def read_retail_statistics(history: History) -> RetailStatistics:
    statistics = RetailStatistics()
    for batch in history.batches([b"retail_side"]):
        for entry in batch.entries:
            if isinstance(entry, RuleNote) and entry.figures and "retail_side" in entry.figures:
                statistics.add(entry.figures)
    return statistics


def _ratio(part: float, whole: float) -> float | None:
    return round(part / whole, 8) if whole else None
