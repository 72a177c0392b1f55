"""The results screen: the report, what changed, the levers, and the downloads."""

import shutil
import tempfile
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, HTMLResponse
from starlette.background import BackgroundTask

from fleetram import api
from fleetram.api.interactive import questions
from fleetram.api.interactive.browsing import browse, has_results
from fleetram.reports.files import report_paths
from fleetram.schemas.errors import UsageError
from fleetram.workbench.pages import INCOMPLETE, Row, Visiting

# The report's own policy, in its head, narrows its script to one hash.
_REPORT_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline';"
    " frame-ancestors 'self'; sandbox allow-scripts allow-modals"
)

router = APIRouter()


@router.get("/results")
def results(visit: Visiting, tab: str = "report") -> Response:
    if not has_results(visit.root):
        return visit.page("failure", screen="results")
    query, shown = visit.query, Row()
    with browse(visit.root) as last:
        result, evaluations = last.period(query.get("period")), last.rows("evaluations")
        is_stale = last.is_stale
    if tab == "changes":
        own = [each for each in evaluations if each["period"] == result["period"]]
        if change := questions.changes(visit.root, own, query.get("before"), query.get("after")):
            moves = [row | {"detail": visit.say(row.get("detail") or "")} for row in change["parts"]]
            shown = {"change": change, "moves": visit.window("moves").of(moves)}
    elif tab == "levers":
        chosen = visit.lists.get("lever", [])
        if plan := questions.levers(visit.root, result["period"], query.get("budget", ""), chosen):
            levers = [row | {"action": visit.say(row["action"])} for row in plan["levers"]]
            shown = {"plan": plan, "levers": visit.window("levers").of(levers), "chosen": chosen}
    return visit.page("results", tab=tab, result=result, evaluations=evaluations, is_stale=is_stale, **shown)


@router.get("/report")
def report(visit: Visiting, period: str) -> Response:
    page = report_paths(visit.root / "reports", period)[0]
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    if page.is_file() and visit.program and visit.program.about.language == visit.say.code:
        return HTMLResponse(page.read_bytes(), headers=headers)
    with tempfile.TemporaryDirectory(prefix="fleetram-") as work:
        (page,) = api.report(
            visit.root, period=period, language=visit.say.code, output=Path(work, "page.html")
        )
        return HTMLResponse(page.read_bytes(), headers=headers)


@router.get("/download")
def download(visit: Visiting, period: str, kind: str) -> Response:
    """Each is made in a temporary folder, so that a GET leaves the program's as it was."""
    work = tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True)
    root, folder = visit.root, Path(work.name)
    page, workbook = report_paths(folder, period)
    if kind in ("page", "workbook"):
        output = page if kind == "page" else workbook
        (path,) = api.report(root, period=period, language=visit.say.code, output=output)
    elif kind == "agenda":
        path = api.board(root, period=period, file=folder / "agenda.xlsx").file
    elif kind == "pack":
        path = api.pack(root, f"period:{period}", output=folder)
    elif kind == "export":
        api.export(root, folder / "export")
        path = Path(shutil.make_archive(str(folder / "export"), "zip", folder / "export"))
    else:
        raise UsageError(INCOMPLETE)
    return FileResponse(path, filename=path.name, background=BackgroundTask(work.cleanup))


@router.post("/reproduce")
def reproduce(visit: Visiting, period: str) -> Row:
    is_same = api.reproduce(visit.root, f"period:{period}").is_reproduced
    return visit.done("results", "reproduced" if is_same else "differs", None, tab="downloads")
