"""Choices on a form: which options are ticked, in whatever style, and what they mean."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fleetram.schemas.fields import DEFECT_WORDS
from fleetram.schemas.names import name_key
from fleetram.transforms.boxes import Box

# For each field, the gravest meaning comes first.
_MEANINGS = {
    "judged_score": {
        "F1": r"(?<![a-z])f-?1(?!\d)|임무필수|임무불가",
        "F2": r"(?<![a-z])f-?2(?!\d)|임무영향|임무저하",
        "F3": r"(?<![a-z])f-?3(?!\d)|임무무관",
        "non_failure": r"^non.?failure$",
        "no_test": r"^no.?test$",
    },
    "kind": {
        "corrective": r"^(2부|part2)?\W*(고장|결함|고장및결함|고장/결함|비계획"
        r"|corrective|unscheduled|unplanned|failure|fault|breakdown)"
        r"(정비|수리|maintenance|repair|ordefect|anddefect)?$|^2부$|^cm$",
        "preventive": r"^(1부|part1)?\W*(pms|pms및|예방|계획|단순|정기"
        r"|preventive|preventative|scheduled|planned|routine)(정비|maintenance)?$|^1부$|^pm$",
        "modification": r"^(설계개선|개조|modification)$",
        "other": r"^(기타정비|기타|other|othermaintenance)$",
    },
    "condition": {
        word: f"^{name_key(word)}$"
        for word in (
            "정박",
            "해상",
            "항해",
            "정지",
            "시운전",
            "작동중",
            "in port",
            "at sea",
            "stopped",
            "on trial",
        )
    },
    "defect": {value: f"^({name_key(value)}|{'|'.join(words)})$" for value, words in DEFECT_WORDS.items()},
}
_CHECK = "✓✔√∨"
_ON = f"■☑☒▣◼◾▪⊠✅●◉⊙◎þý\uf0fe\uf0fd{_CHECK}"
_OFF = "□☐◻▢❏❑⬜○◯¨\uf0a8\uf06f"
_MARK = re.compile(
    rf"(?P<on>[□☐] ?[{_CHECK}]|[{_CHECK}][□☐]|[□☐][vV](?![a-zA-Z])|[❶-❿⓫-⓴]"
    rf"|[\[(（] *[xXvVoO○◯●ㅇ*{_CHECK}] *[\])）]|[{_ON}]\ufe0f?)|[{_OFF}]|[\[(（][ _\u3000]*[\])）]"
)
_NUMBER = re.compile(r"[①-⑳]")
_LONE_TICK = re.compile(rf"[\[(]? *([xXvVoOyY○◯ㅇ{_ON}]|TRUE) *[\])]?")
_LONE_BLANK = re.compile(r"[□☐◻▢-]|[\[(] *[\])]|FALSE")


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]
    ticked: tuple[str, ...]

    @property
    def field(self) -> str | None:
        """The field that its options are the values of."""
        return field_of(self.options)


def meaning(field: str, text: str) -> str | None:
    """Return the one standard value that an option, or a value written out, stands for."""
    key = name_key(re.sub(r"^\s*([①-⑳]|\d{1,2}[.)])\s*", "", text))
    keys = (key, re.sub(r"\(.*\)", "", key))
    meanings = _MEANINGS.get("judged_score" if field == "final_score" else field, {})
    found = [value for value, pattern in meanings.items() if any(re.search(pattern, each) for each in keys)]
    return found[0] if len(found) == 1 else None


def is_untouched(field: str, text: str) -> bool:
    """Whether a text only lists the options, as printed: F1 / F2 / F3."""
    return len({meaning(field, each) for each in re.split(r"\s*[,/\n]\s*|\s{2,}", text)} - {None}) > 2


def gravest(field: str, values: Sequence[str]) -> str | None:
    order = _MEANINGS["kind" if field == "kind" else "judged_score"]
    return next((value for value in order if value in values), None)


def field_of(options: Sequence[str]) -> str | None:
    counts = {field: sum(bool(meaning(field, each)) for each in options) for field in _MEANINGS}
    field = max(counts, key=lambda each: counts[each])
    is_only_other = all(name_key(each) in ("기타", "other") for each in options)
    return field if 2 * counts[field] >= max(len(options), 1) and not is_only_other else None


def read_choice(text: str) -> Choice | None:
    """Read options whose marks stand before them (□ F1 ■ F2) or after them (F1( ) F2(○))."""
    is_numbered = len(_NUMBER.findall(text)) > 3
    text = _NUMBER.sub("□" if is_numbered else "", re.sub(f"([{_ON}{_OFF}]) ?[①-⑳]", r"\1", text))
    text = re.sub(r"(?<!\S)(?<!\d )[Vv](?=\s+\S)|(?<=[^\d\s(\[] )V$|(?<=F\d )V(?!\S)", "✓", text)
    marks = list(_MARK.finditer(text))
    if not marks:
        return None
    edges = [0, *(edge for mark in marks for edge in mark.span()), len(text)]
    words = [text[start:end].strip(" \t\n,/;·") for start, end in zip(edges[::2], edges[1::2], strict=True)]
    if words[0] and words[-1]:
        return _one_of_a_list(text, marks)
    options = words[:-1] if words[0] else words[1:]
    if not all(options):
        return None
    if len(marks) == 1 and len(options[0].split()) > 1 and (listed := _one_of_a_list(text, marks)):
        return listed
    is_on = [bool(mark["on"]) for mark in marks]
    # Bullets in a text are no ticks.
    if not field_of(options) and not (any(is_on) != all(is_on) or re.search(r"[□☐☑☒]|\[ \]", text)):
        return None
    return Choice(tuple(options), tuple(each for each, on in zip(options, is_on, strict=True) if on))


def _one_of_a_list(text: str, marks: Sequence[re.Match[str]]) -> Choice | None:
    """Only the chosen one has a mark, which touches it: F1  ✓F2  F3, or F1, F2(○), F3."""
    if len(marks) != 1 or not marks[0]["on"]:
        return None
    marked = text.replace(marks[0][0], "\0")
    for separator in (r"\s*[,/\n]\s*|\s{2,}", r"\s+"):
        parts = [part for part in re.split(separator, marked) if part]
        options = [part.replace("\0", "").strip() for part in parts]
        field = field_of(options) if all(options) else None
        if field and len({meaning(field, each) for each in options} - {None}) > 1:
            ticked = [each for each, part in zip(options, parts, strict=True) if "\0" in part]
            return Choice(tuple(options), tuple(ticked))
    return None


def join_ticks(boxes: Sequence[Box]) -> list[Box]:
    """Where each option has a cell, and its tick another, spell them all in one box."""
    left = {(box.row, box.column): box for box in boxes}
    for is_row in (True, False):
        for run in _runs(list(left.values()), is_row=is_row):
            marks = _marks(run, list(left.values()), is_row=is_row)
            if len(run) < 3 and not any(marks):
                continue
            parts = [*run, *filter(None, marks)]
            for part in parts:
                left.pop((part.row, part.column), None)
            text = "\n".join(
                f"{'■' if mark and _LONE_TICK.fullmatch(mark.text) else '□'} {_NUMBER.sub('', option.text)}"
                for option, mark in zip(run, marks, strict=True)
            )
            row, column = min(each.row for each in parts), min(each.column for each in parts)
            last = max(each.last_row for each in parts), max(each.last_column for each in parts)
            left[row, column] = Box(row, column, *last, text)
    return [left[key] for key in sorted(left)]


def _is_mark(box: Box) -> bool:
    return bool(_LONE_TICK.fullmatch(box.text) or _LONE_BLANK.fullmatch(box.text))


def _runs(boxes: Sequence[Box], *, is_row: bool) -> Iterator[list[Box]]:
    """Yield the different options of one field that follow one another in a row, or in a column."""
    lines: dict[int, list[Box]] = {}
    for box in sorted(boxes, key=lambda each: (each.row, each.column)):
        if not _is_mark(box):
            lines.setdefault(box.row if is_row else box.column, []).append(box)
    for line in lines.values():
        at = 0
        while at < len(line):
            run = max((_run(line[at:], field) for field in _MEANINGS), key=len)
            if len(run) > 1:
                yield run
            at += max(len(run), 1)


def _run(line: Sequence[Box], field: str) -> list[Box]:
    run: dict[str, Box] = {}
    for box in line:
        value = None if len(box.text) > 40 or _MARK.search(box.text) else meaning(field, box.text)
        if not value or value in run:
            break
        run[value] = box
    return list(run.values())


def _marks(run: Sequence[Box], boxes: Sequence[Box], *, is_row: bool) -> list[Box | None]:
    """Return each option's mark. All stand on the same side of their options."""
    marks = [box for box in boxes if _is_mark(box)]

    def beside(option: Box, among: Sequence[Box], side: str) -> Box | None:
        tests = {
            "left": lambda box: box.shares_rows(option) and box.last_column + 1 == option.column,
            "right": lambda box: box.shares_rows(option) and box.column == option.last_column + 1,
            "below": lambda box: box.shares_columns(option) and box.row == option.last_row + 1,
            "above": lambda box: box.shares_columns(option) and box.last_row + 1 == option.row,
        }
        return next(filter(tests[side], among), None)

    # A mark between two options is the second's only if the first has room for one before it.
    before = beside(run[0], boxes, "left")
    has_room = _is_mark(before) if before else run[0].column > 0
    sides = ["left", "right"] if has_room else ["right"]
    found = [[beside(option, marks, side) for option in run] for side in sides + ["below", "above"] * is_row]
    return max(found, key=lambda each: sum(map(bool, each)))
