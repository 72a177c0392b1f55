"""What the board should look at, and taking its decisions into rulings.csv."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from fleetram.evaluation.archive.objects import hash_file, replace_durably
from fleetram.evaluation.board.acceptance import check_decisions, record
from fleetram.evaluation.inbox.rulings_file import restore_rulings
from fleetram.evaluation.modes.suggestions import suggest_modes
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import FileRefusedError, FleetramError, UsageError
from fleetram.schemas.fields import RULINGS
from fleetram.schemas.file_names import AGENDA_FILE, RULINGS_FILE
from fleetram.schemas.names import name_key
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.program import Program
from fleetram.transforms.agenda import (
    Filled,
    Ruling,
    judge_rulings,
    parse_rulings,
    read_agenda,
    read_decisions,
    with_rulings,
)
from fleetram.warehouse.store import sql_text

Row = dict[str, Any]

MOST_ITEMS = 5000
MOST_CLOSE_CALLS = 100
_MOST_PROBLEMS = 20
_OPTIONAL_NAMES = ("asset", "source", "record_version")


@dataclass(frozen=True)
class Agenda:
    """Both lists are in order of their effect on Ao."""

    items: list[Row]
    """Records that are unscored, open, disputed, or changed since their ruling."""
    close_calls: list[Row]
    """Other failures that have no ruling, and whose rescoring alone would reverse a verdict."""
    items_left_out: int
    close_calls_left_out: int
    doubts: list[Row]
    """Those that hold a result come first, and then the dearest."""
    modes: list[Row]
    """Failures that have no mode, each with its `group` of like records and any `suggested_mode`."""


def draw_up_agenda(folder: Folder, period: str | None = None) -> Agenda:
    limits = {"most_items": MOST_ITEMS, "most_close_calls": MOST_CLOSE_CALLS}
    chosen = None if period is None else load_program(folder).period(period).id
    with open_results(folder.root) as store:
        rows = store.rows(sql_text("board/agenda"), {"period": chosen, **limits})
        doubts = store.rows(sql_text("board/doubts.listed"), {"period": chosen})[:MOST_ITEMS]
        modes = suggest_modes(store, chosen)
    lists: tuple[list[Row], list[Row]] = ([], [])
    counts = [0, 0]
    for row in rows:
        at = int(row.pop("is_close_call"))
        counts[at] = row.pop("all_items")
        lists[at].append(row)
    return Agenda(*lists, counts[0] - len(lists[0]), counts[1] - len(lists[1]), doubts, modes)


def refuse_to_lose(folder: Folder, path: Path, timezone: str) -> None:
    """Raise unless the file at `path` can be replaced with no loss to anyone's work."""
    if any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#")):
        raise FleetramError(f"{path} is open in a spreadsheet. Save and close it first.")
    if not path.exists() or _receipt(folder, hash_file(path)).exists():
        return
    try:
        filled = read_agenda(path, timezone)
        decided = check_decisions(folder, read_decisions(path))
    except (FileRefusedError, UsageError) as error:
        raise FleetramError(f"{error} It was left as it is: move it away, or give another --file.") from None
    known = _by_record_id(_present_rulings(folder.rulings, timezone) if filled else [])
    unread = [
        each
        for each in filled
        if each.ruling is None or not _has_twin(each.ruling, known[each.ruling["record_id"]])
    ]
    if any(each.is_new for each in decided):
        raise FleetramError(
            f"{path} has decisions on doubts that are not in the journal."
            " Take them in with `fleetram board --read`, or move the file away."
        )
    if unread:
        raise FleetramError(
            f"{path} has {len(unread)} filled-in row(s) that are not in {RULINGS_FILE}, the first in"
            f" {unread[0].place}. Take them in with `fleetram board --read`, or move the file away."
        )


