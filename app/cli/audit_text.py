"""The answers of explain, diff, what-if and reproduce, as text for the terminal."""

import math

from fleetram.cli.results import Row, caveats, readable, result_line, show_rows
from fleetram.cli.terminal import show

_SHARES = ("records", "down_hours", "down_share", "ao_loss")
_RESCORING = ("new_score", "down_hours_change", "new_ao", "new_margin_hours")


def show_period(result: Row, top: int) -> None:
    show(
        ", ".join(filter(None, (result["period"], result["asset"], f"evaluation {result['evaluation_id']}")))
    )
    show(result_line(result))
    if result["provisional_reason"]:
        show(f"Provisional: {result['provisional_reason']}")
    if result["ao"] is not None:
        fully, partly, lost = (
            result["mission_capability"][f"{state}_hours"] for state in ("fmc", "pmc", "nmc")
        )
        show(f"Mission capable: fully {fully:,.1f} h, partly {partly:,.1f} h, not {lost:,.1f} h")
    for name in ("equipment", "function", "cause", "activity"):
        rows = [{**row, name: row[name] or "(none)"} for row in result[f"down_time_by_{name}"]]
        show_rows(f"Down time by {name}", rows, (name, *_SHARES), top)
    if result["verdict_reversals"]:
        effects = (*_RESCORING[:2], "new_asset_ao") if result["asset"] else _RESCORING
        names = ("record_id", "asset", "equipment", "score", *effects)
        title = "Any one of these rescorings would reverse the verdict"
        show_rows(title, result["verdict_reversals"], names, top, result["verdict_reversal_count"])
    elif result["verdict"]:
        show("\nNo single rescoring would reverse the verdict on Ao.")
    if any(row["requirement"] != "required_ao" for row in result["requirements"]):
        names = ("requirement", "unit", "required", "estimate", "bound", "verdict", "is_provisional")
        show_rows("Requirements", result["requirements"], names, len(result["requirements"]))
    close = result["requirement_reversals"]
    names = ("requirement", "record_id", "asset", "score", "is_counted", "new_estimate", "new_verdict")
    show_rows("Any one of these rescorings would reverse a requirement", close, names, top)


def show_record(result: Row, top: int) -> None:
    show(f"{result['record_id']} of {result['asset']}")
    if result["record"] is None:
        show("It is gone from its file, and no longer counts.")
    else:
        for label, text in _record_facts(result["record"], result["rule"]).items():
            show(f"  {label:<8} {text}")
    versions = result["versions"]
    if len(versions) > 1 or result["record"] is None:
        always = ["standing", "run_id", "source_file", "source_row"]
        changing = [
            name
            for name in versions[0]
            if len({each[name] for each in versions}) > 1 and name not in (*always, "version")
        ]
        show_rows("Versions", versions, always + changing, top)
    decision = (
        "score",
        "down",
        "charge",
        "repair_hours",
        "delay_hours",
        "decided_by",
        "decided_on",
        "reason",
        "dissent",
    )
    show_rows("Rulings", result["rulings"], ("standing", *decision), top)
    charged = (
        "period",
        "record_hours",
        "down_hours",
        "corrective_hours",
        "preventive_hours",
        "delay_hours",
        "ao_loss",
    )
    show_rows("Down time charged to it", result["periods"], charged, top)
    if result["record"] and not result["periods"]:
        show("\nIt lies outside the evaluated time, so no hours are charged to it.")
    show_rows(
        "At the same time",
        result["overlaps"],
        ("record_id", "started_at", "equipment", "unit", "score", "is_down"),
        top,
    )
    show_rows(
        "If it were scored otherwise", result["rescorings"], ("period", *_RESCORING, "is_reversal"), top
    )
    for finding in result["findings"]:
        show(f"\nFinding {finding['code']}: {finding['message']}")


