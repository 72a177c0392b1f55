"""The results screen: the report, what changed, the levers, and the downloads."""

import shutil
import tempfile
from pathlib import Path
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, HTMLResponse
from starlette.background import BackgroundTask

from fleetram import api
from fleetram.evaluation.audit.diff import diff
from fleetram.evaluation.improvement import sentences
from fleetram.evaluation.improvement.improve import improve
from fleetram.evaluation.results.opening import open_results
from fleetram.reports.files import report_paths
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import sql_text
from fleetram.workbench.pages import Row, Visit, Visiting

# The report's own policy, in its head, narrows its script to one hash.
_REPORT_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline';"
    " frame-ancestors 'self'; sandbox allow-scripts allow-modals"
)

router = APIRouter()


@router.get("/results")
def results(visit: Visiting, request: Request, tab: str = "report") -> Response:
    if not visit.has_results:
        return visit.page("failure", screen="results")
    with open_results(visit.folder.root) as store:
        result = visit.period(store)
        evaluations = store.rows(sql_text("workbench/lists.evaluations"))
    shown: Row = {}
    if tab == "changes":
        shown = _changes(visit, [each for each in evaluations if each["period"] == result["period"]])
    elif tab == "levers":
        shown = _levers(visit, result["period"], request.query_params.getlist("lever"))
    return visit.page("results", tab=tab, result=result, evaluations=evaluations, **shown)


def _changes(visit: Visit, own: list[Row]) -> Row:
    named = [visit.query.get(side) for side in ("before", "after")]
    if not all(named):
        if len(own) < 2:
            return {}
        named = [own[1]["evaluation_id"], own[0]["evaluation_id"]]
    change = diff(visit.folder, *(f"evaluation:{each}" for each in named))
    return {"change": change, "moves": visit.paged("moves", change["parts"])}


def _levers(visit: Visit, period: str, chosen: list[str]) -> Row:
    try:
        budget = float(text) if (text := visit.query.get("budget")) else None
    except ValueError:
        raise UsageError("The budget must be a number.") from None
    found = improve(visit.folder, period=period, budget=budget, levers=chosen)["periods"]
    if not found:
        return {}
    levers = visit.paged("levers", found[0]["levers"])
    return {"plan": found[0], "levers": levers, "chosen": chosen, "sentences": sentences}


@router.get("/report")
def report(visit: Visiting, period: str) -> Response:
    page = report_paths(visit.folder.reports, period)[0]
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    if page.is_file() and visit.program and visit.program.about.language == visit.say.code:
        return HTMLResponse(page.read_bytes(), headers=headers)
    with tempfile.TemporaryDirectory(prefix="fleetram-") as work:
        (page,) = api.report(
            visit.folder.root, period=period, language=visit.say.code, output=Path(work, "page.html")
        )
        return HTMLResponse(page.read_bytes(), headers=headers)


@router.get("/download")
def download(visit: Visiting, period: str, kind: str) -> Response:
    """Each is made in a temporary folder, so that a GET leaves the program's as it was."""
    work = tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True)
    root, folder = visit.folder.root, Path(work.name)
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
        raise UsageError(f"There is no download {quote(kind)}.")
    return FileResponse(path, filename=path.name, background=BackgroundTask(work.cleanup))


@router.post("/reproduce")
def reproduce(visit: Visiting, period: str) -> Row:
    is_same = api.reproduce(visit.folder.root, f"period:{period}").is_reproduced
    return visit.done("results", "reproduced" if is_same else "differs", None, tab="downloads")
