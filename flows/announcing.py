"""What a flow run leaves in Prefect: a summary to read, and events for automations."""

import hashlib
import logging
import re
from collections.abc import Iterable

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from fleetram.evaluation.program.faults import PassingError, explaining_faults
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.news import unannounced
from fleetram.evaluation.run.summary import Summary
from fleetram.flows.headlines import headline, is_alarm
from fleetram.flows.servers import send_queued
from fleetram.reports.verdicts import remark_lines, verdict_lines
from fleetram.schemas.program import Program


def served_name(folder: Folder, program: Program) -> str:
    """The program's name in Prefect. Two copies of a folder must not take over each other's deployments."""
    stem = re.sub(r"[^\w-]+", "-", folder.root.name).strip("-") or "program"
    return program.schedule.name or f"{stem}-{_digest(bytes(folder.root))}"


def announce(folder: Folder, program: Program, summary: Summary, period: str | None) -> None:
    name = served_name(folder, program)
    create_markdown_artifact(
        summary_markdown(summary, period), key=_artifact_key(name), description="Verdicts"
    )
    with explaining_faults(folder), unannounced(folder, summary.refused_files) as news:
        for item in news:
            resource = {
                "prefect.resource.id": f"fleetram.program.{name}",
                "prefect.resource.name": summary.program,
            }
            if item.period is not None:
                resource["fleetram.period"] = item.period
            if "verdict" in item.details:
                resource["fleetram.verdict"] = item.details["verdict"] or "none"
            message = headline(item)
            get_run_logger().log(logging.WARNING if is_alarm(item) else logging.INFO, "%s", message)
            emit_event(f"fleetram.{item.kind}", resource, payload=item.details | {"message": message})
        if not send_queued():
            raise PassingError("Prefect's server did not take the events. The next flow run sends them.")


def summary_markdown(summary: Summary, period: str | None = None) -> str:
    verdicts = [summary.program]
    for row in summary.periods:
        if period in (None, row["period"]):
            verdicts += ["", *verdict_lines(row)]
    return f"## Verdicts\n\n{_verbatim(verdicts)}\n\n## Data\n\n{_verbatim(remark_lines(summary))}\n"


def _verbatim(lines: Iterable[str]) -> str:
    """A code block, the one place where Markdown makes no link, image or tag of a user's text."""
    text = "\n".join(lines)
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}text\n{text}\n{fence}"


def _artifact_key(name: str) -> str:
    """Prefect allows only a-z, 0-9 and dashes, so other names are told apart by a digest."""
    key = re.sub("[^a-z0-9-]", "", name.lower())
    return f"fleetram-{key}" if key == name else f"fleetram-{key}-{_digest(name.encode())}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:6]
