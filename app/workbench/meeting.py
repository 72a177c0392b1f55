"""The board meeting: one record at a time, and then the freeze and the signatures."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from fleetram import api
from fleetram.evaluation.audit.explain import explain_record
from fleetram.evaluation.audit.kept import find_evaluation
from fleetram.evaluation.board.agenda import MOST_CLOSE_CALLS, MOST_ITEMS
from fleetram.evaluation.board.meeting import record_before_board
from fleetram.evaluation.results.opening import open_results
from fleetram.evaluation.results.staleness import file_version, is_stale
from fleetram.reports.charts.axes import time_axis
from fleetram.reports.charts.timeline import Lane, Stretch, timeline
from fleetram.reports.document import Key, Picture
from fleetram.reports.wording import word
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import sql_text
from fleetram.workbench.pages import Form, Row, Visit, Visiting

_RECORD = ("record_id", "asset", "source")
_CHANGED = (
    "This was changed elsewhere since you opened the page, so nothing was saved. Reload it, and look again."
)

router = APIRouter()


@router.get("/board")
def board(visit: Visiting) -> Response:
    if not visit.has_results:
        return visit.page("failure", screen="board")
    with open_results(visit.folder.root) as store:
        result = visit.period(store)
        if is_all := bool(visit.query.get("all") or visit.paging("records")[0]):
            listing = visit.listing(store, "records")
        else:
            limits = {"most_items": MOST_ITEMS, "most_close_calls": MOST_CLOSE_CALLS}
            agenda = store.rows(sql_text("board/agenda"), {"period": result["period"], **limits})
            listing = visit.paged("records", sorted(agenda, key=lambda each: each["is_close_call"]))
        named = visit.query if "record_id" in visit.query else next(iter(listing.rows), None)
        case = None
        if named:
            case = record_before_board(store, named["record_id"], named.get("asset"), named.get("source"))
            case |= explain_record(store, f"record:{case['record_id']}", case["asset"], case["source"], [])
    return visit.page(
        "board",
        result=result,
        listing=listing,
        is_all=is_all,
        case=case,
        is_stale=is_stale(visit.folder),
        picture=case and case["around"] and _timeline(visit, case["around"]),
        seen=file_version(visit.folder.rulings),
    )


@router.get("/signing")
def signing(visit: Visiting) -> Response:
    with open_results(visit.folder.root) as store:
        result = visit.period(store)
        return visit.page(
            "signing",
            result=result,
            is_stale=is_stale(visit.folder),
            doubts=visit.listing(store, "doubts", period=result["period"]),
            requirements=visit.listing(store, "requirements", period=result["period"], is_fleet=True),
            freezes=store.rows(sql_text("workbench/lists.freeze"), [result["period"]]),
            signatures=store.rows(sql_text("workbench/lists.signatures"), [result["evaluation_id"]]),
            seen=file_version(visit.folder.program),
        )


@router.post("/rule")
def rule(visit: Visiting, form: Form) -> Row:
    record = {name: form.get(name, "") for name in _RECORD}
    with visit.bench.acting():
        if form.get("seen") != file_version(visit.folder.rulings):
            raise UsageError(_CHANGED)
        if not all(form.get(name, "").strip() for name in ("reason", "by")):
            raise UsageError("A ruling needs a reason, and the name of who decided it.")
        ruled = api.rule(
            visit.folder.root,
            record["record_id"],
            form.get("score", ""),
            by=form.get("by", ""),
            reason=form.get("reason", ""),
            dissent=form.get("dissent"),
            asset=record["asset"],
            source=record["source"],
            record_version=form.get("record_version"),
        )
    return visit.done("board", "ruled", ruled.result, **record)


@router.post("/freeze")
def freeze(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        if form.get("seen") != file_version(visit.folder.program):
            raise UsageError(_CHANGED)
        frozen = api.freeze(
            visit.folder.root, form.get("period"), by=form.get("by"), reason=form.get("reason") or None
        )
    return visit.done("signing", "frozen", frozen.result)


@router.post("/sign")
def sign(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        shown = find_evaluation(visit.folder, f"evaluation:{form.get('evaluation_id')}")
        if shown != find_evaluation(visit.folder, f"period:{shown.period}"):
            raise UsageError(_CHANGED)
        signed = api.sign_off(
            visit.folder.root, shown.evaluation_id, by=form.get("by", ""), note=form.get("note") or None
        )
    return visit.done("signing", "signed" if signed.is_current else "outdated", signed.result)


def _timeline(visit: Visit, records: list[Row]) -> Picture:
    say, zone = visit.say, ZoneInfo(visit.program.timezone) if visit.program else UTC
    first, last = (records[0][name] / 1e6 for name in ("from_us", "to_us"))
    lanes = []
    for each in records:
        start, work, end = (each[name] / 1e6 for name in ("start_us", "work_us", "end_us"))
        stretches = [Stretch("up", first, last)]
        if each["is_down"]:
            state = "preventive" if each["score"] == "non_failure" else "corrective"
            stretches += [Stretch("delay", start, work)] * (work > start) + [Stretch(state, work, end)]
        else:
            stretches.append(Stretch("minor", start, end))
        label = " ".join(filter(None, (each["record_id"], each["equipment"])))
        lanes.append(Lane(label, stretches, word(say, each["score"]), is_detail=not each["is_own"]))
    axis = time_axis(datetime.fromtimestamp(first, zone), datetime.fromtimestamp(last, zone), 8)
    legend = [
        Key(say("Delay"), "delay"),
        Key(say("Repair"), "corrective"),
        Key(say("Preventive work"), "preventive"),
        Key(say("Not down"), "minor"),
    ]
    return timeline(say("The outages around it"), lanes, axis, legend, "")
