"""What a `spares` study says in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fleetram.evaluation.studies.spares.keys import SparesStudy
from fleetram.evaluation.studies.spares.parts import Parts, curable_hours
from fleetram.models.spares.stocking import Stocking
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import Figure, money
from fleetram.schemas.studies.study import MEASURED

OUT_OF_REACH = Phrase("No stock meets the target. Raise the stocks that are given, or ease the target.")

_MOST_NAMES = 5


def summary(found: Stocking, figures: Mapping[str, Figure]) -> Phrase:
    said: dict[str, Any] = {"spares": figures["spares"].value, "cost": money(found.cost)}
    if found.availability is None:
        return Phrase(
            "A stock of {spares:,}, for {cost}, leaves {backorders:,.4f} backorders on average.",
            backorders=float(found.backorders.sum()),
            **said,
        )
    sentences = [
        Phrase(
            "A stock of {spares:,}, for {cost}, gives a supply availability of {percent:.2f} %.",
            percent=100 * found.availability,
            **said,
        )
    ]
    if "ao" in figures:
        shares: list[Any] = [figures["ao_in_test"].value, figures["ao"].value, figures["ao"].lower]
        sentences.append(
            Phrase(
                "Ao would be {after:.1f} %, against {before:.1f} % in the test, "
                "and as low as {lower:.1f} % given how little was tested.",
                before=100 * shares[0],
                after=100 * shares[1],
                lower=100 * shares[2],
            )
        )
    return Phrase.joined(sentences, " ")


def notes(study: SparesStudy, parts: Parts, found: Stocking, *, has_ao: bool) -> Iterator[str]:
    if found.gap and found.objective == "availability":
        yield Phrase(
            "This stock is not proven best. Another could add at most {points:.2g} percentage points.",
            points=100 * found.gap,
        )
    elif found.gap and found.objective == "backorders":
        yield Phrase(
            "This stock is not proven best. Another could leave at most {count:.2g} fewer backorders.",
            count=found.gap,
        )
    elif found.gap:
        yield Phrase(
            "This stock is not proven cheapest. Another could cost at most {cost} less.",
            cost=money(found.gap),
        )
    if parts.unread_columns:
        yield Phrase(
            "These columns of {file} were not read: {columns}.",
            file=study.parts_file,
            columns=", ".join(parts.unread_columns),
        )
    if parts.seen:
        yield from _measuring_notes(study, parts)
    if parts.seen and not has_ao:
        yield Phrase("Ao is not given, because the test shows no down time to start from.")
    if has_ao and not any(curable_hours(job, study) for part in parts.each for job in part.jobs):
        yield Phrase("The log states no wait for these parts, so no stock can raise Ao above the test's.")
    if has_ao and study.cannibalisation:
        yield Phrase("Ao takes no credit for cannibalisation.")


def _measuring_notes(study: SparesStudy, parts: Parts) -> Iterator[str]:
    rated = [part for part in parts.each if part.keys.demands_per_year == MEASURED]
    if unfailed := [part.keys.name for part in rated if not part.jobs]:
        yield Phrase(
            "Parts with no demand in the test are each credited with {demands:g} of one: {parts}. "
            "Check that the log spells them so.",
            demands=study.unfailed_demands,
            parts=_some(unfailed),
        )
    if timed := [part for part in parts.each if part.keys.resupply_days == MEASURED]:
        yield Phrase(
            "Resupply times are the log's delays. If spares were held in the test, the true times are longer."
        )
        unwaited = [
            part.keys.name
            for part in timed
            if not any(curable_hours(job, study) and not job.is_open for job in part.jobs)
        ]
        if unwaited:
            yield Phrase(
                "Parts with no finished wait in the test take the mean wait of all parts: {parts}.",
                parts=_some(unwaited),
            )
    if any(part.keys.price == MEASURED for part in parts.each):
        yield Phrase(
            "A measured price is the mean cost of the part's records, which may be that of a repair."
        )
    counts = [len(part.jobs) for part in parts.each]
    if study.parts_from_log and 1 in counts:
        yield Phrase(
            "About {percent:.0f} % of future demands will be for parts that the log has not named yet. "
            "Only those that the study lists are stocked.",
            percent=100 * counts.count(1) / sum(counts),
        )


def _some(names: Sequence[str]) -> str:
    listed = ", ".join(names[:_MOST_NAMES])
    if len(names) <= _MOST_NAMES:
        return listed
    return Phrase("{names} and {count:,} more", names=listed, count=len(names) - _MOST_NAMES)
