"""The words that are printed on a form, and the field that each stands for."""

import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from fleetram.schemas.fields import HOUR_PARTS, MAINTENANCE
from fleetram.schemas.names import name_key
from fleetram.schemas.source import Source
from fleetram.transforms.values.number_spellings import UNIT_WORDS, unit_in

_TOTALS = "총|계|합계|소계|총계|총시간|total|sum|totalhours|totaltime"
_NUMBERING = re.compile(r"^\s*(?:\d{1,2}[.)]|[①-⑳]|[가나다라마바사아a-h][.)])\s*(?=\D)")
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
TOTAL_OF = {part: total for total, parts in HOUR_PARTS.items() for part in (total, *parts)}
"""For each duration, the total that it is or that it adds to."""


@dataclass(frozen=True)
class Label:
    text: str
    field: str | None = None
    unit: str | None = None
    rank: int = 0
    is_clock: bool = False
    is_total: bool = False
    """Whether it is a bare word such as 계, whose field depends on where it stands."""
    is_mapped: bool = False

    @property
    def is_hours(self) -> bool:
        return self.is_total or self.field in TOTAL_OF

    @property
    def is_part(self) -> bool:
        """Whether it is a word such as 조선소, which can also be a value."""
        return self.is_hours and self.field not in HOUR_PARTS

    @property
    def is_time(self) -> bool:
        return self.field in ("started_at", "ended_at")


def label_key(text: str) -> str:
    return re.sub(r"[\W_]", "", name_key(text.replace("&", "and")))


class Labels:
    """The labels that are known, with those that a source's `columns` names."""

    def __init__(self, source: Source) -> None:
        self._known = {
            key: replace(label, field=None) if label.field in source.columns else label
            for key, label in _built_in().items()
        }
        for name, mapped in source.columns.items():
            for rank, text in enumerate((mapped,) if isinstance(mapped, str) else mapped):
                if text:
                    self._known[label_key(text)] = Label("", name, rank=rank, is_mapped=True)

    def find(self, text: str) -> Label | None:
        """Return the label that the whole of a text is."""
        if len(text) > 80:
            return None
        shown = " ".join(text.split()).strip(" :：*")
        bare = _NUMBERING.sub("", shown)
        remarks = _BRACKETS.findall(bare)
        if any(re.search(r"\d", remark) for remark in remarks):
            return self._as(shown, shown, None)
        unit = next(filter(None, map(unit_in, remarks)), None)
        bare = _BRACKETS.sub("", bare).strip()
        stem, _, last = bare.rpartition(" ")
        spellings = [(shown, unit), (bare, unit), (_BRACKETS.sub(r"\1", shown), unit)]
        if len(last) > 1 and last.lower() in UNIT_WORDS:  # "취외 시간", "Repair time in minutes"
            spellings.append((stem.removesuffix(" in"), unit or UNIT_WORDS[last.lower()]))
        spellings.append((re.sub(r"(?i)(시간|time|delay|지연)$", "", bare), unit))
        for at, (spelling, its_unit) in enumerate(spellings):
            label = self._as(shown, spelling, its_unit)
            if label and (at < 3 or label.is_hours):
                return label
        return self._in_two_languages(shown, bare, unit)

    def _as(self, shown: str, spelling: str, unit: str | None) -> Label | None:
        key = label_key(spelling)
        if label := self._known.get(key):
            return replace(label, text=shown, unit=unit)
        if re.fullmatch(_TOTALS, key):
            return Label(shown, unit=unit, is_total=True)
        label = self._known.get(re.sub("^(총|total)|(합계|총계|계|total)$", "", key))
        return replace(label, text=shown, unit=unit) if label and label.field in HOUR_PARTS else None

    def _in_two_languages(self, shown: str, bare: str, unit: str | None) -> Label | None:
        """장비명 / Equipment."""
        halves = re.fullmatch(r"([가-힣 /]+?)[ /]*([A-Za-z][A-Za-z ./&]+)", bare)
        korean, english = (
            (self._as(shown, each, unit) for each in halves.groups()) if halves else (None, None)
        )
        return korean if korean and english and korean.field == english.field else None


@cache
def _built_in() -> dict[str, Label]:
    printed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    known = {label_key(text): Label("") for text in printed["others"].split(",")}
    for field in MAINTENANCE.fields:
        own = [] if field.name == "event" else [field.name, *field.aliases]
        others = [text for text in printed["fields"].get(field.name, "").split(",") if text]
        for rank, text in enumerate(others + own if field.type == "time" else own + others):
            known.setdefault(label_key(text), Label("", field.name, rank=rank))
    for name, words in printed["clocks"].items():
        known |= {label_key(text): Label("", name, is_clock=True) for text in words.split(",")}
    return known
