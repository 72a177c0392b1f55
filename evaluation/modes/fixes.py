"""A run's fixes: those of the program file, and those of the table beside it."""

from fleetram.evaluation.inbox.intake import Plan
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.fixes import FIXES_FILES
from fleetram.schemas.names import name_key
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.modes import put_modes
from fleetram.warehouse.store import Store


def add_modes(store: Store, plan: Plan, program: Program) -> None:
    """A table that cannot be read gives a finding and no fix. It must not cost the verdict."""
    fixes = list(program.fixes)
    for file in (each for each in plan.entry.studies if each.path in FIXES_FILES):
        from fleetram.transforms.fixes import read_fixes

        try:
            fixes += read_fixes(
                plan.locate(file.sha256).read_bytes(), file.path, {name_key(each.mode) for each in fixes}
            )
        except ProgramError as error:
            fault = Message("unreadable_fixes", problem=" ".join(str(error).splitlines()))
            raise_findings(store, [Finding(fault, source_file=file.path)])
    put_modes(store, program, fixes)
