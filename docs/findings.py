"""Prints the tables of findings and rejects from the catalogue. `make docs` writes them to findings.md."""

import re
import sys
from collections.abc import Iterator

from fleetram.schemas.findings.catalogue import Entry, catalogue

KINDS = {
    "finding": (
        "Findings",
        "A finding is something to check in data that was accepted. The view `findings` lists up to 1,000 of "
        "each code, and counts the rest. Of the findings made while a file is read, it lists the first 20 "
        "of each code for that file.",
    ),
    "reject": (
        "Rejects",
        "A reject is a row or a whole file that could not be read, and so does not count. The view `rejects` "
        "gives its place and its reason.",
    ),
    "provisional": (
        "Provisional results",
        "The column `provisional_reason` names each of these that applies to a result.",
    ),
}
MEASURES = {"ao": "Ao", "mtbf": "MTBF", "mttr": "MTTR"}


def page() -> Iterator[str]:
    yield "# Findings, rejects and provisional results\n"
    yield "`make docs` generates this page from the catalogue in `schemas/findings/`. A word in angle"
    yield "brackets stands for a value that the message fills in."
    for kind, (heading, introduction) in KINDS.items():
        yield f"\n## {heading}\n\n{introduction}"
        subjects: dict[str, list[Entry]] = {}
        for entry in catalogue().values():
            if entry.kind == kind:
                subjects.setdefault(entry.subject, []).append(entry)
        for subject, entries in subjects.items():
            if len(subjects) > 1:
                yield f"\n### {subject}"
            yield from _table(entries)


def _table(entries: list[Entry]) -> Iterator[str]:
    headings = ["Code", "In Korean", "Raised when", "What to do"]
    headings += ["Can flatter"] if any(entry.flatters for entry in entries) else []
    yield f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|"
    for entry in entries:
        flatters = ", ".join(MEASURES[each] for each in entry.flatters)
        cells = [f"`{entry.code}`", entry.title["ko"], entry.when, _advice(entry), flatters]
        yield f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells[: len(headings)])} |"


def _advice(entry: Entry) -> str:
    """The usual advice. The message of a particular case may give its own."""
    text = next(iter(entry.wordings.values())).advice["en"]
    text = re.sub(r"\{(\w+)[^{}]*\}", r"‹\1›", text)
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


if __name__ == "__main__":
    sys.stdout.buffer.write("".join(f"{line}\n" for line in page()).encode())
