"""Words each violation for the Text of a Reject: the tag by number and name, and what was expected.

Only a value that fails its format or its list is quoted. Passwords and data fields have neither, so they never are.
"""

from __future__ import annotations

from gateway.fix import field_check, layout
from gateway.fix.dictionary.definitions import Dictionary
from gateway.fix.dictionary.kinds import KINDS
from gateway.fix.dictionary.names import tag_name
from gateway.fix.layout import Scope
from gateway.fix.message import Message
from gateway.fix.tags import MSG_TYPE
from gateway.fix.violation import RejectReason, Violation

_APPL_VER_ID = 1128
_LONGEST_QUOTE = 32
_MOST_VALUES_LISTED = 64


def undefined_type(dictionary: Dictionary, message: Message) -> Violation:
    if not message.type:
        return empty(MSG_TYPE)
    return _about(MSG_TYPE, RejectReason.INVALID_MSG_TYPE, f"{_quote(message.type)} is not in {dictionary.version}")


def unknown_tag(dictionary: Dictionary, message: Message, tag: int, owner: int) -> Violation:
    if owner:
        return _about(tag, RejectReason.TAG_NOT_IN_MESSAGE, f"belongs inside the group {_label(owner)}")
    if tag in dictionary.fields or any(tag in run for run in dictionary.extensions):
        kind = f"{dictionary.message_name(message.type)} ({message.type})"
        return _about(tag, RejectReason.TAG_NOT_IN_MESSAGE, f"is not a field of {kind}")
    return _about(tag, RejectReason.INVALID_TAG, f"is not defined in {dictionary.version} on {dictionary.venue}")


def missing(tag: int, other: int, scope: Scope) -> Violation:
    alternative = "" if other == tag else f"or {_label(other)} "
    where = f" in each entry that {_label(scope.openers[0])} starts" if scope.openers else ""
    return _about(tag, RejectReason.REQUIRED_TAG_MISSING, f"{alternative}is required{where}")


def empty(tag: int) -> Violation:
    return _about(tag, RejectReason.TAG_WITHOUT_VALUE, "has no value")


def repeated(tag: int) -> Violation:
    return _about(tag, RejectReason.TAG_REPEATED, "appears more than once")


def out_of_section(tag: int, section: int) -> Violation:
    where = "in the header, before the body" if section == layout.HEADER else "in the body, before the trailer"
    return _about(tag, RejectReason.TAG_OUT_OF_ORDER, f"belongs {where}")


def bad_value(dictionary: Dictionary, message: Message, index: int, fault: int) -> Violation:
    tag = message.tag_at(index)
    if fault == field_check.EMPTY:
        return empty(tag)
    kind = KINDS[dictionary.field(tag).kind]
    if fault == field_check.TOO_LONG:
        longest = field_check.LONGEST_NATURAL if kind.form == field_check.NATURAL else field_check.LONGEST_NUMBER
        return _about(tag, RejectReason.VALUE_OUT_OF_RANGE, f"is over the limit of {longest} characters")
    given = _quote(message.text_at(index))
    if fault == field_check.BAD_FORMAT:
        return _about(tag, RejectReason.WRONG_FORMAT, f"must be {kind.expected}, not {given}")
    if tag == _APPL_VER_ID:
        return _about(tag, RejectReason.UNSUPPORTED_APPL_VERSION, f"must be 9 (FIX 5.0 SP2), not {given}")
    values = sorted(dictionary.values(tag), key=lambda code: (len(code), code))
    expected = f"one of {' '.join(values)}" if len(values) <= _MOST_VALUES_LISTED else "a value that FIX defines"
    return _about(tag, RejectReason.VALUE_OUT_OF_RANGE, f"must be {expected}, not {given}")


def data_without_length(tag: int, length_tag: int) -> Violation:
    return _about(length_tag, RejectReason.REQUIRED_TAG_MISSING, f"is required just before {_label(tag)}")


def wrong_length(tag: int, length_tag: int) -> Violation:
    return _about(length_tag, RejectReason.VALUE_OUT_OF_RANGE, f"must be the number of bytes in {_label(tag)}")


def too_many_entries(message: Message, count_at: int, limit: int) -> Violation:
    return _about(message.tag_at(count_at), RejectReason.VALUE_OUT_OF_RANGE, f"is over the limit of {limit} entries")


def wrong_count(message: Message, count_at: int, group: Scope, entries: int) -> Violation:
    text = f"is {message.text_at(count_at)}, but the group has {entries}; each entry starts with {_openers(group)}"
    return _about(message.tag_at(count_at), RejectReason.WRONG_GROUP_COUNT, text)


def misplaced_in_group(message: Message, count_at: int, group: Scope, tag: int, entries: int) -> Violation:
    name = _label(message.tag_at(count_at))
    if 0 < int(message.text_at(count_at)) <= entries:
        return _about(tag, RejectReason.TAG_REPEATED, f"appears more than once in one entry of {name}")
    return _about(tag, RejectReason.GROUP_OUT_OF_ORDER, f"cannot start an entry of {name}; {_openers(group)} must")


def after_group(tag: int, owner: int) -> Violation:
    return _about(tag, RejectReason.GROUP_OUT_OF_ORDER, f"stands outside its place in the group {_label(owner)}")


def _about(tag: int, reason: RejectReason, text: str) -> Violation:
    return Violation(reason, tag, f"{_label(tag)} {text}")


def _label(tag: int) -> str:
    name = tag_name(tag)
    return f"{name} ({tag})" if name else f"Tag {tag}"


def _openers(group: Scope) -> str:
    return " or ".join(map(_label, group.openers))


def _quote(value: str) -> str:
    """Short, and in printable ASCII whatever came in."""
    return ascii(value[:_LONGEST_QUOTE] + ("..." if len(value) > _LONGEST_QUOTE else ""))