def _record_facts(record: Row, rule: Row | None) -> dict[str, str]:
    sheet = f", sheet {record['source_sheet']}" if record["source_sheet"] else ""
    unit = record["unit"] and f"unit {record['unit']}"
    start = readable("", record["counted_from"])
    if record["counted_repair_hours"] is None:
        time = f"from {start}, {'still open' if record['is_open'] else 'of unknown length'}"
    else:
        hours = (
            f"{record['counted_delay_hours']:g} h of delay, then {record['counted_repair_hours']:g} h of work"
        )
        time = f"{start} to {readable('', record['counted_until'])}: {hours}"
    if rule:
        decider = f"rule {rule['rule']}: {rule['predicate']}" + (
            f" ({rule['reason']})" if rule["reason"] else ""
        )
    else:
        decider = "the board's ruling" if record["rule"] else "default: no rule matches it"
    charge = record["charge"] and f"charged to {record['charge']}"
    opinion = record["judged_score"] and f"the maintainer judged it {record['judged_score']}"
    return {
        "From": f"{record['source_file']}{sheet}, row {record['source_row']} (run {record['run_id']})",
        "What": ", ".join(
            filter(None, (record["kind"], record["equipment"], unit, record["defect"], record["description"]))
        ),
        "When": time,
        "Score": ", ".join(
            filter(None, (record["score"], "down" if record["is_down"] else "not down", charge, opinion))
        ),
        "By": decider,
    }


def show_diff(result: Row, top: int) -> None:
    for side in (result["before"], result["after"]):
        show(f"Evaluation {side['evaluation_id']} of {side['period']}: {result_line(side)}")
    if any(row["requirement"] != "required_ao" for row in result["requirements"]):
        rows = result["requirements"]
        has_moved = any(row["previous_required"] != row["required"] for row in rows)
        limits = ("previous_required", "required") if has_moved else ("required",)
        figures = ("previous_estimate", "estimate", "previous_verdict", "verdict")
        show_rows("Requirements", rows, ("requirement", "unit", *limits, *figures), len(rows))
    parts = result["parts"]
    if not parts:
        show("\nNothing moved the down time.")
        return
    sums = ("down_hours_change", "ao_change")
    names = [name for name in parts[0] if name not in (*sums, "source", "detail")]
    rows, rest = parts[:top], parts[top:]
    if rest:
        others = {name: math.fsum(row[name] for row in rest) for name in sums if result[name] is not None}
        rows.append({names[0]: f"{len(rest):,} others", **others})
    rows.append({names[0]: "Total", **{name: result[name] for name in sums}})
    rows = [{**row, names[0]: row[names[0]] or "(none)"} for row in rows]
    show_rows("", rows, (*names, *sums, "detail"), len(rows))


def show_what_if(result: Row) -> None:
    show("\n".join(result["assumptions"]))
    for row in result["periods"]:
        names = [name.removeprefix("new_") for name in row if name.startswith("new_")]
        lines = [
            {"measure": name, "now": readable(name, row[name]), "what_if": readable(name, row[f"new_{name}"])}
            for name in names
        ]
        for line in lines:
            line["projected"] = readable(line["measure"], row.get(f"projected_{line['measure']}"))
        title = row["period"] + caveats(row)
        show_rows(title, lines, ("measure", "now", "what_if", "projected"), len(lines))
    if any(row.get("is_ceiling") for row in result["periods"]):
        show("\nwhat_if is a ceiling, the growth potential: it ignores the failure modes not yet seen.")
        show("projected allows for them, by the AMSAA-Crow projection.")


def show_pack(result: Row) -> None:
    signed = (
        f"signed by {', '.join(result['signed_by'])}" if result["signed_by"] else "which nobody has signed"
    )
    show(
        f"Evaluation {result['evaluation_id']} of {result['period']}, {signed}, is packed in {result['file']}"
    )
    show(f"Seal, for the minutes: {result['seal']}")


def show_reproduction(result: Row) -> None:
    signed = f", signed by {', '.join(result['signed_by'])}" if result["signed_by"] else ""
    show(f"Evaluation {result['evaluation_id']} of {result['period']}{signed}")
    if "seal" in result:
        show(f"Seal of the pack: {result['seal']}")
    show(result_line(result["recomputed"]))
    if result["is_reproduced"]:
        show(
            f"REPRODUCED from {result['files_checked']:,} archived files:"
            f" all {result['figures_compared']:,} figures are the same."
        )
        if result["corrections"]:
            show(f"\nFrom the same files, fleetram {result['version']} would give another result:")
            show(result_line(result["today"]))
            for each in result["corrections"]:
                show(f"  Cause ({each['name']}): {each['cause']}")
            show_rows("", result["differences_today"], ("subject", "measure", "kept", "recomputed"), 15)
    else:
        show_rows("Differences", result["differences"], ("subject", "measure", "kept", "recomputed"), 30)
        show(
            f"NOT REPRODUCED. It was kept by fleetram {result['kept_version']},"
            f" and this is {result['version']}."
        )
