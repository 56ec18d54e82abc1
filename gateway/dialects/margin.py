"""What the journal writes in the margin of a session's reports."""

from typing import final

from mypy_extensions import mypyc_attr

from engine.events import Filled, Noted


@final
@mypyc_attr(acyclic=True)
class Note:
    def __init__(self, event: Noted, before_seq: int) -> None:
        self.event = event
        self.before_seq = before_seq  # its place among the messages sent to the order's owner


@final
@mypyc_attr(acyclic=True)
class Execution:
    def __init__(self, fill: Filled, seq: int, exec_id: int) -> None:
        self.fill = fill
        self.seq = seq  # these two are its report's
        self.exec_id = exec_id
        self.amended = False
        self.price = fill.last_price  # until it is corrected, or busted to NO_PRICE
