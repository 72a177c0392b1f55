"""The board meeting: one record at a time, and then the freeze and the signatures."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Response

from fleetram.api.interactive import meeting
from fleetram.api.interactive.browsing import browse, has_results
from fleetram.reports.charts.axes import time_axis
from fleetram.reports.charts.timeline import Lane, Stretch, timeline
from fleetram.reports.document import Key, Picture
from fleetram.reports.wording import word
from fleetram.workbench.pages import Form, Row, Visit, Visiting

_RECORD = ("record_id", "asset", "source")

router = APIRouter()


@router.get("/board")
def board(visit: Visiting) -> Response:
    if not has_results(visit.root):
        return visit.page("failure", screen="board")
    seen, window = meeting.version(visit.root), visit.window("records")
    with browse(visit.root) as last:
        result = last.period(visit.query.get("period"))
        is_all = bool(visit.query.get("all") or window.search)
        listing = last.page(window) if is_all else window.of(last.agenda(result["period"]))
        named = visit.query if "record_id" in visit.query else next(iter(listing.rows), None)
        case = last.record(named["record_id"], named.get("asset"), named.get("source")) if named else None
        return visit.page(
            "board",
            result=result,
            listing=listing,
            is_all=is_all,
            case=case,
            is_stale=last.is_stale,
            picture=case and case["around"] and _timeline(visit, case["around"]),
            seen=seen,
        )


@router.get("/signing")
def signing(visit: Visiting) -> Response:
    seen = meeting.version(visit.root)
    with browse(visit.root) as last:
        result = last.period(visit.query.get("period"))
        return visit.page(
            "signing",
            result=result,
            is_stale=last.is_stale,
            doubts=last.page(visit.window("doubts"), period=result["period"]),
            requirements=last.page(visit.window("requirements"), period=result["period"], is_fleet=True),
            freezes=last.rows("freeze", result["period"]),
            signatures=last.rows("signatures", result["evaluation_id"]),
            seen=seen,
        )


@router.post("/foresee")
def foresee(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        return {"html": visit.html("foreseen", **meeting.foresee(visit.root, form))}


@router.post("/rule")
def rule(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        ruled = meeting.rule(visit.root, form)
    return visit.done("board", "ruled", ruled.result, **{name: form.get(name) for name in _RECORD})


@router.post("/freeze")
def freeze(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        return visit.done("signing", "frozen", meeting.freeze(visit.root, form).result)


@router.post("/sign")
def sign(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        signed = meeting.sign(visit.root, form)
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
