import pytest
from structlog.testing import capture_logs

from gateway.fix.versions import VERSIONS
from tests.gateway.server.rig import Rig


@pytest.fixture
def rig(tmp_path):
    """For other settings, call `rig.start(config)`."""
    with capture_logs():
        made = Rig(tmp_path / "data")
        yield made
    made.stop()


@pytest.fixture(params=VERSIONS)
def version(request):
    return request.param


@pytest.fixture
def peer(rig, version):
    """Logged on, once in each FIX version."""
    return rig.log_on(version=version)
