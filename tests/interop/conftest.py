import contextlib
import uuid

import pytest

from gateway.fix.versions import FIX44
from tests.interop.harness import QuickFix, exported_dictionaries


@pytest.fixture
def quickfix_client(server, tmp_path):
    """Logs real QuickFIX on to the shared exchange as a new firm: `quickfix_client("MM", "MIAX")`."""
    with contextlib.ExitStack() as stack:

        def log_on(name="FIRM", venue="BYXX", version=FIX44, dictionaries=exported_dictionaries):
            sender = f"{name}{uuid.uuid4().hex[:8]}"
            client = stack.enter_context(QuickFix(tmp_path / sender, server.port, sender, venue, version, dictionaries))
            client.log_on()
            return client

        yield log_on
