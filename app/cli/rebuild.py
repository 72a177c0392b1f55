"""The rebuild command."""

from typing import Annotated

import typer

from fleetram.cli.run import show_summary
from fleetram.cli.terminal import Directory, progress_display, remark, show


def rebuild(
    directory: Directory,
    verify_only: Annotated[
        bool, typer.Option("--verify-only", help="Check the archive's hashes, and change nothing.")
    ] = False,
) -> None:
    """Verify the archive's hashes, and make the store and the warehouse again from it. No inbox is needed."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.run.rebuilding import restore_program, verify_archive
    from fleetram.flows.steps import Runner, run_steps

    folder = Folder(directory.expanduser().resolve())
    if not folder.archive.is_dir():
        folder = Folder.at(directory)
    with progress_display() as progress:
        entries, files = verify_archive(folder, progress)
    report = show if verify_only else remark
    report(
        f"The archive is whole: {files:,} files match their hashes; the journal ends at entry {entries:,}."
    )
    if verify_only:
        return
    for name in restore_program(folder):
        remark(f"Restored {name} from the archive.")
    with progress_display() as progress:
        summary = run_steps(folder, None, Runner(progress), is_rebuild=True)
    if summary.new_evaluations:
        remark(
            "The result differs from the last evaluation, so a new one was made. `fleetram diff` says why."
        )
    show_summary(summary)
