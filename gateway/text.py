"""Clients' text on its way to and from people."""


def readable(field: str) -> str:
    """A FIX value is held a byte to a character. If those bytes are UTF-8, this is the text that they spell."""
    try:
        return field.encode("latin-1").decode()
    except UnicodeError:
        return field


def as_field(text: str) -> str:
    """The reverse: what a FIX value holds if its client sent this text in UTF-8."""
    return text.encode(errors="surrogateescape").decode("latin-1")


def printable(text: str) -> str:
    """With control characters spelt out, so that it cannot move a cursor or start a line of its own."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
