"""Guesses whether a log has a row for each start and each end, or for each change of state."""

from collections import Counter
from collections.abc import Sequence

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing.durations import has_row_for_each_state
from fleetram.evaluation.drafting.guessing.vocabulary import says
from fleetram.evaluation.drafting.guessing.work_words import standard_words
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.values.text import word_key

_PROGRESS_WORDS = {"open", "opened", "closed", "resolved", "완료"}


def guess_events(mapping: SheetMapping) -> None:
    if mapping.found.keys() & {"ended_at", "repair_hours", "delay_hours"} or has_row_for_each_state(mapping):
        return
    words = standard_words("event")
    for column in mapping.survey.columns:
        known = {word_key(text) for text in column.counts} & words.keys()
        is_states = says(column, "state status 상태")
        is_progress = known <= _PROGRESS_WORDS and not says(column, "event 이벤트")
        others = [text for text in column.counts if word_key(text) not in known]
        has_few_others = len(others) <= (len(known) // 2 if is_states else 0)
        is_two_way = {words[word] for word in known} == {"start", "end"}
        if is_two_way and has_few_others and column.filled_share == 1 and not is_progress:
            mapping.take("event", [column], Message("holds_only", values=list(column.counts)))
            if is_states:
                mapping.add("layout", "states", Message("rows_are_states"))
            else:
                mapping.add("layout", "paired", Message("rows_are_paired"))
                if keys := _pair_keys(mapping, [words[word_key(cell or "")] for cell in column.cells]):
                    mapping.add("pair_by", keys, Message("pairs_agree"))
            for text in others:
                reason = Message("state_unknown")
                mapping.add(f"values.event.{text}", "start", reason, is_doubtful=True)
            return


def _pair_keys(mapping: SheetMapping, events: list[str]) -> list[str]:
    assets = mapping.found["asset"].cells if "asset" in mapping.found else [None] * len(events)

    def unpaired(values: Sequence[str | None]) -> int:
        balance: Counter[tuple[str | None, str | None]] = Counter()
        for asset, value, event in zip(assets, values, events, strict=True):
            balance[asset, value] += 1 if event == "start" else -1
        return sum(map(abs, balance.values()))

    others = [
        each
        for each in mapping.survey.columns
        if each in mapping.free or each.field in ("equipment", "unit", "code")
    ]
    return [
        each.header for each in others if len(each.counts) > 1 and unpaired(each.cells) <= unpaired(assets)
    ]
