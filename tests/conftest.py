"""Fixtures for tests that go through real sockets. Most share one exchange."""

import contextlib
import itertools

import pytest

from tests.forked_server import ForkedServer

_numbers = itertools.count(1)


@pytest.fixture(scope="session")
def server():
    """Shared, with default settings and a manual clock. Keep apart from other tests with `connect` and `symbol`."""
    with ForkedServer("--manual-clock") as shared:
        yield shared


@pytest.fixture
def start_server():
    """Starts an exchange for this test alone: `start_server("--fresh", config="...")`."""
    with contextlib.ExitStack() as stack:
        yield lambda *flags, **options: stack.enter_context(ForkedServer(*flags, **options))


@pytest.fixture
def connect(server):
    """Logs a new firm on to the shared exchange: `connect("MM", "MIAX", version=FIX42)`. The name gets a suffix."""
    with contextlib.ExitStack() as stack:

        def log_on(name="FIRM", venue="BYXX", **options):
            return stack.enter_context(server.client(f"{name}{next(_numbers)}", venue, **options))

        yield log_on


@pytest.fixture
def symbol():
    """A stock that no other test uses."""
    return f"T{next(_numbers)}"
