"""The status screen: the verdicts, and the doubts and rejects with their rows."""

from fastapi import APIRouter, Response

from fleetram import api
from fleetram.evaluation.inbox.excerpts import archived_excerpt
from fleetram.evaluation.results.opening import open_results
from fleetram.evaluation.results.staleness import is_stale
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import sql_text
from fleetram.workbench.pages import Form, Row, Visiting

router = APIRouter()


@router.get("/status")
def status(visit: Visiting) -> Response:
    if not visit.has_results:
        return visit.page("failure", screen="status")
    with open_results(visit.folder.root) as store:
        result = visit.period(store)
        period = result["period"]
        return visit.page(
            "status",
            result=result,
            is_stale=is_stale(visit.folder),
            requirements=visit.listing(
                store, "requirements", period=period, is_fleet=not visit.query.get("by_asset")
            ),
            doubts=visit.listing(store, "doubts", period=period),
            rejects=visit.listing(store, "rejects"),
        )


@router.get("/doubt")
def doubt(visit: Visiting, doubt_id: str) -> Response:
    with open_results(visit.folder.root) as store:
        found = store.rows(sql_text("workbench/lists.doubt"), [doubt_id])
        if not found:
            raise UsageError("The last run did not find this doubt. It may have been settled.")
        return visit.page("doubt", doubt=found[0], stakes=visit.listing(store, "stakes", doubt_id=doubt_id))


@router.get("/rows")
def rows(visit: Visiting, file: str, row: int = 1, sheet: str | None = None) -> Response:
    with open_results(visit.folder.root) as store:
        found = store.rows(sql_text("workbench/lists.file"), [file])
    if not found:
        raise UsageError("The last run read no rows from this file.")
    excerpt = archived_excerpt(visit.folder, found[0]["sha256"], found[0]["source"], sheet, row)
    return visit.page("rows", file=file, row=row, sheet=sheet, excerpt=excerpt)


@router.post("/run")
def run(visit: Visiting) -> Row:
    with visit.bench.acting():
        result = api.run(visit.folder.root, direct=True, progress=visit.bench.note_progress)
    return visit.done("status", "run", result)


@router.post("/accept")
def accept(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        accepted = api.accept(
            visit.folder.root,
            form.get("doubt_id", ""),
            by=form.get("by") or None,
            reason=form.get("reason"),
            undo="undo" in form,
            facts=form.get("facts"),
        )
    return visit.done("status", "reopened" if accepted.is_undo else "accepted", accepted.result)
