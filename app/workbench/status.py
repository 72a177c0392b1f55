"""The status screen: the verdicts, and the doubts and rejects with their rows."""

from fastapi import APIRouter, Response

from fleetram import api
from fleetram.api.interactive.browsing import browse, has_results
from fleetram.workbench.pages import Form, Row, Visiting

router = APIRouter()


@router.get("/status")
def status(visit: Visiting) -> Response:
    if not has_results(visit.root):
        return visit.page("failure", screen="status")
    with browse(visit.root) as last:
        result = last.period(visit.query.get("period"))
        period, is_fleet = result["period"], not visit.query.get("by_asset")
        return visit.page(
            "status",
            result=result,
            is_stale=last.is_stale,
            requirements=last.page(visit.window("requirements"), period=period, is_fleet=is_fleet),
            doubts=last.page(visit.window("doubts"), period=period),
            rejects=last.page(visit.window("rejects")),
        )


@router.get("/doubt")
def doubt(visit: Visiting, doubt_id: str) -> Response:
    with browse(visit.root) as last:
        return visit.page(
            "doubt", doubt=last.doubt(doubt_id), stakes=last.page(visit.window("stakes"), doubt_id=doubt_id)
        )


@router.get("/rows")
def rows(visit: Visiting, file: str, row: int = 1, sheet: str | None = None) -> Response:
    with browse(visit.root) as last:
        return visit.page("rows", file=file, row=row, sheet=sheet, excerpt=last.excerpt(file, sheet, row))


@router.post("/run")
def run(visit: Visiting) -> Row:
    with visit.bench.acting():
        result = api.run(visit.root, direct=True, progress=visit.bench.note_progress)
    return visit.done("status", "run", result)


@router.post("/accept")
def accept(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        accepted = api.accept(
            visit.root,
            form.get("doubt_id", ""),
            by=form.get("by") or None,
            reason=form.get("reason"),
            undo="undo" in form,
            facts=form.get("facts"),
        )
    return visit.done("status", "reopened" if accepted.is_undo else "accepted", accepted.result)
