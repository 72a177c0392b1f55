"""Writing each period's report, as a step of each run. With nothing to write, nothing heavy is imported."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from fleetram.evaluation.inbox.copying import file_stamp
from fleetram.evaluation.program.folder import Folder
from fleetram.reports.files import report_paths
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.version import VERSION


@dataclass
class _Receipt:
    """What the last run wrote."""

    store_stamp: str = ""
    """Empty unless every report was then up to date."""
    digests: dict[str, str] = field(default_factory=dict)
    """Of what each period's report shows."""


def write_reports(folder: Folder, on_failure: Callable[[str], None]) -> tuple[Path, ...]:
    """Write the reports that are missing or out of date, and return the paths of the current pages.

    A report that cannot be written does not stop the others, and is tried again by the next run. Its
    message goes to `on_failure`.
    """
    receipt, stamp = _read_receipt(folder), f"{VERSION} {file_stamp(folder.store)}"
    failures: list[str] = []
    if receipt.store_stamp != stamp or not all(_is_there(folder, period) for period in receipt.digests):
        digests = _refresh(folder, receipt.digests, failures)
        receipt = _Receipt("" if failures else stamp, digests)
        # Without the receipt, the next run only writes the same reports again.
        with suppress(OSError):
            _receipt_path(folder).write_text(json.dumps(asdict(receipt)), encoding="utf-8")
    for message in failures:
        on_failure(message)
    return tuple(report_paths(folder.reports, period)[0] for period in receipt.digests)


def _refresh(folder: Folder, written: dict[str, str], failures: list[str]) -> dict[str, str]:
    from fleetram.reports.period_report.on_request import current_results, report_digests, write_files

    current = {}
    with current_results(folder) as results:
        for period, digest in report_digests(results).items():
            try:
                if written.get(period) != digest or not _is_there(folder, period):
                    write_files(results, period, report_paths(folder.reports, period))
                current[period] = digest
            except FleetramError as error:
                failures.append(f"The result is kept, but the report of {period} is not up to date: {error}")
            except Exception as error:  # Whatever goes wrong in drawing, the verdict must still be given.
                failures.append(
                    f"The result is kept, but the report of {period} could not be drawn ({error!r:.300}). "
                    "This is a fault in fleetram; please report it."
                )
    return current


def _is_there(folder: Folder, period: str) -> bool:
    return all(path.is_file() for path in report_paths(folder.reports, period))


def _receipt_path(folder: Folder) -> Path:
    return folder.private / "reports.json"


def _read_receipt(folder: Folder) -> _Receipt:
    try:
        return _Receipt(**json.loads(_receipt_path(folder).read_bytes()))
    except (OSError, ValueError, TypeError):
        return _Receipt()
