"""Guesses for forms and wide logs, whose labels or headers already give most of their fields."""

import re
from dataclasses import replace

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping, clauses
from fleetram.evaluation.drafting.guessing.assets import guess_asset
from fleetram.evaluation.drafting.guessing.durations import guess_durations_of_forms
from fleetram.evaluation.drafting.guessing.rules import guess_rules
from fleetram.evaluation.drafting.guessing.work_types import guess_kind
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.layout.wide_headers import is_date

_HEADERS = {
    "unit": Message("headers_are_units"),
    "equipment": Message("headers_are_equipment"),
    "asset": Message("headers_are_assets"),
    "started_at": Message("headers_are_dates"),
}


def guess_shaped(mapping: SheetMapping, file_stem: str) -> None:
    shape, table = mapping.survey.shape, mapping.survey.table
    if "layout" in shape:
        mapping.add("layout", "form", Message("records_are_forms"))
        if "asset" not in mapping.found:
            _guess_asset_of_forms(mapping, file_stem)
        guess_durations_of_forms(mapping)
    else:
        _state_unfolding(mapping)
        _guess_start(mapping)
        if shape.get("wide", {}).get("headers") != "asset":
            _guess_asset(mapping, file_stem)
    if table == "maintenance":
        guess_kind(mapping)
        guess_rules(mapping)


def _guess_asset_of_forms(mapping: SheetMapping, file_stem: str) -> None:
    """In Spanish and Portuguese the equipment is the asset, and so is any that has a tag such as P-101."""
    column = mapping.found.get("equipment")
    is_tagged = column and all(re.fullmatch(r"(?i)[a-z]{1,5}-?\d+[\w-]*", text) for text in column.counts)
    if column and column.filled_share == 1 and (is_tagged or re.match("(?i)equip(o|amento)", column.remark)):
        runner_up = RunnerUp(Message("as_one_asset"), {"columns.asset": None, "constants.asset": "one"})
        mapping.add(
            "columns.asset",
            column.remark,
            Message("asset_is_equipment"),
            is_doubtful=True,
            runner_up=runner_up,
        )
    else:
        mapping.add("constants.asset", file_stem, Message("asset_not_on_form"), is_doubtful=True)


def _guess_asset(mapping: SheetMapping, file_stem: str) -> None:
    """The units and equipment that the headers name are on the asset, and are no columns of the log."""
    survey = mapping.survey
    given = {name for group in survey.shape.get("groups", ()) for part in group.values() for name in part}
    is_on_asset = survey.table == "operating" or given & {"unit", "equipment"}
    own = [each for each in survey.columns if not (is_on_asset and each.field in ("unit", "equipment"))]
    mapping.survey = replace(survey, columns=own)
    guess_asset(mapping, file_stem)
    mapping.survey = survey


def _state_unfolding(mapping: SheetMapping) -> None:
    shape, is_running = mapping.survey.shape, mapping.survey.table == "operating"
    taken = Message("taken_as_running" if is_running else "taken_as_down")
    if "groups" in shape:
        mapping.add(
            "groups", shape["groups"], clauses(Message("groups_are_records"), taken), is_doubtful=True
        )
        return
    headers, others = shape["wide"]["headers"], shape["wide"].keys() - {"headers"}
    mapping.add("wide.headers", headers, clauses(_HEADERS[headers], taken), is_doubtful=True)
    for key in sorted(others):
        mapping.add(f"wide.{key}", shape["wide"][key], None)
    for name, unit in shape.get("units", {}).items():
        mapping.add(f"units.{name}", unit, Message("from_title"))


def _guess_start(mapping: SheetMapping) -> None:
    if "started_at" not in mapping.found:
        dated = [each for each in mapping.free if each.moments is not None or all(map(is_date, each.counts))]
        if dated:
            mapping.take("started_at", dated[:1], Message("holds_dates"), is_doubtful=len(dated) > 1)
        else:
            mapping.missing.append(Message("no_dates"))
