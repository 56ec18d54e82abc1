"""Cboe's equity order instructions, from FIX tags to the engine's terms. docs/equities.md lists them."""

from dataclasses import replace
from typing import Any, Final, TypeVar

from engine.equities.terms import Display, EquityTerms, Handling, Peg, Retail, SelfTrade
from engine.reasons import Cause, Refusal
from gateway.dialects import values
from gateway.fix import tags
from gateway.fix.message import Message

MIN_QTY: Final = 110
MAX_FLOOR: Final = 111
PEG_OFFSET: Final = 211
PREVENT_MATCH: Final = 7928
ROUTING_INST: Final = 9303
EXTENDED_EXEC_INST: Final = 9416
DISPLAY_INDICATOR: Final = 9479
MAX_REMOVE_PCT: Final = 9618
MIN_QTY_MODE: Final = 20110
VENUE_INSTRUCTIONS: Final = {
    PREVENT_MATCH,
    ROUTING_INST,
    EXTENDED_EXEC_INST,
    DISPLAY_INDICATOR,
    MAX_REMOVE_PCT,
    MIN_QTY_MODE,
}

_HANDLING: Final = {
    "R": Handling.ROUTABLE,
    "B": Handling.BOOK_ONLY,
    "P": Handling.POST_ONLY,
    "Q": Handling.PARTIAL_POST_ONLY,
    "S": Handling.SUPER_AGGRESSIVE,
    "X": Handling.AGGRESSIVE,
    "N": Handling.NON_DISPLAYED_SWAP,
}
_DISPLAY: Final = {
    "V": Display.SLIDE,
    "S": Display.SLIDE,
    "M": Display.SLIDE_REPEATEDLY,
    "P": Display.ADJUST,
    "R": Display.CANCEL_BACK,
    "I": Display.HIDDEN,
}
_PEGS: Final = {"M": Peg.MIDPOINT, "R": Peg.PRIMARY, "P": Peg.MARKET}
_RETAIL: Final = {"T": Retail.RPI, "P": Retail.TYPE_1, "R": Retail.TYPE_2}
_STOCKS: Final = {"", "CS", "PS", "MF", "ETF", "DR", "WAR", "NONE"}
_EACH: Final = {"S": True, "A": False}
SELF_TRADE: Final = {
    "N": SelfTrade.CANCEL_NEWEST,
    "O": SelfTrade.CANCEL_OLDEST,
    "B": SelfTrade.CANCEL_BOTH,
    "S": SelfTrade.CANCEL_SMALLEST,
    "D": SelfTrade.DECREMENT,
}

_Choice = TypeVar("_Choice")


def read_equity_terms(message: Message, base: EquityTerms, single_minimum: bool) -> EquityTerms:
    """An instruction that the message leaves out stays as in `base`: the defaults, or the order being replaced."""
    if message.text(tags.SECURITY_TYPE) not in _STOCKS:
        raise Refusal(Cause.SYMBOL, "SecurityType (167) must be a stock, such as CS, on an equity venue")
    given: dict[str, Any] = {}
    _read_minimum(message, base, single_minimum, given)
    if message.has(MAX_FLOOR):
        given["display_size"] = values.read_quantity(message, MAX_FLOOR)
    if message.has(MAX_REMOVE_PCT):
        given["max_remove_percent"] = values.read_quantity(message, MAX_REMOVE_PCT)
    if message.has(PEG_OFFSET):
        given["offset"] = values.read_price(message, PEG_OFFSET)
    if message.has(ROUTING_INST):
        given["handling"] = _choose(_HANDLING, message.text(ROUTING_INST)[:1], "RoutingInst (9303)")
    if message.has(DISPLAY_INDICATOR):
        given["display"] = _choose(_DISPLAY, message.text(DISPLAY_INDICATOR), "DisplayIndicator (9479)")
    if message.has(EXTENDED_EXEC_INST):
        given["retail"] = _choose(_RETAIL, message.text(EXTENDED_EXEC_INST), "ExtendedExecInst (9416)")
    if message.has(PREVENT_MATCH):
        given["self_trade"] = _read_self_trade(message.text(PREVENT_MATCH))
    _read_exec_inst(message, base, given)
    if given.get("peg", base.peg) is Peg.NONE and given.get("retail", base.retail) is not Retail.RPI:
        given["offset"] = 0  # a standard field, which has no effect here
    return replace(base, **given)


def _read_minimum(message: Message, base: EquityTerms, single_minimum: bool, given: dict[str, Any]) -> None:
    if message.has(MIN_QTY):
        given["minimum"] = values.read_quantity(message, MIN_QTY)
        if given["minimum"] and not base.minimum:
            given["minimum_each"] = single_minimum
            if base.handling is Handling.ROUTABLE:
                given["handling"] = Handling.BOOK_ONLY
    if message.has(MIN_QTY_MODE):
        given["minimum_each"] = _choose(_EACH, message.text(MIN_QTY_MODE), "MinQtyMode (20110)")


def _read_self_trade(text: str) -> SelfTrade:
    if text[1:] not in ("", "F"):
        raise Refusal(Cause.OTHER, "the second and last character of PreventMatch (7928) must be F, firm")
    return _choose(SELF_TRADE, text[:1], "the first character of PreventMatch (7928)")


def _read_exec_inst(message: Message, base: EquityTerms, given: dict[str, Any]) -> None:
    instructions = message.text(tags.EXEC_INST).split()
    if "G" in instructions:
        raise Refusal(Cause.OTHER, "all or none (18=G) is not offered for equities; use fill or kill, or MinQty (110)")
    given["sweep"] = "f" in instructions  # it vouches for one moment, so a replace does not inherit it
    if "6" in instructions:
        handling = given.get("handling", base.handling)
        if handling in (Handling.SUPER_AGGRESSIVE, Handling.AGGRESSIVE, Handling.NON_DISPLAYED_SWAP):
            raise Refusal(Cause.OTHER, "post only (18=6) contradicts RoutingInst (9303)")
        given["handling"] = handling if handling is Handling.PARTIAL_POST_ONLY else Handling.POST_ONLY
    pegs = [peg for letter, peg in _PEGS.items() if letter in instructions]
    if message.text(tags.ORD_TYPE) != "P":
        if pegs and (pegs != [Peg.PRIMARY] or given.get("retail", base.retail) is not Retail.RPI):
            raise Refusal(Cause.OTHER, "a peg in ExecInst (18) needs OrdType (40) P")
        given["peg"] = Peg.NONE
    elif len(pegs) == 1:
        given["peg"] = pegs[0]
    elif pegs or base.peg is Peg.NONE:
        raise Refusal(Cause.OTHER, "a pegged order needs one peg in ExecInst (18): M midpoint, R primary or P market")


def _choose(choices: dict[str, _Choice], letter: str, name: str) -> _Choice:
    if letter not in choices:
        raise Refusal(Cause.OTHER, f"{name} must be one of {', '.join(choices)}")
    return choices[letter]