def take_rulings(folder: Folder, path: Path | None = None) -> Row:
    """Take in a filled-in agenda's rulings and acceptances: all, or none. The next run applies them."""
    path = path or folder.root / AGENDA_FILE
    if not path.is_file():
        raise UsageError(
            f"There is no agenda at {path}. Write one with `fleetram board`, or give its --file."
        )
    program = load_program(folder)
    receipt = _receipt(folder, hash_file(path))
    filled = read_agenda(path, program.timezone)
    _refuse_problems(path, filled)
    with folder.locked():
        decided = check_decisions(folder, read_decisions(path))
        restore_rulings(folder, program.timezone)
        present = _present_rulings(folder.rulings, program.timezone)
        known, new = _by_record_id(present), {}
        rulings = [(each, each.ruling) for each in filled if each.ruling]
        for each, ruling in rulings:
            if not _has_twin(ruling, known[ruling["record_id"]]):
                known[ruling["record_id"]].append(ruling)
                new[each.place] = each, ruling
        if new:
            _replace_rulings(folder, _with_added(folder.rulings, program, present, list(new.values())))
        record(folder, decided)
        receipt.parent.mkdir(exist_ok=True)
        receipt.touch()
    return {
        "file": path,
        "acceptances": [each.as_row() for each in decided],
        "rulings_added": len(new),
        "rulings": [
            {
                **{name: ruling[name] for name in RULINGS.names},
                "decided_on": _local(ruling["decided_on"], program.timezone),
                "is_new": each.place in new,
                "is_superseded": not _has_twin(ruling, [_latest(ruling, known[ruling["record_id"]])]),
            }
            for each, ruling in rulings
        ],
    }


def record_ruling(folder: Folder, cells: Mapping[str, str]) -> Row:
    """Add one ruling to rulings.csv, dated today unless it has a date. The next run applies it."""
    program = load_program(folder)
    filled, ruling = _judged(program, cells)
    with folder.locked():
        restore_rulings(folder, program.timezone)
        if content := _with_one(folder.rulings, program, filled, ruling):
            _replace_rulings(folder, content)
    row = {name: ruling[name] for name in RULINGS.names}
    row |= {"decided_on": _local(ruling["decided_on"], program.timezone), "is_new": bool(content)}
    return {"rulings": [row], "rulings_added": int(bool(content)), "acceptances": []}


def rulings_with(path: Path, program: Program, cells: Mapping[str, str]) -> bytes | None:
    """What `record_ruling` would make of the rulings file at `path`, or None if it has this ruling."""
    return _with_one(path, program, *_judged(program, cells))


def _judged(program: Program, cells: Mapping[str, str]) -> tuple[Filled, Ruling]:
    today = datetime.now(ZoneInfo(program.timezone)).date()
    written = {name: cells.get(name, "").strip() for name in RULINGS.names}
    written["decided_on"] = written["decided_on"] or str(today)
    (filled,) = judge_rulings({"": written}, RULINGS_FILE, program.timezone)
    if filled.problems or not (ruling := filled.ruling):
        raise UsageError(Phrase("The ruling was not recorded. {why}.", why="; ".join(filled.problems)))
    # It would outrank every ruling made until then. A day's grace allows for another time zone.
    if _local(ruling["decided_on"], program.timezone).date() > today + timedelta(days=1):
        raise UsageError(f"The date of the ruling, {written['decided_on']}, is in the future. Correct it.")
    if not program.board.includes(written["decided_by"]):
        raise UsageError(
            Phrase(
                "{name!r} cannot rule for the board. Give one of {members}.",
                name=written["decided_by"],
                members=", ".join(program.board.members),
            )
        )
    return filled, ruling


def _with_one(path: Path, program: Program, filled: Filled, ruling: Ruling) -> bytes | None:
    present = _present_rulings(path, program.timezone)
    rivals = [each for each in present if _is_rival(ruling, each)]
    if (latest := _latest(ruling, [*rivals, ruling])) is not ruling:
        raise UsageError(
            Phrase(
                "{file} has a later ruling on {record_id}, in row {row},"
                " so this one would not stand. Correct that row, or give a later date.",
                file=RULINGS_FILE,
                record_id=ruling["record_id"],
                row=latest["source_row"],
            )
        )
    if rivals and _has_twin(ruling, [_latest(ruling, rivals)]):
        return None
    return _with_added(path, program, present, [(filled, ruling)])


def _receipt(folder: Folder, sha256: str) -> Path:
    """Marks a workbook as read, so that it may go even if its rulings are later edited by hand."""
    return folder.private / "agendas-read" / sha256


def _by_record_id(rulings: Sequence[Ruling]) -> dict[str, list[Ruling]]:
    grouped = defaultdict(list)
    for ruling in rulings:
        grouped[ruling["record_id"]].append(ruling)
    return grouped


