"""`pytest --quick`, which is `make quick`: the tests that together take under a minute.

Every test takes part until it reaches for something costly: a result to work out, another process, a browser
or the simulator's compiler. There it is skipped. The marker `quick` lets a test go on, and `slow` keeps out
one that is costly in another way.
"""

import pkgutil

import pytest

_COSTLY = {
    "fleetram.flows.steps.plan_run": "runs a program",
    "fleetram.warehouse.graph.Graph.begin": "works a result out again",
    "subprocess.Popen.__init__": "starts a process",
    "multiprocessing.process.BaseProcess.start": "starts a process",
    "playwright.sync_api.PlaywrightContextManager.__enter__": "starts a browser",
    "numba.core.dispatcher.Dispatcher.compile": "compiles the simulator",
}
# Paid for once, and read by many tests.
_SHARED_RUNS = ("evaluated_ship",)
_allowed = []


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the cheap tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "quick: belongs in `make quick`, though it runs a program")
    config.addinivalue_line("markers", "slow: stays out of `make quick`, though it runs no program")


@pytest.fixture(scope="session", autouse=True)
def _skipping_what_is_costly(request):
    def guarded(function, reason):
        def call(*arguments, **options):
            if not any(_allowed):
                pytest.skip(f"not quick: it {reason}")
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name, reason in _COSTLY.items() if request.config.getoption("quick") else ():
            patch.setattr(name, guarded(pkgutil.resolve_name(name), reason))
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    _allowed[:] = [bool(item.get_closest_marker("quick"))]
    return (yield)


def pytest_runtest_setup(item):
    is_slow = item.get_closest_marker("slow") or "shared_data" in item.fixturenames
    if item.config.getoption("quick") and is_slow:
        pytest.skip("not quick: it is marked slow, or reads the public logs")


@pytest.hookimpl(wrapper=True)
def pytest_fixture_setup(fixturedef):
    _allowed.append(fixturedef.argname in _SHARED_RUNS)
    try:
        return (yield)
    finally:
        _allowed.pop()
