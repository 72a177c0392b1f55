"""What keeps other sites' pages and other users away from a server, without starting one."""

import asyncio
import re
import sys

import pytest

from fleetram.evaluation.program.folder import Folder
from fleetram.flows.loopback import LoopbackGuard
from fleetram.flows.passwords import keep_password, password_file, read_password
from fleetram.schemas.program import parse_program


def first_answer(kind="http", **headers):
    sent = []

    async def app(scope, receive, send):
        await send({"status": 200})

    async def send(message):
        sent.append(message)

    pairs = [(name.replace("_", "-").encode(), value.encode()) for name, value in headers.items()]
    asyncio.run(LoopbackGuard(app)({"type": kind, "headers": pairs}, None, send))
    return sent[0].get("status") or sent[0]["type"]


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"host": "LocalHost:4200"},
        {"host": "[::1]:4200"},
        {"origin": "http://127.0.0.1:4200"},
        # Prefect's UI, opened as localhost, calls its API as 127.0.0.1.
        {"origin": "http://localhost:4200", "sec_fetch_site": "cross-site", "sec_fetch_dest": "empty"},
        {"sec_fetch_site": "cross-site", "sec_fetch_dest": "document"},
        {"sec_fetch_site": "same-origin", "sec_fetch_dest": "script"},
    ],
)
def test_scripts_and_own_pages_pass(headers):
    assert first_answer(**{"host": "127.0.0.1:4200"} | headers) == 200


@pytest.mark.parametrize(
    "headers",
    [
        *(
            {"host": each}
            for each in ("", "a.invalid:4200", "localhost.a.invalid", "127.0.0.1:4200@a.invalid")
        ),
        {"host": "a.invalid:4200", "origin": "http://a.invalid:4200"},
        *({"origin": each} for each in ("", "null", "http://a.invalid", "http://127.0.0.1:4200.a.invalid")),
        *(
            {"origin": each}
            for each in ("http://localhost:8888", "http://localhost", "https://localhost:4200")
        ),
        {"sec_fetch_site": "cross-site", "sec_fetch_dest": "iframe"},
        {"sec_fetch_site": "same-site", "sec_fetch_dest": "script"},
    ],
)
def test_foreign_requests_are_refused(headers):
    headers = {"host": "127.0.0.1:4200"} | headers
    assert (first_answer(**headers), first_answer("websocket", **headers)) == (403, "websocket.close")


def test_request_without_a_host_is_refused():
    assert first_answer() == 403


@pytest.fixture
def folder(tmp_path):
    (tmp_path / ".fleetram").mkdir()
    return Folder(tmp_path)


def test_init_offers_the_line(tmp_path, cli):
    cli("init", tmp_path)
    text = (tmp_path / "program.toml").read_text(encoding="utf-8")
    assert not parse_program(text.encode()).schedule.password
    assert parse_program(re.sub(r"# (\[schedule]|password =)", r"\1", text).encode()).schedule.password


def test_password_lasts_until_its_file_is_deleted(folder):
    first = keep_password(folder)
    assert keep_password(folder) == read_password(folder) == first
    password_file(folder).unlink()
    assert keep_password(folder) != first


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists, and no modes")
def test_password_that_others_could_read_is_replaced(folder):
    first = keep_password(folder)
    assert password_file(folder).stat().st_mode & 0o777 == 0o600
    password_file(folder).chmod(0o644)
    assert keep_password(folder) != first
    assert password_file(folder).stat().st_mode & 0o777 == 0o600
