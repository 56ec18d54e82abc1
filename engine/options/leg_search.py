"""Finds whole numbers in given ranges whose weighted sum is nearest to a target, without trying every combination.

It starts with every leg equally far through its range, which is within one step of the target. The sums that the
option legs can reach from there are the bits of one integer. Of those it takes the sum that the stock best completes,
and walks back through the legs to find their prices.

No leg need move far. Among more than a few steps of the options there are some that cancel out, and among more than
`period` there are some that the stock can stand in for exactly, so the nearest best answer has no more than that.
"""

from math import gcd
from typing import Final, final

CONTRACT_STEP: Final = 10_000  # sums are in $0.0001: a cent on one contract of 100 shares is this many
MAX_REACH: Final = 1000  # cents either side of the start


@final
class Span:
    """A leg's possible prices, and within them those that are preferred. A sold leg's are negated."""

    def __init__(self, weight: int, low: int, high: int, near_low: int, near_high: int) -> None:
        self.weight = weight  # what one step adds to the sum
        self.low = low
        self.high = high
        self.near_low = self.clamp(near_low)
        self.near_high = max(self.near_low, self.clamp(near_high))

    def clamp(self, price: int) -> int:
        return max(self.low, min(self.high, price))

    def within(self, low: int, high: int) -> "Span":
        return Span(self.weight, low, high, self.near_low, self.near_high)


@final
class Fit:
    def __init__(self, options: list[int], stock: int, miss: int) -> None:
        self.options = options
        self.stock = stock
        self.miss = miss  # how far the sum is from the target


def search(options: list[Span], stock: Span, target: int) -> Fit:
    """The best fit, among preferred prices if they do as well. With no stock leg, `stock` is just zero."""
    near = [span.within(span.near_low, span.near_high) for span in options]
    fit = _fit(near, stock.within(stock.near_low, stock.near_high), target)
    if fit.miss and any(span.low < span.near_low or span.high > span.near_high for span in [*options, stock]):
        wider = _fit(options, stock, target)
        if wider.miss < fit.miss:
            return wider
    return fit


def _fit(options: list[Span], stock: Span, target: int) -> Fit:
    start = _start([*options, stock], target)[:-1]
    rest = target - sum([span.weight * start[place] for place, span in enumerate(options)])
    if not _miss(stock, rest):
        return Fit(start, _nearest(stock, rest), 0)
    ratios = [span.weight // CONTRACT_STEP for span in options]
    period = 1 if stock.low == stock.high else stock.weight // gcd(stock.weight, CONTRACT_STEP)
    reach = min(MAX_REACH, 4 * max(ratios) + period)
    downs = [min(reach, start[place] - span.low) for place, span in enumerate(options)]
    ups = [min(reach, span.high - start[place]) for place, span in enumerate(options)]
    sums = _reachable(ratios, downs, ups)
    origin = sum([ratio * downs[place] for place, ratio in enumerate(ratios)])
    total = _best_sum(sums[-1], origin, gcd(*ratios), stock, rest)
    rest -= (total - origin) * CONTRACT_STEP
    for place in range(len(options) - 1, -1, -1):
        move = _least_move(sums[place], total - ratios[place] * downs[place], ratios[place], downs[place], ups[place])
        start[place] += move
        total -= ratios[place] * (downs[place] + move)
    return Fit(start, _nearest(stock, rest), _miss(stock, rest))


def _start(spans: list[Span], target: int) -> list[int]:
    """Each leg goes the same part of its way, and makes up for the rounding of those before it."""
    if target < sum([span.weight * span.near_low for span in spans]):
        ways = [(span.low, span.near_low) for span in spans]
    elif target > sum([span.weight * span.near_high for span in spans]):
        ways = [(span.near_high, span.high) for span in spans]
    else:
        ways = [(span.near_low, span.near_high) for span in spans]
    need = target - sum([span.weight * ways[place][0] for place, span in enumerate(spans)])
    room = sum([span.weight * (ways[place][1] - ways[place][0]) for place, span in enumerate(spans)])
    start: list[int] = []
    for place, span in enumerate(spans):
        width = ways[place][1] - ways[place][0]
        steps = max(0, min(width, (2 * need * width + room) // (2 * room))) if width else 0
        start.append(ways[place][0] + steps)
        need -= span.weight * steps
        room -= span.weight * width
    return start


def _reachable(ratios: list[int], downs: list[int], ups: list[int]) -> list[bytes]:
    """Bit n of entry k is set if the first k legs can add n cents to their lowest sum."""
    bits = 1
    sums = [b"\x01"]
    for place, ratio in enumerate(ratios):
        covered, count = 1, downs[place] + ups[place] + 1
        while covered < count:
            more = min(covered, count - covered)
            bits |= bits << (more * ratio)
            covered += more
        sums.append(bits.to_bytes((bits.bit_length() + 7) // 8, "little"))
    return sums


def _best_sum(sums: bytes, origin: int, stride: int, stock: Span, rest: int) -> int:
    """Looks outward from the start, until no sum could do better."""
    grain = gcd(stride * CONTRACT_STEP, stock.weight)
    least = min(rest % grain, -rest % grain)
    best, best_miss = origin, _miss(stock, rest)
    lowest, highest = stock.weight * stock.low, stock.weight * stock.high
    distance = stride
    while best_miss > least:
        shift = distance * CONTRACT_STEP
        upward = origin + distance < 8 * len(sums) and lowest - (rest - shift) < best_miss
        downward = distance <= origin and rest + shift - highest < best_miss
        if not upward and not downward:
            break
        if upward and _has(sums, origin + distance) and _miss(stock, rest - shift) < best_miss:
            best, best_miss = origin + distance, _miss(stock, rest - shift)
        if downward and _has(sums, origin - distance) and _miss(stock, rest + shift) < best_miss:
            best, best_miss = origin - distance, _miss(stock, rest + shift)
        distance += stride
    return best


def _least_move(earlier: bytes, unmoved: int, ratio: int, down: int, up: int) -> int:
    """How little this leg can move and leave a sum that the legs before it can reach."""
    for distance in range(max(down, up) + 1):
        if distance <= up and _has(earlier, unmoved - ratio * distance):
            return distance
        if distance <= down and _has(earlier, unmoved + ratio * distance):
            return -distance
    raise AssertionError("the sum was reachable")


def _has(sums: bytes, total: int) -> bool:
    return 0 <= total < 8 * len(sums) and bool(sums[total >> 3] >> (total & 7) & 1)


def _nearest(stock: Span, value: int) -> int:
    return stock.clamp((2 * value + stock.weight) // (2 * stock.weight))


def _miss(stock: Span, value: int) -> int:
    return abs(value - stock.weight * _nearest(stock, value))
