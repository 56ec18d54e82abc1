import pytest

from tests.deployment.tools import DOCKER, SERVICES, TOKEN
from tests.forked_server import ForkedServer


@pytest.fixture(scope="session")
def exchange():
    """As the compose file runs it, with a token, but on loopback."""
    _, *flags = SERVICES["fixpit"]["command"]
    config = f'{(DOCKER / "fixpit.toml").read_text()}token = "{TOKEN}"'
    with ForkedServer(*flags, "--host", "127.0.0.1", config=config) as server:
        yield server
