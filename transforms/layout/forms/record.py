"""Turns the entries of one form into a row of cells under a header, which is then read as a log's is."""

import re
from collections.abc import Sequence

from fleetram.schemas.fields import HOUR_PARTS, MAINTENANCE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.transforms.layout.forms import phrases
from fleetram.transforms.layout.forms.entries import Entry
from fleetram.transforms.layout.forms.labels import label_key
from fleetram.transforms.layout.forms.ticks import gravest, is_untouched, meaning, read_choice
from fleetram.transforms.layout.headers import Group, Heading
from fleetram.transforms.values.text import is_placeholder, word_key
from fleetram.transforms.values.time_spellings import read_clock

# A template may come with the ship, the place and the signers filled in, but with none of these.
_OF_A_FAULT = ("started_at", "ended_at", "equipment", "description", "defect", "judged_score", "final_score")
_EDITION = re.compile(r"(?i)개정|제정|시행|revis|issue|version|edition")
_KIND_OF_DELAY = re.compile(r"(?i)행정|군수|admin|logistic")
_ANY_DAY = ("date", "일자", "날짜", "일시")


class FormRecord:
    def __init__(self, entries: Sequence[Entry], source: Source, title_unit: str | None) -> None:
        self.headings: list[Heading] = []
        self.cells: list[str] = []
        self.fields: dict[str, tuple[Group, ...]] = {}
        self.fault: Message | None = None
        self.findings: list[Message] = []
        self._source, self._title_unit = source, title_unit
        by_field: dict[str | None, list[Entry]] = {}
        for entry in entries:
            name = entry.total or entry.label.field
            by_field.setdefault(None if name in source.constants else name, []).append(entry)
        self._add_times(by_field.pop("started_at", []), by_field.pop("ended_at", []))
        for name, its in by_field.items():
            if name in HOUR_PARTS:
                self._add_hours(name, its)
            elif name:
                self._add_text(name, its)
        for entry in by_field.get(None, ()):
            self._add(None, entry.label.text, _written(entry.value))
        # With no duration at all, a fault would count as no down time. With an empty one, it is open.
        if not self.fields.keys() & {"ended_at", *HOUR_PARTS}:
            self._add("repair_hours", "repair_hours", "")

    @property
    def is_blank(self) -> bool:
        """A date that no label claims still shows that somebody filled the form in."""
        written = (
            cell
            for each, cell in zip(self.headings, self.cells, strict=True)
            if not _EDITION.search(each.label)
        )
        return not any(map(phrases.is_whole_day, written)) and not any(
            re.search(r"[^0.,:\s]", self.cells[at])
            for name, groups in self.fields.items()
            if name in _OF_A_FAULT or MAINTENANCE[name].type == "hours"
            for (at,) in groups
        )

    @property
    def unclaimed_hours(self) -> dict[str, str]:
        """What could be a duration, under the labels that give no field."""
        claimed = {at for groups in self.fields.values() for (at,) in groups}
        pairs = (
            pair for at, pair in enumerate(zip(self.headings, self.cells, strict=True)) if at not in claimed
        )
        return {
            each.label: cell
            for each, cell in pairs
            if phrases.is_duration(cell) and each.label not in MAINTENANCE.names
        }

    def text(self, name: str) -> str:
        cells = [self.cells[at] for (at,) in self.fields[name]]
        return " ".join(cells) if MAINTENANCE[name].type == "time" else cells[0]

    def _add(self, name: str | None, label: str, cell: str, unit: str | None = None) -> None:
        if name:
            self.fields[name] = (*self.fields.get(name, ()), (len(self.cells),))
        elif not cell:
            return
        self.headings.append(Heading(label, (label,), unit or ""))
        self.cells.append(cell)

    def _add_times(self, starts: list[Entry], ends: list[Entry]) -> None:
        label, start = self._time(starts)
        start, *rest = (
            each.strip() for each in re.split(r"[~～∼]|부터| [-–] (?=.*[:시])| to ", start, maxsplit=1)
        )
        end_label, end = self._time(ends)
        end = end or phrases.bare_time("".join(rest).removesuffix("까지"))
        day = re.match(r"(.+?)\s+((오전|오후)? ?\d\d?[:시].*?)(?: 0:)?$", start + " 0:")
        until, since = read_clock(end), read_clock(phrases.bare_time(day[2])) if day else None
        if day and until and since and until.microseconds < since.microseconds:
            # As in a log, an end that shares its start's date may be past midnight.
            self._add("started_at", label, phrases.bare_time(day[1]))
            self.fields["ended_at"] = self.fields["started_at"]
            self._add("started_at", label, phrases.bare_time(day[2]))
            self._add("ended_at", end_label or label, end)
            return
        if starts:
            self._add("started_at", label, phrases.bare_time(start))
        if ends or end:
            self._add("ended_at", end_label or label, f"{day[1]} {end}" if day and until else end)

    def _time(self, entries: list[Entry]) -> tuple[str, str]:
        """Of several dates, the one whose label ranks first counts, and the others are kept unmapped."""
        filled = [(each.label, text) for each in entries if (text := phrases.bare_time(each.value))]
        clocks = [text for label, text in filled if label.is_clock and not phrases.is_day(text)]
        days = sorted(
            ((label, text) for label, text in filled if text not in clocks), key=lambda pair: pair[0].rank
        )
        if not days:
            return entries[0].label.text if entries else "", "".join(clocks[:1])
        (label, text), others = days[0], days[1:]
        if label.is_mapped:
            clocks = [each for other, each in others if other.rank > label.rank]
        for other, each in others:
            if other.rank == label.rank and each != text and label_key(label.text) not in _ANY_DAY:
                self.fault = Message("form_says_two_things", label=label.text, first=text, second=each)
            elif each not in clocks and each != text:
                self._add(None, other.text, each)
        has_clock = re.search(r"\d ?[:시]", text)
        return label.text, text if has_clock or not clocks else f"{text} {clocks[0]}"

    def _add_hours(self, name: str, entries: list[Entry]) -> None:
        """A form may have its hours twice, for routine work and for failures. What is filled in is added."""
        sections: list[dict[str, Entry]] = [{}]
        for entry in _without_kinds_of_total(entries):
            is_total = entry.label.is_total or (entry.label.field == name and not entry.label.is_mapped)
            key = name if is_total else entry.label.field if entry.label.is_part else entry.label.text
            before = sections[-1].get(str(key))
            # An empty heading such as 정비 시간 stands over its parts and their 총.
            if before and not (entry.label.is_total and not before.label.is_total and not before.value):
                sections.append({})
            sections[-1][str(key)] = entry
        filled = [
            kept
            for section in sections
            if (kept := {key: each for key, each in section.items() if _has_hours(each)})
        ]
        if len(filled) > 1:
            self.findings.append(Message("form_hours_added", field=name, count=len(filled)))
        for section in filled:
            is_known = all(key == name or key in HOUR_PARTS[name] for key in section)
            for key, entry in section.items():
                text, unit = phrases.bare_hours(entry.value)
                unit = unit or entry.label.unit or self._title_unit
                if key == name or (name not in section and (len(filled) > 1 or not is_known)):
                    self._add(name, entry.label.text, text, unit)
                if key in HOUR_PARTS[name] and (is_known or name not in section):
                    self._add(key, entry.label.text, text, unit)
        if name not in self.fields:
            is_zero = not filled and any(phrases.bare_hours(each.value)[0] for each in entries)
            self._add(name, entries[0].label.text, "0" if is_zero else "")

    def _add_text(self, name: str, entries: list[Entry]) -> None:
        entries = sorted(entries, key=lambda each: each.label.rank)
        values = list(dict.fromkeys(value for each in entries for value in self._values(name, each.value)))
        if entries[0].label.is_mapped and len({each.label.rank for each in entries}) > 1:
            for entry in entries:
                self._add(name, entry.label.text, _written(entry.value))
            return
        if len(values) > 1 and name in ("kind", "judged_score", "final_score"):
            if taken := gravest(name, values):
                self.findings.append(Message("form_ticks_disagree", field=name, values=values, taken=taken))
                values = [taken]
        elif name in ("asset", "equipment", "record_id", "unit") or MAINTENANCE[name].type != "text":
            values = values[:1]
            for entry in entries:
                if _written(entry.value) not in values:
                    self._add(None, entry.label.text, _written(entry.value))
        self._add(name, entries[0].label.text, " / ".join(values))

    def _values(self, name: str, text: str) -> list[str]:
        choice = read_choice(text)
        if not choice and is_untouched(name, text):
            return []
        mapped = set(map(word_key, self._source.values.get(name, ())))
        values = choice.ticked if choice else filter(None, [_written(text)])
        return [each if word_key(each) in mapped else meaning(name, each) or each for each in values]


def _without_kinds_of_total(entries: list[Entry]) -> list[Entry]:
    """Administrative and logistic delay add up, unless the form also gives their sum."""
    totals = [each for each in entries if each.label.field == "delay_hours" and not each.label.is_mapped]
    kinds = [each for each in totals if len(_KIND_OF_DELAY.findall(each.label.text)) == 1]
    is_split = any(re.search("(?i)행정|admin", each.label.text) for each in kinds)
    sums = [each for each in entries if each not in kinds and (each in totals or each.label.is_total)]
    return (
        [each for each in entries if each not in kinds]
        if is_split and any(map(_has_hours, sums))
        else entries
    )


def _has_hours(entry: Entry) -> bool:
    """A formula leaves 0 in the half of a form that is not used."""
    return bool(re.search(r"[1-9#]|^[^\d]+$", phrases.bare_hours(entry.value)[0]))


def _written(text: str) -> str:
    """Return what was written in, without the line that was printed for it, or a place for a seal."""
    if choice := read_choice(text):
        return " / ".join(choice.ticked)
    text = re.sub(r"_{2,}|\( *(인|서명|sign(ature)?) *\)", "", text).strip()
    return "" if is_placeholder(text) else text
