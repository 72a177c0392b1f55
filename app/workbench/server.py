"""The workbench's server, and what keeps others out of it."""

import secrets
import socket
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse

from fleetram.api.interactive.faults import in_words
from fleetram.flows.loopback import LoopbackGuard
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.workbench import meeting, pages, results, start, status

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self';"
    " img-src 'self' data:;"
    " connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def serve(directory: Path, port: int, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. `announce` gets the address once it accepts connections."""
    root = directory.expanduser().resolve()
    root = root.parent if root.name == PROGRAM_FILE else root
    if root.is_file():
        raise UsageError(f"{directory} is a file. Give a program's folder, or an empty one to start in.")
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise UsageError(f"Port {port} cannot be used: {error.strerror}. Leave out --port.") from None
    root.mkdir(parents=True, exist_ok=True)
    token = secrets.token_urlsafe(24)
    config = uvicorn.Config(build_app(root, token), log_level="warning", ws="none", lifespan="off")
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/{token}/"
    # Opening some browsers does not return until they close.
    threading.Thread(target=announce, args=(address,), daemon=True).start()
    with listener, suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def build_app(root: Path, token: str) -> LoopbackGuard:
    """The token is part of every path, because a cookie would also go to this machine's other ports."""
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.bench = pages.Bench(root)
    for screen in (pages, start, status, meeting, results):
        app.include_router(screen.router, prefix=f"/{token}")

    @app.middleware("http")
    async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        given = request.scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(), token.encode()):
            return PlainTextResponse(
                "Refused: use the address that `fleetram open` printed.\n", 403, _HEADERS
            )
        response = await answer(request)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    for kind in (FleetramError, OSError, RequestValidationError):
        app.add_exception_handler(kind, _explain_failure)
    return LoopbackGuard(app)


def _explain_failure(request: Request, error: Exception) -> Response:
    visit = pages.visit_of(request)
    text = in_words(
        visit.say, UsageError(pages.INCOMPLETE) if isinstance(error, RequestValidationError) else error
    )
    if request.method != "GET":
        return JSONResponse({"error": text}, 409 if isinstance(error, FileExistsError) else 400)
    page = visit.page("failure", error=text)
    page.status_code = 400
    return page
