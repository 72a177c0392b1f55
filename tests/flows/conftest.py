import shutil
import sys

import pytest

from tests.flows.nights import deliver_second, first_night
from tests.flows.prefect_api import Api
from tests.flows.processes import closed_port, environment, started, until
from tests.programs import Program


@pytest.fixture(scope="session")
def evaluated_night(tmp_path_factory):
    return first_night(tmp_path_factory.mktemp("night")).run()


@pytest.fixture
def copy_night(evaluated_night):
    return lambda root: Program(shutil.copytree(evaluated_night.root, root))


@pytest.fixture
def night(copy_night, tmp_path):
    """The first night, published."""
    return copy_night(tmp_path / "program")


@pytest.fixture
def due(night):
    """The first night published, and the second's log in the inbox."""
    return deliver_second(night)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """A server that the user started, as `prefect server start` does it."""
    home = tmp_path_factory.mktemp("prefect")
    with closed_port() as port:
        api = Api(f"http://127.0.0.1:{port}/api")
    command = (sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", port)
    quiet = {"PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"}
    settings = environment(home, PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL="0.2", **quiet)
    with started(*command, "--no-ui", log=home / "log", env=settings):
        until(api.is_up, home / "log")
        api.environment = environment(home, PREFECT_API_URL=api.url)
        yield api
