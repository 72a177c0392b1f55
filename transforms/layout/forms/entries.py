"""Pairs each label on a form with its value, which may stand in its cell, beside it or below it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fleetram.schemas.fields import HOUR_PARTS
from fleetram.transforms.boxes import Box
from fleetram.transforms.layout.forms import phrases
from fleetram.transforms.layout.forms.labels import TOTAL_OF, Label, Labels
from fleetram.transforms.layout.forms.ticks import join_ticks, read_choice

_NO_PART = re.compile(
    r"(?i)인원|횟수|수량|비용|번호|인시|공수|예상|person|man|men|crew|count|qty|cost|no\b|estim"
)
_DONE = ("완료", "종료", "completed", "finished")


@dataclass(frozen=True)
class Entry:
    label: Label
    value: str
    box: Box
    """Where its label stands."""
    is_below: bool = False
    total: str | None = None
    """For a duration, the field that it is or that it adds to."""


class Form:
    """The boxes of a form, sorted into labels, cells that explain themselves, and values."""

    def __init__(self, boxes: Sequence[Box], labels: Labels) -> None:
        self._boxes = join_ticks(boxes)
        self._by_row: dict[int, list[Box]] = {}
        for box in self._boxes:
            for row in range(box.row, box.last_row + 1):
                self._by_row.setdefault(row, []).append(box)
        self._edge = max((box.last_column for box in self._boxes), default=0)
        self._labels = {box: label for box in self._boxes if (label := labels.find(box.text))}
        self._phrases = {
            box: found
            for box in self._boxes
            if box not in self._labels and (found := phrases.split_phrases(box.text, labels))
        }
        for box in [box for box in self._labels if self._is_value_after_all(box)]:
            del self._labels[box]
        self._taken: set[Box] = set()
        ways = [(bool(self._value_below(box)), bool(self._value_beside(box))) for box in self._labels]
        self._is_mostly_below = ways.count((True, False)) > ways.count((False, True))

    def entries(self) -> list[Entry]:
        """Return every label with its value, which is empty if it has none, in the order of the page."""
        found = [Entry(label, value, box) for box, each in self._phrases.items() for label, value in each]
        is_below = {box: self._is_below(box) for box in self._labels}
        for box in sorted(self._labels, key=lambda each: is_below[each]):
            found.append(Entry(self._labels[box], self._take(box, is_below[box]), box, is_below[box]))
        found += [*self._unlabelled_choices(), *self._unknown_pairs()]
        return _with_totals(sorted(found, key=lambda entry: (entry.box.row, entry.box.column)))

    def _right(self, box: Box) -> Box | None:
        rows = range(box.row, box.last_row + 1)
        later = (each for row in rows for each in self._by_row[row] if each.column > box.last_column)
        return min(later, key=lambda each: (each.column, each.row), default=None)

    def _left(self, box: Box) -> Box | None:
        earlier = (each for each in self._by_row[box.row] if each.last_column < box.column)
        return max(earlier, key=lambda each: each.column, default=None)

    def _below(self, box: Box) -> Box | None:
        return next(
            (each for each in self._by_row.get(box.last_row + 1, ()) if each.shares_columns(box)), None
        )

    def _above(self, box: Box) -> Box | None:
        return next((each for each in self._by_row.get(box.row - 1, ()) if each.shares_columns(box)), None)

    def _is_free(self, box: Box) -> bool:
        return box not in self._labels and box not in self._phrases and box not in self._taken

    def _follows_text_label(self, box: Box) -> bool:
        def is_text(each: Box | None) -> bool:
            return each in self._labels and not (self._labels[each].is_hours or self._labels[each].is_time)

        above = self._above(box)
        beside = self._right(above) if above else None
        return is_text(self._left(box)) or (is_text(above) and (not beside or beside in self._labels))

    def _is_value_after_all(self, box: Box) -> bool:
        """Beside 작성자, the word 조선소 is who wrote the form. Among other durations, it is a label."""
        left = self._left(box)
        if left in self._labels and self._labels[left].field == "status" and box.text.casefold() in _DONE:
            return True
        if not self._labels[box].is_part or self._labels[box].is_mapped or not self._follows_text_label(box):
            return False
        total = TOTAL_OF.get(self._labels[box].field or "")
        return not any(
            other is not box
            and label.is_part
            and (label.is_total or total in (None, TOTAL_OF[str(label.field)]))
            and (other.shares_rows(box) or other == self._below(box))
            and not self._follows_text_label(other)
            for other, label in self._labels.items()
        )

    def _fits(self, box: Box, value: Box | None) -> bool:
        label = self._labels[box]
        if value and label.field in ("labour_hours", "crew_size"):
            return phrases.is_duration(value.text)
        if not value or not (label.is_hours or label.is_time):
            return False
        text = " ".join(each.text for each in self._with_fragments(label, value))
        return phrases.is_duration(text) if label.is_hours else phrases.is_time(phrases.bare_time(text))

    def _value_beside(self, box: Box) -> Box | None:
        right = self._right(box)
        if not right or not self._is_free(right):
            return None
        if self._labels[box].field in HOUR_PARTS and self._heads_a_column(self._above(right)):
            return None
        # After an empty cell, a text that has a value of its own is a label that is not known.
        after = self._right(right)
        is_label = right.column > box.last_column + 1 and after and self._is_free(after)
        return None if (is_label or right.text.endswith(":")) and not self._fits(box, right) else right

    def _heads_a_column(self, box: Box | None) -> bool:
        """Whether it is one of a row of parts, with the figures of 정비 시간 under them."""
        if box not in self._labels or not self._labels[box].is_part:
            return False
        return any(
            each in self._labels and self._labels[each].is_part
            for each in (self._left(box), self._right(box))
        )

    def _value_below(self, box: Box) -> Box | None:
        below = self._below(box)
        if box.last_row + 1 not in self._by_row:  # A row that only leaves space.
            row = self._by_row.get(box.last_row + 2, [])
            if not any(each in self._labels for each in row):
                below = next((each for each in row if each.shares_columns(box)), None)
        return below if below and self._is_free(below) and not below.text.endswith(":") else None

    def _is_below(self, box: Box) -> bool:
        beside, below = self._value_beside(box), self._value_below(box)
        if self._fits(box, beside) != self._fits(box, below):
            return self._fits(box, below)
        right, left = self._right(box), self._left(box)
        if right in self._labels and right.column == box.last_column + 1:
            return True
        is_level = left and (left.row, left.last_row, left.last_column + 1) == (
            box.row,
            box.last_row,
            box.column,
        )
        if is_level and left in self._labels and self._labels[left].field not in HOUR_PARTS:
            return True
        if self._below(box) in self._labels or (beside and self._above(box) in self._labels):
            return False
        if below and not right:
            is_alone = len(self._by_row[below.row]) == 1 and self._labels[box].field == "description"
            if box.last_column == self._edge or is_alone:
                return True
        return self._is_mostly_below

    def _with_fragments(self, label: Label, first: Box) -> list[Box]:
        boxes = [first]
        while (right := self._right(boxes[-1])) and self._is_free(right) and right.row == first.row:
            after = self._right(right)
            is_minutes = label.is_hours and len(boxes) == 2 and after and after.text in ("분", "min")
            above = self._above(first)
            if above in self._labels and self._above(right) in self._labels and self._above(right) != above:
                break  # It is the value of the next label in a row of them.
            if not (phrases.is_fragment(right.text, label) or (is_minutes and right.text.isdecimal())):
                break
            boxes.append(right)
        return boxes

    def _take(self, box: Box, is_below: bool) -> str:
        label = self._labels[box]
        first = self._value_below(box) if is_below else self._value_beside(box)
        choice = read_choice(first.text) if first else None
        if not first or (choice and choice.field and not _can_give(label, choice.field)):
            return ""
        boxes = self._with_fragments(label, first)
        if is_below and label.is_time:
            boxes = [each for each in boxes if each.shares_columns(box)]
        if choice and choice.field:
            boxes += self._further_options(first, choice.field)
        self._taken.update(boxes)
        return ("\n" if choice else " ").join(each.text for each in boxes)

    def _further_options(self, first: Box, field: str) -> list[Box]:
        """Return the cells that carry a choice on, to the right and downwards."""
        found = [first]
        for box in found:
            for other in (self._right(box), self._below(box)):
                choice = read_choice(other.text) if other and self._is_free(other) else None
                if other and choice and other not in found and choice.field in (field, None):
                    left = self._left(other)
                    if left not in self._labels or left == self._left(first):
                        found.append(other)
        return found[1:]

    def _unlabelled_choices(self) -> Iterator[Entry]:
        for box in self._boxes:
            if self._is_free(box) and (choice := read_choice(box.text)) and choice.field:
                boxes = [box, *self._further_options(box, choice.field)]
                self._taken.update(boxes)
                yield Entry(Label(choice.field, choice.field), "\n".join(each.text for each in boxes), box)

    def _unknown_pairs(self) -> Iterator[Entry]:
        """Keep what is left under whatever word stands next to it, as a log's unmapped columns are kept."""
        for box in self._boxes:
            if not self._is_free(box):
                continue
            if inline := re.fullmatch(r"([^\W\d_][^\d:：\n]{0,30}?) *[:：] *(\S.*)", box.text):
                yield Entry(Label(inline[1]), inline[2], box)
            elif phrases.is_duration(box.text) or phrases.is_whole_day(box.text):
                yield Entry(
                    Label(f"row {box.row - self._boxes[0].row + 1}, cell {box.column + 1}"), box.text, box
                )
            elif len(box.text) <= 40 and not re.search(r"\d\d|^\d", box.text):
                near = [self._right(box), self._below(box)][:: -1 if self._is_mostly_below else 1]
                free = [each for each in near if each and self._is_free(each) and each.row >= box.row]
                figures = [
                    each for each in free if phrases.is_duration(each.text) or phrases.is_day(each.text)
                ]
                if value := next(iter(figures or [each for each in free if each == near[0]]), None):
                    self._taken.add(value)
                    yield Entry(Label(" ".join(box.text.split()).strip(" :：")), value.text, box)