def _refuse_problems(path: Path, filled: Sequence[Filled]) -> None:
    problems = [f"{each.place}, {problem}" for each in filled for problem in each.problems]
    seen: dict[str, list[tuple[str, Ruling]]] = {}
    for each in filled:
        if ruling := each.ruling:
            others = seen.setdefault(ruling["record_id"], [])
            problems += [
                f"{each.place}: {place} rules otherwise on {ruling['record_id']} on the same day; clear one"
                for place, other in others
                if _is_rival(ruling, other)
                and ruling["decided_on"] == other["decided_on"]
                and not _has_twin(ruling, [other])
            ]
            others.append((each.place, ruling))
    if problems:
        more = [f"and {len(problems) - _MOST_PROBLEMS} more"] if len(problems) > _MOST_PROBLEMS else []
        lines = "".join(f"\n  {line}" for line in (*problems[:_MOST_PROBLEMS], *more))
        raise FleetramError(
            f"No ruling was taken from {path.name}. Mend these rows, and read it again:{lines}"
        )


def _present_rulings(path: Path, timezone: str) -> list[Ruling]:
    content = path.read_bytes() if path.exists() else b""
    return parse_rulings(content, RULINGS_FILE, timezone)[0] if content.strip() else []


def _replace_rulings(folder: Folder, content: bytes) -> None:
    (folder.work / RULINGS_FILE).write_bytes(content)
    replace_durably(folder.work / RULINGS_FILE, folder.rulings)


def _with_added(
    path: Path, program: Program, present: Sequence[Ruling], new: Sequence[tuple[Filled, Ruling]]
) -> bytes:
    """A rulings file that reads back as exactly the old rulings and the new."""
    expected = [_values(each) for each in (*present, *(ruling for _, ruling in new))]
    for decimal in ".,":
        content = with_rulings(path, [_cells(*each, program.timezone, decimal) for each in new])
        try:
            accepted, _ = parse_rulings(content, RULINGS_FILE, program.timezone)
        except FileRefusedError:
            continue
        if [_values(each) for each in accepted] == expected:
            return content
    raise FleetramError(
        f"The rulings cannot be added to {RULINGS_FILE} without changing how it is read, so it was left"
        " alone. Save it with commas between cells, dates as 2012-04-16 and hours as 1234.5,"
        " and read the agenda again."
    )


def _cells(filled: Filled, ruling: Ruling, timezone: str, decimal: str) -> Mapping[str, str]:
    """The board's own words, with dates and hours spelt in one plain way."""
    decided = _local(ruling["decided_on"], timezone)
    plain = {
        "score": ruling["score"] or "",
        "decided_on": str(decided.date() if decided.time() == time() else decided.replace(tzinfo=None)),
    }
    for name in ("repair_hours", "delay_hours"):
        plain[name] = (
            "" if ruling[name] is None else repr(ruling[name]).removesuffix(".0").replace(".", decimal)
        )
    return {**filled.cells, **plain}


def _local(moment: datetime, timezone: str) -> datetime:
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(ZoneInfo(timezone))


def _values(ruling: Ruling) -> list[Any]:
    return [ruling[name] for name in RULINGS.names]


def _is_same_record(one: Ruling, other: Ruling) -> bool:
    return one["record_id"] == other["record_id"] and all(
        not one[name] or not other[name] or name_key(one[name]) == name_key(other[name])
        for name in ("asset", "source")
    )


def _is_rival(one: Ruling, other: Ruling) -> bool:
    """A record's score and its mode may be decided apart."""
    return _is_same_record(one, other) and any(
        one[name] and other[name] for name in ("score", "failure_mode")
    )


def _has_twin(ruling: Ruling, others: Sequence[Ruling]) -> bool:
    """Whether one of the others is the same decision. A line written by hand may say less."""
    return any(
        _is_same_record(ruling, other)
        and other["record_version"] in (None, ruling["record_version"])
        and all(ruling[name] == other[name] for name in RULINGS.names if name not in _OPTIONAL_NAMES)
        for other in others
    )


def _latest(ruling: Ruling, rulings: Sequence[Ruling]) -> Ruling:
    """The ruling that stands on this one's record: of two of one day, the lower line."""
    decided = "score" if ruling["score"] else "failure_mode"
    rivals = [each for each in reversed(rulings) if _is_same_record(ruling, each) and each[decided]]
    return max(rivals, key=lambda each: each["decided_on"])
