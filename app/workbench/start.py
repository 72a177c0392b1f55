"""The first screen: start a program or add a log. The unsaved program file travels in the form."""

import json

from fastapi import APIRouter, Request, Response

from fleetram import api
from fleetram.api.interactive import editing, setup, uploads
from fleetram.api.interactive.faults import in_words
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.fields import LOGS
from fleetram.schemas.requirements import MEASURES
from fleetram.workbench.pages import INCOMPLETE, Form, Row, Visiting

router = APIRouter()


@router.get("/start")
def start(
    visit: Visiting, log: str | None = None, source: int | None = None, same_asset: bool | None = None
) -> Response:
    opened = setup.open_setup(visit.root, log, source, "ko" if visit.say.code == "ko" else None, same_asset)
    return visit.page(
        "start",
        setup=opened,
        unread=visit.window("unread").of([{"name": name} for name in opened.unread]),
        typed=lambda *key: editing.typed_text(opened.keys, key),
        measures=MEASURES,
        tables=LOGS,
        most_megabytes=uploads.MOST_MEGABYTES,
    )


@router.put("/upload")
async def upload(visit: Visiting, request: Request, name: str, replace: bool = False) -> Row:
    log = await uploads.receive(visit.root, name, request.stream(), may_replace=replace)
    return {"go": visit.link("start", log=log)}


@router.post("/preview")
def preview(visit: Visiting, form: Form, source: int) -> Row:
    with visit.bench.acting():
        reading = setup.try_source(visit.root, _edited(form), source)
    visit.program = reading.program
    return {"html": visit.html("preview", reading=reading)}


@router.post("/save")
def save(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        setup.save_program(visit.root, _edited(form), form.get("seen", ""))
        try:
            result = api.run(visit.root, direct=True, progress=visit.bench.note_progress)
        except FleetramError as error:
            # The file is saved, so the form that the browser holds is out of date.
            return {"go": visit.link("start"), "warnings": [in_words(visit.say, error)]}
    return visit.done("status", "saved", result)


def _edited(form: Form) -> str:
    """A field's name is its key, as JSON. So is the text, because a form would change its line ends."""
    try:
        typed = {tuple(json.loads(name)): value for name, value in form.items() if name.startswith("[")}
        text = editing.edited(json.loads(form["text"]), typed)
        if form.get("new_id") or form.get("new_limit"):
            return editing.with_requirement(text, form["new_id"], form["new_measure"], form["new_limit"])
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UsageError(INCOMPLETE) from None
    return text
