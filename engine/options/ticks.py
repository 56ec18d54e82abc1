"""The prices at which an order in a series may rest: one tick below $3.00, and a wider one from there."""

from engine.options.rules import OptionRules


def tick_at(rules: OptionRules, price: int) -> int:
    return rules.wide_tick if price >= rules.wide_tick_from else rules.tick


def passive(price: int, sign: int, step: int) -> int:
    """The nearest multiple of `step` that is no more aggressive than the price."""
    return sign * (sign * price // step * step)


def on_tick(rules: OptionRules, price: int, sign: int) -> int:
    return passive(price, sign, tick_at(rules, price))
