"""What every screen shares: the language, the layout, and the paging of lists."""

import threading
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

import jinja2
from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from fleetram.api import Result
from fleetram.api.interactive.browsing import Window, has_results
from fleetram.api.interactive.setup import saved_program
from fleetram.reports import requirements, wording
from fleetram.reports.doubts import doubt_words
from fleetram.reports.language import LANGUAGES, Language, language_of
from fleetram.schemas.fields import LOGS
from fleetram.schemas.findings.messages import counted, stored_message
from fleetram.schemas.program import Program

Row = dict[str, Any]
Form = dict[str, str]

INCOMPLETE = "The request was incomplete. Go back, and try again."
_FILES = files("fleetram.workbench")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fleetram.workbench"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    finalize=lambda value: "" if value is None else value,
)
_TEMPLATES.globals.update(
    w=wording, req=requirements, doubt_words=doubt_words, message=stored_message, counted=counted
)

router = APIRouter()


@dataclass
class Bench:
    root: Path
    task: str = ""
    """What the action under way is doing."""
    lock: threading.Lock = field(default_factory=threading.Lock)

    @contextmanager
    def acting(self) -> Iterator[None]:
        """One change or trial at a time: what was checked still holds, and memory is needed for one run."""
        with self.lock:
            try:
                yield
            finally:
                self.task = ""

    def note_progress(self, task: str, done: int, total: int) -> None:
        self.task = task


@dataclass
class Visit:
    bench: Bench
    lists: dict[str, list[str]]
    """The query, in which a name may come several times, as ticked levers do."""

    @cached_property
    def query(self) -> dict[str, str]:
        return {name: values[-1] for name, values in self.lists.items()}

    @property
    def root(self) -> Path:
        return self.bench.root

    @cached_property
    def program(self) -> Program | None:
        return saved_program(self.root)

    @cached_property
    def say(self) -> Language:
        code = self.query.get("lang", "")
        return _language(code if code in LANGUAGES else self.program.about.language if self.program else "en")

    def link(self, screen: str, **query: object) -> str:
        """An address that keeps the language and the period."""
        given = {"lang": self.say.code, "period": self.query.get("period"), **query}
        kept = {key: value for key, value in given.items() if value is not None}
        return f"{screen}?{urlencode(kept, doseq=True)}"

    def again(self, **changes: object) -> str:
        return self.link("", **{**self.lists, "done": None, **changes})

    def done(self, screen: str, what: str, result: Result | None, **query: object) -> Row:
        """The answer to an action: where to go, and what failed beside it."""
        return {"go": self.link(screen, done=what, **query), "warnings": result.errors if result else ()}

    def when(self, moment: datetime | None) -> str:
        zone = ZoneInfo(self.program.timezone if self.program else "UTC")
        return f"{moment.astimezone(zone):%Y-%m-%d %H:%M}" if moment else wording.MISSING

    def label(self, name: str) -> str:
        """A log's field, in Korean by the header of the standard form."""
        plain = name.replace("_", " ").replace(".", ": ").capitalize()
        if self.say.code == "en" or self.say(plain) != plain:
            return self.say(plain)
        known = (each for table in LOGS.values() for each in table.fields if each.name == name)
        return next((alias for each in known for alias in each.aliases if not alias.isascii()), plain)

    def window(self, name: str) -> Window:
        """A list's search and its page are `NAME_q` and `NAME_page` in the address."""
        page = self.query.get(f"{name}_page", "")
        return Window(
            name, self.query.get(f"{name}_q", "").strip(), max(int(page[:9]), 1) if page.isdecimal() else 1
        )

    def html(self, template: str, **values: object) -> str:
        return _TEMPLATES.get_template(f"{template}.html.j2").render(visit=self, say=self.say, **values)

    def page(self, template: str, **values: object) -> HTMLResponse:
        return HTMLResponse(self.html(template, **values))


def visit_of(request: Request) -> Visit:
    query = request.query_params
    return Visit(request.app.state.bench, {name: query.getlist(name) for name in query})


Visiting = Annotated[Visit, Depends(visit_of)]


@cache
def _language(code: str) -> Language:
    own = tomllib.loads((_FILES / "korean.toml").read_text("utf-8")) if code == "ko" else {}
    return Language(code, language_of(code).phrases | own)


@router.get("/")
def home(visit: Visiting) -> Response:
    return RedirectResponse(visit.link("status" if has_results(visit.root) else "start"))


@router.get("/style.css")
def style() -> Response:
    sheets = (files("fleetram.reports") / "templates" / "page.css", _FILES / "static" / "workbench.css")
    return Response("\n".join(each.read_text("utf-8") for each in sheets), media_type="text/css")


@router.get("/script.js")
def script() -> Response:
    return Response((_FILES / "static" / "workbench.js").read_text("utf-8"), media_type="text/javascript")


@router.get("/progress")
def progress(visit: Visiting) -> Row:
    return {"task": visit.say(visit.bench.task)}
