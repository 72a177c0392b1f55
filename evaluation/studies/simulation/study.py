"""Running a `simulation` study."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.simulation.figures import figures_with_intervals
from fleetram.evaluation.studies.simulation.inputs import Inputs, gather_inputs, naming_the_file, workers_of
from fleetram.models.simulation.missions import Missions
from fleetram.models.simulation.outcome import Outcome, PartOutcome
from fleetram.models.simulation.replicating import simulate
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import SHARE, Chart, Column, Figure, ResultTable, StudyResult
from fleetram.schemas.studies.simulation import SimulationStudy

STUDY = SimulationStudy

_AVAILABILITY = Column("availability", "Availability", SHARE)
_DOWN_SHARE = Column("down_share", "Share of down time", SHARE)


def run(study: SimulationStudy, context: Context) -> StudyResult:
    """Simulate the study on its given and measured inputs."""
    inputs = gather_inputs(study, context)
    with naming_the_file(context):
        outcome = simulate(inputs.study, inputs.network, workers_of(context))
        figures = figures_with_intervals(outcome, inputs.study, inputs, context)
    if study.precision:
        figures.append(Figure("precision", "Half-width of the 95 % interval", outcome.precision, SHARE))
    return StudyResult(
        _summary(study, outcome, figures[0]),
        tuple(figures),
        tuple(_tables(inputs.study, outcome)),
        {
            "blocks": _part_fields(outcome.blocks),
            "groups": _part_fields(outcome.groups),
            "availability_over_time": {
                "hours": outcome.curve_hours,
                "availability": outcome.curve_availability,
            },
        },
        (*_notes(study, outcome), *assumption_notes(inputs)),
    )


def block_table(study: SimulationStudy, outcome: Outcome) -> ResultTable:
    parts = outcome.blocks.values()
    columns: dict[Column, Any] = {
        Column("block", "Block"): outcome.blocks,
        _AVAILABILITY: [part.availability for part in parts],
        _DOWN_SHARE: [part.down_share for part in parts],
        Column("failures", "Unit failures"): [part.failures for part in parts],
        Column("preventive_jobs", "Preventive jobs"): [part.preventive_jobs for part in parts],
        Column("duty_cycle", "Duty cycle", SHARE): [block.duty_cycle or 1.0 for block in study.block],
    }
    return ResultTable.of("blocks", "Blocks", columns, Chart("bar", "block", (_DOWN_SHARE.name,)))


def assumption_notes(inputs: Inputs) -> Iterator[str]:
    """Say what was taken for granted, as a missing key or a misspelt station would otherwise pass unseen."""
    for block in inputs.study.block:
        if block.installed > 1 and "needed" not in block.model_fields_set:
            yield Phrase(
                "{block} gives no `needed`, so {needed} of {installed} must work.",
                block=block.name,
                needed=block.needed,
                installed=block.installed,
            )
    for name, hours in inputs.omitted_delay_hours.items():
        yield Phrase(
            "{block} has no `delay`, but its repairs waited {hours:,.1f} h on average in the test. To "
            'count that, add delay = {{ distribution = "exponential", mean = "measured" }}.',
            block=name,
            hours=hours,
        )
    if inputs.network:
        served = Missions(inputs.network).stations(inputs.study)
        others = [name for name in inputs.network.servers if name not in served]
        if others:
            yield Phrase(
                "No block serves at these stations, which keep the network's servers: {stations}.",
                stations=", ".join(others),
            )


def _summary(study: SimulationStudy, outcome: Outcome, availability: Figure) -> str:
    values = {"ao": outcome.availability, "hours": study.horizon_hours, "failures": outcome.system_failures}
    if availability.lower is None:
        first = Phrase(
            "Availability is {ao:.4f} over {hours:,.10g} h, with {failures:,.2f} system failures.", **values
        )
    else:
        first = Phrase(
            "Availability is {ao:.4f} over {hours:,.10g} h, and from {lower:.4f} to {upper:.4f} given "
            "how little was tested, with {failures:,.2f} system failures.",
            lower=availability.lower,
            upper=availability.upper,
            **values,
        )
    sentences = [first]
    name, worst = max(outcome.blocks.items(), key=lambda item: item[1].down_share or 0)
    if worst.down_share and len(outcome.blocks) > 1:
        sentences.append(
            Phrase(
                "The largest share of the down time, {percent:.0f} %, falls to {block}.",
                percent=100 * worst.down_share,
                block=name,
            )
        )
    if outcome.cost.total:
        sentences.append(Phrase("The life-cycle cost is {cost:,.2f}.", cost=outcome.cost.total))
    return Phrase.joined(sentences)


def _notes(study: SimulationStudy, outcome: Outcome) -> Iterator[str]:
    if study.precision and outcome.precision > study.precision:
        yield Phrase(
            "The wanted `precision` of {wanted:g} was not reached: {replications:,} replications, the "
            "most allowed, give {reached:.2g}.",
            wanted=study.precision,
            replications=outcome.replications,
            reached=outcome.precision,
        )
    for block in study.block:
        if block.fitting and block.spares and block.standby != "stored":
            yield Phrase(
                'The `fitting` of {block} is not counted, as its `standby` is not "stored".', block=block.name
            )
    if outcome.availability == 1:
        yield "The system was never down, so the standard error of 0 shows only that outages are rare."
    if any(unit.life.values == "measured" for block in study.block for unit, _ in block.unit_types):
        yield "Measured lives leave out those still running when the test ended, and so tend to be short."


def _tables(study: SimulationStudy, outcome: Outcome) -> Iterator[ResultTable]:
    yield block_table(study, outcome)
    if outcome.groups:
        columns: dict[Column, Any] = {
            Column("group", "Group"): outcome.groups,
            _AVAILABILITY: [part.availability for part in outcome.groups.values()],
            _DOWN_SHARE: [part.down_share for part in outcome.groups.values()],
        }
        yield ResultTable.of("groups", "Groups", columns)
    if any(block.installed > 1 for block in study.block):
        yield _units_table(study, outcome)
    yield ResultTable.of(
        "over_time",
        "Availability over time",
        {Column("hours", "Time", "hours"): outcome.curve_hours, _AVAILABILITY: outcome.curve_availability},
        Chart("line", "hours", (_AVAILABILITY.name,)),
    )


def _units_table(study: SimulationStudy, outcome: Outcome) -> ResultTable:
    rows = tuple(
        (block.name, working, share)
        for block in study.block
        if block.installed > 1
        for working, share in enumerate(outcome.blocks[block.name].share_by_units_working or ())
    )
    columns = (
        Column("block", "Block"),
        Column("units_working", "Units working"),
        Column("share", "Time", SHARE),
    )
    return ResultTable("units_working", "Time with each number of units working", columns, rows)


def _part_fields(parts: Mapping[str, PartOutcome]) -> dict[str, Any]:
    return {name: dataclasses.asdict(part) for name, part in parts.items()}
