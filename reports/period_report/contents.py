"""The order of a period's report."""

from collections.abc import Iterator

from fleetram.reports.document import Document, Section
from fleetram.reports.period_report.evaluated import Evaluated
from fleetram.reports.period_report.sections import basis, causes, changes, hours, reliability
from fleetram.reports.period_report.sections.certainty import certainty_section
from fleetram.reports.period_report.sections.doubts import doubts_section
from fleetram.reports.period_report.sections.findings import findings_section
from fleetram.reports.period_report.sections.improvements import improvements_section
from fleetram.reports.period_report.sections.over_time import over_time_section
from fleetram.reports.period_report.sections.records import records_section
from fleetram.reports.period_report.sections.requirements import close_calls_section, requirements_section
from fleetram.reports.period_report.sections.studies import failed_study_section, study_section
from fleetram.reports.period_report.sections.supply import supply_section
from fleetram.reports.period_report.sections.timeline import timeline_section
from fleetram.reports.period_report.sections.usage import usage_section
from fleetram.reports.period_report.sections.verdict import verdict_of
from fleetram.reports.wording import shown
from fleetram.warehouse.studies import kept_studies

_RESULTS = (
    requirements_section,
    doubts_section,
    hours.hours_section,
    hours.assets_section,
    timeline_section,
    over_time_section,
    causes.causes_section,
    improvements_section,
    causes.capability_section,
    supply_section,
    reliability.trend_section,
    usage_section,
    reliability.repairs_section,
    certainty_section,
    records_section,
    changes.reversals_section,
    close_calls_section,
    changes.changes_section,
    findings_section,
)
_BASIS = (basis.criteria_section, basis.methods_section, basis.inputs_section, basis.signatures_section)


def compose(evaluated: Evaluated) -> Document:
    say, fleet = evaluated.say, evaluated.fleet
    sections = [
        *(build(evaluated) for build in _RESULTS),
        *_studies(evaluated),
        *(build(evaluated) for build in _BASIS),
    ]
    first, last = (
        shown(say, evaluated.time(at), "date") for at in (fleet["start_us"], fleet["planned_end_us"] - 1)
    )
    return Document(
        kicker=say("Evaluation of operational availability"),
        title=evaluated.program.about.name,
        details=(
            evaluated.period,
            say("{lower} to {upper}", lower=first, upper=last),
            say.count(fleet["assets"], "asset"),
            say("Evaluation {number}", number=evaluated.evaluation["evaluation_id"]),
        ),
        sections=[section for section in sections if section],
        verdict=verdict_of(evaluated),
        marking=evaluated.program.about.marking,
    )


def _studies(evaluated: Evaluated) -> Iterator[Section]:
    """Those measured on this period, and those that rest on no period."""
    for number, study in enumerate(kept_studies(evaluated.store), 1):
        if study.result is None:
            yield failed_study_section(evaluated.say, study.name, study.error or "", f"study-{number}")
        elif study.result.period in (None, evaluated.period):
            yield study_section(evaluated.say, study.result, f"study-{number}")
