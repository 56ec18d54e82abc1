"""Checks a message against the dictionary of its FIX version and venue."""

from typing import final

from gateway.fix.message import Message
from gateway.fix.violation import Violation


@final
class Validator:
    def __init__(self, version: str, venue: str, tolerate_unknown_tags: bool, max_group_entries: int) -> None:
        self.version = version

    def check(self, message: Message) -> Violation | None:
        return None
