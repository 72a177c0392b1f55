"""The recovery plan in words. They are made from its plain data, in any language."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import money

Row = Mapping[str, Any]


def action(lever: Row) -> Phrase:
    """A lever as the subject of a sentence."""
    kind, name = lever["kind"], lever["name"]
    if kind == "hold_part":
        if lever["units"] == 1:
            return Phrase("holding 1 spare of {name}", name=name)
        return Phrase("holding {units:,} spares of {name}", name=name, units=lever["units"])
    if kind == "fix_mode":
        if lever["is_installed"]:
            return Phrase("the installed fix of {name}", name=name)
        return Phrase("fixing {name}", name=name)
    if kind == "fix_equipment":
        return Phrase("fixing the failures of {name}", name=name)
    if kind == "add_unit":
        return Phrase("adding a redundant {name}", name=name)
    return {
        "all": Phrase("halving all delay"),
        "onboard": Phrase("halving the delay on board"),
        "shipyard": Phrase("halving the delay at the shipyard"),
        "vendor": Phrase("halving the delay at the vendor"),
    }[name]


def capitalised(text: str, language: str = "en") -> str:
    """English begins with our own words. Korean may begin with the user's, which stay as they are."""
    return text[:1].upper() + text[1:] if language == "en" else text


def answer(result: Row) -> Phrase:
    """The one sentence that a board member needs. In English it still needs a capital."""
    status, plan = result["status"], result["plan"]
    if status == "unknown":
        return Phrase("Ao cannot be measured, so no change can be weighed.")
    if status == "held":
        return Phrase("Doubts hold this result, so no gain is promised until they are settled.")
    if not result["levers"]:
        return Phrase("No lever would have raised Ao.")
    required = result["required_ao"] and _percent(f"{100 * result['required_ao']:.10g}")
    if plan is None:
        top = max(result["levers"], key=lambda each: each["expected_hours"])
        values: dict[str, str] = {"action": action(top), **_from_to(result, top["expected_ao"])}
        if status == "already_met":
            return Phrase(
                "The required Ao is met; for more margin, {action} would be expected to raise Ao"
                " from {before} to {after}.",
                **values,
            )
        return Phrase(
            "Of the single changes, {action} would be expected to raise Ao most, from {before} to {after}.",
            **values,
        )
    if not plan["levers"]:
        return Phrase("No priced lever within the budget would raise Ao.")
    values = {"action": _actions(plan["levers"]), "cost": money(plan["cost"])}
    values |= _from_to(result, plan["expected_ao"])
    if status == "out_of_reach":
        return Phrase(
            "No set of the priced levers is expected to reach the required {required}; at best,"
            " {action}, for {cost}, would be expected to raise Ao from {before} to {after}.",
            required=required,
            **values,
        )
    if status == "over_budget":
        return Phrase(
            "The budget is not expected to reach the required {required}; at best,"
            " {action}, for {cost}, would be expected to raise Ao from {before} to {after}.",
            required=required,
            **values,
        )
    return Phrase("{action}, for {cost}, would be expected to raise Ao from {before} to {after}.", **values)


def notes(result: Row) -> Iterator[Phrase]:
    """What qualifies the answer."""
    if result["status"] == "unknown":
        return
    if result["is_provisional"] and result["status"] != "held":
        yield Phrase("The result is provisional, and so are these gains.")
    plan = result["plan"]
    if result["status"] == "unpriced":
        yield Phrase("No lever has a price. With prices, the cheapest way to the requirement is shown.")
    if result["status"] == "cheapest":
        yield Phrase("An expected gain is an average: the next test may still fall short.")
    if plan and not plan["is_optimal"]:
        yield Phrase("There are too many sets to try them all, so a better one may exist.")
    if plan and plan["levers"] and plan["life_cycle_cost_change"] is None:
        yield Phrase("Add a study of life-cycle cost to see the plan's effect on it.")
    if any(each["is_assumed"] for each in result["levers"]):
        yield Phrase("Where no fix is stated, one is assumed to prevent 70\u00a0% of the failures.")
    if result["levers_left_out"]:
        yield Phrase(
            "The smallest levers, {count:,} in all, were not replayed.", count=result["levers_left_out"]
        )
    if result["unused_prices"]:
        yield Phrase(
            "These have a price, but no down time in this period: {names}.",
            names=", ".join(result["unused_prices"]),
        )
    if result["fixes_error"]:
        yield Phrase("The table of fixes cannot be read, so none of its fixes is counted. See the findings.")


def _actions(levers: Sequence[Row]) -> Phrase:
    """Several levers of a kind are counted, since a table names them."""
    kinds = defaultdict(list)
    for each in levers:
        kinds["installed" if each["is_installed"] else each["kind"].replace("equipment", "mode")].append(each)
    parts = {}
    for kind, alike in kinds.items():
        count = len(alike)
        several = {
            "hold_part": Phrase("holding these {count} parts", count=count),
            "fix_mode": Phrase("making these {count} fixes", count=count),
            "installed": Phrase("the {count} installed fixes", count=count),
            "halve_delay": Phrase("halving these {count} delays", count=count),
            "add_unit": Phrase("adding these {count} redundant units", count=count),
        }
        parts[kind] = several[kind] if count > 1 else action(alike[0])
    installed = parts.pop("installed", None) if len(parts) > 1 else None
    *others, whole = parts.values()
    if others:
        whole = Phrase("{others} and {last}", others=Phrase.joined(others, ", "), last=whole)
    return Phrase("{action}, with {installed}", action=whole, installed=installed) if installed else whole


def _from_to(result: Row, after: float) -> dict[str, Phrase]:
    """With enough decimals to tell the two apart, and not to seem to reach the requirement or the whole."""
    before, decimals = result["ao"], 1

    def misleads(places: int) -> bool:
        limits = (result["required_ao"] or 1, 1)
        is_same = before < after and round(before, places) == round(after, places)
        return is_same or any(ao < top <= round(ao, places) for ao in (before, after) for top in limits)

    while decimals < 6 and misleads(decimals + 2):
        decimals += 1
    return {name: _percent(f"{100 * ao:.{decimals}f}") for name, ao in (("before", before), ("after", after))}


def _percent(digits: str) -> Phrase:
    return Phrase("{value}\u00a0%", value=digits)
