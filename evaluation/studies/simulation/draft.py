"""Drafting a simulation study from a program's equipment list and what its test observed."""

import dataclasses
import math
import os
import statistics
import textwrap
from collections.abc import Iterator

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.opening import open_results
from fleetram.evaluation.studies.simulation.text import key_lines
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.program import Equipment, Program
from fleetram.schemas.studies.observations import Observations, Selection
from fleetram.schemas.studies.study import MEASURED
from fleetram.warehouse.observations import observe

_MICROSECONDS_PER_HOUR = 3.6e9
_MEASURED_LAW = {"distribution": "exponential", "mean": MEASURED}
_HEAD = (
    "Drafted from the equipment list and the test's records. Every corrective record counts as a failure of "
    "its unit, F3 too, and the system is down only when a block has fewer than `needed` units. The program's "
    "rules may say otherwise, so compare the result with the test's own Ao{ao} before trusting a what-if."
)


def draft_simulation(directory: str | os.PathLike[str], selection: Selection) -> str:
    """Return the text of a study with a block for each equipment that has a mission function."""
    folder = Folder.at(directory)
    with open_results(folder.root) as store:
        run = last_run(read_journal(folder))
        program = archived_program(folder, run.program_sha256) if run else load_program(folder)
        if not program.equipment:
            raise UsageError("The program lists no equipment. Add [[equipment]] tables and run it again.")
        whole = observe(store, program, selection)
        essential = [each for each in program.equipment if each.function] or list(program.equipment)
        seen = {
            each.id: observe(store, program, dataclasses.replace(selection, equipment=each.id))
            for each in essential
        }
    kept = [each for each in essential if seen[each.id].operating_hours > 0]
    repairs = [hours for each in seen.values() for hours in each.repair_hours]
    delays = [hours for each in seen.values() for hours in each.delay_hours]
    if not kept or not repairs:
        raise FleetramError(
            f"Nothing can be drafted: {whole.selection} has no closed failure of listed equipment. "
            "Choose a longer period or more assets, or write the study by hand."
        )
    pooled = {
        "repair": _exponential(statistics.fmean(repairs)),
        "delay": _exponential(statistics.fmean(delays)),
    }
    lines = [
        *_head(program, whole),
        *_left_out("they have no `function`", [each for each in program.equipment if each not in essential]),
        *_left_out("they have no running hours", [each for each in essential if each not in kept]),
        *(line for each in kept for line in _block(each, seen[each.id], pooled)),
    ]
    return "\n".join(lines) + "\n"


def _head(program: Program, whole: Observations) -> Iterator[str]:
    start_us, end_us = program.period(whole.selection.period or "").span_us(program.timezone)
    has_ao = whole.has_durations and whole.total_hours > 0
    yield from _comment(_HEAD.format(ao=f", {whole.up_hours / whole.total_hours:.4f}," if has_ao else ""))
    yield from key_lines(
        {
            "kind": "simulation",
            "title": f"{program.about.name}, simulated",
            "horizon_hours": (end_us - start_us) / _MICROSECONDS_PER_HOUR,
            "replications": 2_000,
            "seed": 1,
            "ages_while_down": False,
        }
    )
    yield "# With no `crews`, no job waits for one: the measured delays already hold the test's waiting."
    chosen = {name: getattr(whole.selection, name) for name in ("period", "asset", "type")}
    yield from ("", "[measured]", *key_lines(chosen))


def _block(equipment: Equipment, own: Observations, pooled: dict[str, dict[str, object]]) -> Iterator[str]:
    yield from ("", "[[block]]", *key_lines({"name": equipment.id}))
    if equipment.installed > 1:
        yield from key_lines({"installed": equipment.installed, "needed": equipment.needed, "standby": "hot"})
    if own.failures:
        yield from key_lines({"life": _MEASURED_LAW})
    else:
        yield from _unfailed_life(own)
    if own.repair_hours:
        yield from key_lines(
            {"repair": _MEASURED_LAW, "delay": _MEASURED_LAW if any(own.delay_hours) else None}
        )
    else:
        yield from _comment("CHECK: it has no closed failure, so these are the means of the other equipment.")
        yield from key_lines(pooled)
    if own.preventive_hours:
        every_hours = _rounded(own.total_hours * own.installed / len(own.preventive_hours))
        (line,) = key_lines({"preventive": {"every_hours": every_hours, "duration": _MEASURED_LAW}})
        yield from ("# If its preventive work takes a unit out of service:", f"# {line}")


def _unfailed_life(own: Observations) -> Iterator[str]:
    unit_hours = own.operating_hours * own.installed
    yield from _comment(
        f"CHECK: no failure in {unit_hours:,.1f} unit hours, so this is the "
        f"{100 * own.confidence:g} % lower bound on its life."
    )
    life = _exponential(unit_hours / -math.log1p(-own.confidence))
    yield from key_lines({"life": life, "duty_cycle": MEASURED})


def _left_out(reason: str, equipment: list[Equipment]) -> Iterator[str]:
    if equipment:
        yield ""
        yield from _comment(f"Left out, as {reason}: {', '.join(each.id for each in equipment)}.")


def _exponential(mean: float) -> dict[str, object]:
    return {"distribution": "exponential" if mean else "fixed", "mean": _rounded(mean)}


def _rounded(hours: float) -> float:
    return float(f"{hours:.4g}")


def _comment(text: str) -> list[str]:
    """A name may hold characters that a TOML comment cannot."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return textwrap.wrap(printable, 110, initial_indent="# ", subsequent_indent="# ")