def _can_give(label: Label, field: str) -> bool:
    return label.is_mapped or label.field == field or (label.field, field) == ("final_score", "judged_score")


def _with_totals(entries: list[Entry]) -> list[Entry]:
    """Say which total each duration belongs to. A word such as 계 or 기타 takes it from its neighbours."""
    known = [each for each in entries if each.label.field in TOTAL_OF]
    heads = [each for each in known if each.label.field in HOUR_PARTS and not each.value]

    def placed(at: int, entry: Entry) -> Entry:
        box, label = entry.box, entry.label
        is_other_part = (
            not label.field and phrases.is_duration(entry.value) and not _NO_PART.search(label.text)
        )
        if not label.is_hours and not is_other_part:
            return entry
        earlier = [each for each in reversed(entries[:at]) if each in known]
        same_cell = [each for each in earlier if each.box == box] or [
            each for each in known if each.box == box
        ]
        spanning = [
            each
            for each in reversed(heads)
            if (
                each.box.shares_columns(box)
                and each.box.last_row + 1 == box.row
                and each.box.column < each.box.last_column
            )
            or (each.box.shares_rows(box) and each.box.column <= box.column)
        ]
        near = same_cell or spanning
        if label.is_total and not near:
            above = [each for each in earlier if each.box.shares_columns(box)]
            near = [each for each in earlier if each.box.shares_rows(box)] or above or earlier
        if not label.field and not label.is_total and not same_cell and near:
            has_parts = any(
                each.label.is_part and (each.box.shares_rows(box) or each.box.shares_columns(box))
                for each in known
            )
            near = near if has_parts else []
        total = TOTAL_OF.get((label if label.field or not near else near[0].label).field or "")
        units = (
            each.label.unit
            for each in (entry, *same_cell, *spanning)
            if each is entry or each.label.field == total
        )
        unit = next(filter(None, units), None)
        return replace(entry, total=total, label=replace(label, unit=unit))

    return [placed(at, entry) for at, entry in enumerate(entries)]
