"""Prefect's settings for a closed network and a quiet terminal. Prefect reads them when it is imported."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit
from urllib.request import getproxies

from fleetram.schemas.errors import UsageError

_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    # Failures are reported once, in words, by the caller.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL": "CRITICAL",
    # The default of 10 s is long for someone who has just asked for a re-evaluation.
    "PREFECT_RUNNER_POLL_FREQUENCY": "2",
}
_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def configured_url() -> str | None:
    """Import Prefect with our defaults. Return the server that the environment, a profile or a file names."""
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    try:
        from prefect.settings import get_current_settings

        url = get_current_settings().api.url
    except ValueError as error:
        raise UsageError(f"Prefect's settings are wrong. Correct them, or use --direct.\n{error}") from None
    return url or None


@contextmanager
def bypassing_proxy(url: str) -> Iterator[None]:
    """A proxy cannot reach this machine's loopback, and must not see what is sent there."""
    host, proxies = urlsplit(url).hostname, getproxies()
    exempt = proxies.pop("no", "")
    if host not in _LOOPBACK or not proxies or exempt == "*":
        yield
        return
    if host not in exempt.split(","):
        # This stays: it is right for the rest of the process too, and another thread's run may rely on it.
        exempt = os.environ["no_proxy"] = f"{exempt},{host}".lstrip(",")
    # httpx fails on a SOCKS proxy that it lacks a library for, even for a host that is exempt.
    if any(proxy.startswith("socks") for proxy in proxies.values()):
        os.environ["no_proxy"] = "*"
    try:
        yield
    finally:
        os.environ["no_proxy"] = exempt
