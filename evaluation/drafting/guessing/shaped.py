"""Guesses for forms and wide logs, whose labels or headers already give most of their fields."""

from dataclasses import replace

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing.assets import guess_asset
from fleetram.evaluation.drafting.guessing.rules import guess_rules
from fleetram.evaluation.drafting.guessing.work_types import guess_kind
from fleetram.transforms.layout.wide_headers import is_date

_HEADERS = {
    "unit": "each of these columns is a unit's, and units that run side by side count once",
    "equipment": "each of these columns is an equipment's",
    "asset": "each of these columns is an asset's",
    "started_at": "each header is a day or a month",
}


def guess_shaped(mapping: SheetMapping, file_stem: str) -> None:
    shape, table = mapping.survey.shape, mapping.survey.table
    if "layout" in shape:
        mapping.add("layout", "form", "each record is a form, with its values at their labels")
        if "asset" not in mapping.found:
            reason = "no label names the asset, so all the forms are taken as one asset's; give its name"
            mapping.add("constants.asset", file_stem, reason, is_doubtful=True)
    else:
        _state_unfolding(mapping)
        _guess_start(mapping)
        if shape.get("wide", {}).get("headers") != "asset":
            _guess_asset(mapping, file_stem)
    if table == "maintenance":
        guess_kind(mapping)
        guess_rules(mapping)


def _guess_asset(mapping: SheetMapping, file_stem: str) -> None:
    """The units and equipment that the headers name are on the asset, and are no columns of the log."""
    survey = mapping.survey
    own = [each for each in survey.columns if each.field not in ("unit", "equipment")]
    mapping.survey = replace(survey, columns=own)
    guess_asset(mapping, file_stem)
    mapping.survey = survey


def _state_unfolding(mapping: SheetMapping) -> None:
    shape, is_running = mapping.survey.shape, mapping.survey.table == "operating"
    taken = 'hours run; if they are down time, set table = "maintenance"'
    if not is_running:
        taken = 'down time; if they are hours run, set table = "operating"'
    if "groups" in shape:
        mapping.add(
            "groups",
            shape["groups"],
            f"each group of columns is a record, taken as {taken}",
            is_doubtful=True,
        )
        return
    headers, others = shape["wide"]["headers"], shape["wide"].keys() - {"headers"}
    mapping.add(
        "wide.headers", headers, f"{_HEADERS[headers]}. The cells are taken as {taken}", is_doubtful=True
    )
    for key in sorted(others):
        mapping.add(f"wide.{key}", shape["wide"][key], "")


def _guess_start(mapping: SheetMapping) -> None:
    if "started_at" not in mapping.found:
        dated = [each for each in mapping.free if each.moments is not None or all(map(is_date, each.counts))]
        if dated:
            mapping.take("started_at", dated[:1], "holds dates", is_doubtful=len(dated) > 1)
        else:
            mapping.missing.append("No column holds dates. Name the date of each row as `started_at`.")
