"""The board's acts on what it was shown. Each is refused if that has changed since."""

from collections.abc import Mapping
from pathlib import Path

from fleetram.api import review
from fleetram.api.answers import Freezes, Row, Rulings, SignOff
from fleetram.evaluation.audit.kept import find_evaluation
from fleetram.evaluation.board.meeting import ruled_record
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.staleness import inputs_version, refuse_if_changed
from fleetram.schemas.errors import UsageError

Form = Mapping[str, str]
"""What was typed, with `seen`: the `version` at the time that it was shown."""


def version(root: Path) -> str:
    """Take it before reading what is to be shown."""
    return inputs_version(Folder(root))


def foresee(root: Path, form: Form) -> Row:
    """What `rule` would come to. Nothing is saved."""
    from fleetram.evaluation.board.foresight import foresee_ruling

    folder = Folder.at(root)
    record = ruled_record(
        folder, form.get("record_id", ""), form.get("asset"), form.get("source"), form.get("record_version")
    )
    foreseen = foresee_ruling(folder, {**record, "score": form.get("score", "")})
    refuse_if_changed(version(root), form.get("seen"))
    return foreseen


def rule(root: Path, form: Form) -> Rulings:
    if not all(form.get(name, "").strip() for name in ("reason", "by")):
        raise UsageError("A ruling needs a reason, and the name of who decided it.")
    refuse_if_changed(version(root), form.get("seen"))
    return review.rule(
        root,
        form.get("record_id", ""),
        form.get("score", ""),
        by=form["by"],
        reason=form["reason"],
        dissent=form.get("dissent"),
        asset=form.get("asset"),
        source=form.get("source"),
        record_version=form.get("record_version"),
    )


def freeze(root: Path, form: Form) -> Freezes:
    refuse_if_changed(version(root), form.get("seen"))
    return review.freeze(root, form.get("period"), by=form.get("by"), reason=form.get("reason") or None)


def sign(root: Path, form: Form) -> SignOff:
    """A signature is on an evaluation, so only a later one stands in its way. Another member's does not."""
    folder = Folder.at(root)
    shown = find_evaluation(folder, f"evaluation:{form.get('evaluation_id')}")
    latest = find_evaluation(folder, f"period:{shown.period}")
    refuse_if_changed(str(latest.evaluation_id), str(shown.evaluation_id))
    return review.sign_off(root, shown.evaluation_id, by=form.get("by", ""), note=form.get("note") or None)
