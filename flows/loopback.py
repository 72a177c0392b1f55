"""Keeping web pages away from a server that listens on loopback.

A browser sends any page's requests to 127.0.0.1, so listening there is no protection against pages. It does
say whose page is asking (`Origin`), and under which name (`Host`), which gives away a name that its owner
has pointed at 127.0.0.1. Scripts send no `Origin`, and pass.
"""

import re
from collections.abc import Awaitable, Callable, MutableMapping
from dataclasses import dataclass
from typing import Any

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

_OWN_ADDRESS = re.compile(r"(?:127\.0\.0\.1|localhost|\[::1\])(?::([0-9]{1,5}))?", re.IGNORECASE)


@dataclass
class LoopbackGuard:
    """ASGI middleware that answers 403 to a request or WebSocket with a foreign `Host` or `Origin`."""

    app: Callable[[Message, Receive, Send], Awaitable[None]]

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or not (reason := _refusal(scope)):
            await self.app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            headers = [(b"content-type", b"text/plain; charset=utf-8")]
            await send({"type": "http.response.start", "status": 403, "headers": headers})
            await send({"type": "http.response.body", "body": f"Refused: {reason}.\n".encode()})


def own_port(address: str) -> int | None:
    """The port of an address such as `localhost:4200`, or None if it is not one of this machine's."""
    match = _OWN_ADDRESS.fullmatch(address)
    return int(match[1] or 80) if match else None


def _refusal(scope: Message) -> str | None:
    def header(name: bytes) -> list[str]:
        return [value.decode("latin-1") for key, value in scope["headers"] if key == name]

    hosts, origins = header(b"host"), header(b"origin")
    if len(hosts) != 1 or (port := own_port(hosts[0])) is None:
        return "this server answers only as 127.0.0.1 or localhost"
    # A page on another port of this machine belongs to another program.
    is_foreign = any(not each.startswith("http://") or own_port(each[7:]) != port for each in origins)
    # An image, a script or a frame in a foreign page is fetched with no Origin. A link may be followed.
    is_embedded = (
        not origins
        and header(b"sec-fetch-site") in (["cross-site"], ["same-site"])
        and header(b"sec-fetch-dest") != ["document"]
    )
    return "this server does not answer other sites' pages" if is_foreign or is_embedded else None
