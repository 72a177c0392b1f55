"""Labels and values that share a cell, and values with the form's own print taken off."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fleetram.transforms.layout.forms.labels import Label, Labels
from fleetram.transforms.layout.forms.ticks import read_choice
from fleetram.transforms.values.number_spellings import UNIT_WORDS, read_hours, unit_in
from fleetram.transforms.values.text import is_placeholder
from fleetram.transforms.values.time_spellings import read_clock, read_day

Phrase = tuple[Label, str]

_LONGEST_LABEL_WORDS = 6
_WORD = re.compile(r"[^\W\d_]+(?:/[^\W\d_]+)*\.?(?: ?[(\[][^\W\d_]+[)\]])?")
_AFTER_LABEL = re.compile(r"[ \t]*[:：=]")
_AFTER_HOURS_LABEL = re.compile(r"[ \t]*(?=[(\[]? *[\d.]*\d|[(\[] *[)\]]|→|$)")
_UNKNOWN_LABEL = re.compile(r"(?:^|(?<=[→⇒*,;/+\n\t])|(?<=  )) *([^\W\d_][^\d:：→*,;\n\t]{0,30}?) *[:：]")
_TRIMMED = " \t\n→⇒▶>*,;/+=·•_"
_DAY = re.compile(
    r"\d{1,4} ?[-./년] ?\d\d? ?[-./월] ?\d|\b\d{8}\b|\d\d?[ -][A-Za-z]{3}|[A-Za-z]{3,9}\.? \d\d?\b.*\d{4}"
)
_FRAGMENT = re.compile(
    r"[\d\s:./~()년월일시분-]+|\(?[월화수목금토일]?(요일)?\)?|오전|오후|[APap][Mm]|부터|까지"
)


def split_phrases(text: str, labels: Labels) -> list[Phrase]:
    """Read a cell that begins with a label and goes on to its value: 취외 : 0.5 → 정비 : 1 * 총 : 1.5 (h)."""
    marks = list(_known_labels(text, labels))
    if not marks or re.search(r"[^\W\d_]|\d\d\d", text[: marks[0][0]]):
        return _under_a_label(text, labels)
    phrases: list[Phrase] = []
    for (_, start, label), end in zip(marks, [*(mark[0] for mark in marks[1:]), len(text)], strict=True):
        value = text[start:end]
        pieces = _UNKNOWN_LABEL.split(value) if label.is_hours else [value]
        phrases.append((label, pieces[0].strip(_TRIMMED)))
        phrases += [
            (Label(name), its.strip(_TRIMMED)) for name, its in zip(pieces[1::2], pieces[2::2], strict=True)
        ]
    label, value = phrases[0]
    if label.is_part and len(marks) == 1 and bare_hours(value)[0] and not is_duration(value):
        return []  # A sentence such as "정비: 호스 교체".
    return _with_last_unit(phrases)


def _known_labels(text: str, labels: Labels) -> Iterator[tuple[int, int, Label]]:
    """Yield where each label starts, where its value starts, and the label."""
    words, position = list(_WORD.finditer(text[:2000])), 0
    for at, word in enumerate(words):
        is_unit = word[0].lower() in UNIT_WORDS and text[: word.start()].rstrip()[-1:].isdigit()
        if word.start() < position or is_unit:
            continue
        for last in reversed(words[at : at + _LONGEST_LABEL_WORDS]):
            spelling = text[word.start() : last.end()]
            colon = _AFTER_LABEL.match(text, last.end())
            after = colon or _AFTER_HOURS_LABEL.match(text, last.end())
            label = labels.find(spelling) if after and not re.search(r"[\d:：→*\n]", spelling) else None
            if (
                after
                and label
                and (colon or label.is_hours)
                and not _is_tail(text[position : word.start()], label)
            ):
                yield word.start(), after.end(), label
                position = after.end()
                break


def _is_tail(before: str, label: Label) -> bool:
    """In "Estimated repair time:" and "1 → Leak check:", the last words are not the whole label."""
    word = re.search(r"(\S*)(\s*)\b([^\W\d_]+) $", before)
    if not word:
        return False
    if re.fullmatch(r"(?i)estimated|expected|planned|next|last|예상|예정|차기|다음|표준", word[3]):
        return True
    return label.is_part and bool(re.search(r"[→⇒*,;/+]$", word[1]))


def _under_a_label(text: str, labels: Labels) -> list[Phrase]:
    """A label with no colon: on a line of its own, or ahead of its options."""
    found = re.fullmatch(r"\s*([^\n\t□■☐☑☒○●]+)[\n\t]?(.+)", text, re.DOTALL)
    label = labels.find(found[1]) if found else None
    if not found or not label or not label.field or (label.is_part and not is_duration(found[2])):
        return []
    if "\n" not in text and "\t" not in text and not read_choice(found[2]):
        return []
    inner = split_phrases(found[2], labels) if label.is_hours else []
    return [(label, "" if inner else found[2].strip()), *inner]


def _with_last_unit(phrases: list[Phrase]) -> list[Phrase]:
    """A unit in brackets at the end of a line of durations is that of them all."""
    last = re.search(r"[(\[]([^()\[\]]+)[)\]]$", phrases[-1][1])
    unit = unit_in(last[1]) if last else None
    return [(replace(label, unit=label.unit or unit), value) for label, value in phrases]


def bare_hours(text: str) -> tuple[str, str | None]:
    """Return a duration without the printed blanks and brackets, and the unit that stood in brackets."""
    unit = None
    if (last := re.search(r"[(\[]([^()\[\]\d]+)[)\]]\s*$", text)) and (unit := unit_in(last[1])):
        text = text[: last.start()]
    text = re.sub(r"[(\[][^\W\d_][^\d()\[\]]*[)\]]\s*$", "", text)  # A remark, as in 2일 (업체).
    words = re.sub(r"[_()\[\]]", " ", text).split()
    # Of "__일 3시간 __분", only the unit that has a number was filled in.
    kept = [
        word
        for before, word in zip(["", *words], words, strict=False)
        if word.lower() not in UNIT_WORDS or before[-1:].isdigit()
    ]
    return ("" if is_placeholder(" ".join(kept)) else " ".join(kept)), unit


def is_duration(text: str) -> bool:
    try:
        read_hours(bare_hours(text)[0], "hours", lambda _: 1.0)
    except (ValueError, OverflowError):
        return False
    return True


def bare_time(text: str) -> str:
    """Return a time as one line, or nothing if only its print is there, as in 2012년 월 일 요일."""
    text = " ".join(re.sub(r"_|\(\s*(요일)?\s*\)", " ", text).split())
    if re.fullmatch(r"(\d{2}|\d{4})?([\s년월일요시분:./~()-]|(?i:[ymdh]))*", text):
        return ""
    text = re.sub(r"(?<=\d) (?=[년월일시분])", "", text)
    text = re.sub(r"([월화수목금토일]) 요일", r"\1요일", text)
    text = re.sub(r"(?<=\d[일.])(?: 요일)?(?: 시 분| :)?$", "", text)
    return re.sub(r"(?<=\d시) 분$", "", re.sub(r" ?: ?", ":", text))


def is_day(text: str) -> bool:
    return len(text) < 80 and bool(_DAY.search(text))


def is_whole_day(text: str) -> bool:
    """Whether a date, with or without a time of day, is all that a cell holds."""
    return is_day(text) and read_day(re.sub(r"\s+(오전|오후)? ?\d\d?[:시].*", "", text)) is not None


def is_time(text: str) -> bool:
    return is_day(text) or bool(read_clock(text))


def is_fragment(text: str, label: Label) -> bool:
    """Whether a cell can go on from the one before it: 2012 | 년 | 4 | 월, or 90 | 분."""
    if label.is_time:
        return bool(_FRAGMENT.fullmatch(text)) or is_time(text)
    return label.is_hours and unit_in(text.strip("()[] ")) is not None
