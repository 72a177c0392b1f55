"""Proposes the starter rules from the values seen: cancelled orders, planned work and the log's scores."""

from dataclasses import replace

import numpy as np

from fleetram.evaluation.drafting.guesses import Guess, RuleDraft, RunnerUp, SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.durations import has_row_for_each_state
from fleetram.evaluation.drafting.guessing.planned import are_orders_long, planned_rows
from fleetram.evaluation.drafting.guessing.vocabulary import ranked, says
from fleetram.evaluation.drafting.guessing.work_types import GADS_AVAILABLE, MOST_VALUES, is_gads
from fleetram.evaluation.drafting.guessing.work_words import kind_of, listed, means
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.reading import EXTRA_PREFIX
from fleetram.transforms.survey import Column

SCORE_FIELDS = ("final_score", "judged_score")
ROUTINE = RuleDraft(("kind",), ("preventive", "modification", "other"), "non_failure")
_TEXT_FIELDS = ("status", "code", "description")
_OUTPUT = (
    "runtime operatingtime uptime plannedtime plannedprod produced output produccion producao 가동시간 생산"
)


def guess_rules(mapping: SheetMapping) -> None:
    """The rules stand in the order in which they are added."""
    _rule_for_cancelled(mapping)
    _rule_for_tasks(mapping)
    _rule_for_no_event(mapping)
    _rule_for_available(mapping)
    _rule_for_not_begun(mapping)
    _rule_for_other_kinds(mapping)
    if "kind" not in mapping.found and not _has_planned_groups(mapping) and not _propose_planned(mapping):
        _name_categories(mapping)
    mapping.guesses += score_rules(tuple(each for each in SCORE_FIELDS if each in mapping.found))


def score_rules(fields: tuple[str, ...]) -> list[Guess]:
    scores = ("F1", "F2", "F3") if fields else ()
    return [Guess(f"rule.form-{score}", RuleDraft(fields, (score,), score)) for score in scores]


def _readable(mapping: SheetMapping) -> dict[Column, str]:
    """Return the columns whose own words a rule can read, with the name of each."""
    columns = {mapping.found[name]: name for name in _TEXT_FIELDS if name in mapping.found}
    kept = mapping.free
    if any(each.key == "values.kind.*" for each in mapping.guesses):
        kept += [each for each in [mapping.found["kind"]] if name_key(each.label) != "kind"]
    return columns | {each: EXTRA_PREFIX + each.label for each in kept if each.counts and each not in columns}


def ruled_columns(mapping: SheetMapping) -> list[Column]:
    read = {
        name for each in mapping.guesses if isinstance(each.value, RuleDraft) for name in each.value.columns
    }
    return [column for column, name in _readable(mapping).items() if name in read]


def _have_lengths(mapping: SheetMapping, column: Column, values: list[str]) -> bool:
    """Whether any row with one of these values shows time spent."""
    lengths = [each.hours for name, each in mapping.found.items() if name in ("repair_hours", "delay_hours")]
    if "ended_at" in mapping.moments:
        lengths.append(
            mapping.moments["ended_at"] - mapping.moments["started_at"] + ("ended_at" not in mapping.timed)
        )
    is_chosen = np.array([cell in values for cell in column.cells])
    return any((hours[is_chosen] > 0).any() for hours in lengths if hours is not None)


def _leave_out(mapping: SheetMapping, name: str, column: Column, values: list[str], meaning: Message) -> None:
    """A record that took no time is plainly no outage. One that took some may have been."""
    rule = RuleDraft((_readable(mapping)[column],), tuple(values), "no_test")
    reason = Message("rows_left_out", header=column.header, values=listed(values), meaning=meaning)
    runner_up = RunnerUp(
        Message("if_they_count"), {name: None}, is_refuted=not _have_lengths(mapping, column, values)
    )
    mapping.add(name, rule, reason, is_doubtful=True, runner_up=runner_up)


def _rule_for_cancelled(mapping: SheetMapping) -> None:
    for column in _readable(mapping):
        if len(column.counts) > 4 * MOST_VALUES:
            continue
        values = []
        if says(column, "cancel anulad delet void eliminad 취소 삭제") and all(
            means(text, "yes", "no") for text in column.counts
        ):
            values = [text for text in column.counts if means(text, "yes")]
        elif says(column, f"{words.STATUS} result outcome resolution disposition 결과 진행"):
            values = [text for text in column.counts if means(text, "cancelled") and len(text) < 40]
        if values and not says(column, "claim warranty invoice payment part"):
            _leave_out(mapping, "rule.cancelled", column, values, Message("never_happened"))
            return


def _rule_for_tasks(mapping: SheetMapping) -> None:
    """Maximo exports each task of an order as a further order."""
    for column in _readable(mapping):
        values = [text for text in column.counts if means(text, "yes")]
        if says(column, "istask") and 0 < len(values) < len(column.counts):
            _leave_out(mapping, "rule.tasks", column, values, Message("part_of_order"))
            return


def _is_time_run(column: Column) -> bool:
    """Operating hours beyond a day's are a meter, which a log of faults may have too."""
    if column.hours is None:
        return False
    is_hours_run = says(column, words.RUNNING) and says(column, words.ANY_TIME)
    return says(column, _OUTPUT) or (is_hours_run and bool(np.nanmax(column.hours) <= 24))


def _rule_for_no_event(mapping: SheetMapping) -> None:
    """Some logs have a row for each shift or reading, whether or not anything failed."""
    length = mapping.found.get("repair_hours")
    is_by_shift = any(map(_is_time_run, mapping.free)) and not _has_planned_groups(mapping)
    if is_by_shift and length and length.hours is not None and "ended_at" not in mapping.found:
        if (length.hours == 0).any():
            reason = Message("rows_for_time_run")
            runner_up = RunnerUp(Message("if_they_count"), {"rule.no-event": None}, is_refuted=True)
            rule = RuleDraft(("repair_hours",), (), "no_test")
            mapping.add("rule.no-event", rule, reason, is_doubtful=True, runner_up=runner_up)
        return
    if has_row_for_each_state(mapping) and _rule_for_up_states(mapping):
        return
    for column in _readable(mapping):
        if 1 < len(column.counts) <= MOST_VALUES and says(
            column, f"{words.DOWN} {words.STATUS} {words.CODE}"
        ):
            is_kind = column is mapping.found.get("kind")
            values = [
                text
                for text in column.counts
                if means(text, "no event") or (is_kind and means(text, "up") and text.lower() != "none")
            ]
            if values:
                _leave_out(mapping, "rule.no-event", column, values, Message("nothing_failed"))
                return


def _rule_for_up_states(mapping: SheetMapping) -> bool:
    """A log that accounts for every hour has rows for the time up."""
    for column, name in _readable(mapping).items():
        values = [text for text in column.counts if means(text, "up state")]
        if says(column, f"{words.STATUS} event 이벤트") and 0 < len(values) < len(column.counts):
            runner_up = RunnerUp(Message("if_they_count"), {"rule.no-event": None}, is_refuted=True)
            meaning = Message("nothing_failed")
            reason = Message("rows_left_out", header=column.header, values=listed(values), meaning=meaning)
            rule = RuleDraft((name,), tuple(values), "no_test")
            mapping.add("rule.no-event", rule, reason, is_doubtful=True, runner_up=runner_up)
            return True
    return False


def _has_planned_groups(mapping: SheetMapping) -> bool:
    return not mapping.survey.shape and any(each.key == "groups" for each in mapping.guesses)


def _rule_for_available(mapping: SheetMapping) -> None:
    column = mapping.found.get("kind")
    if not column or not is_gads(column) or not (name := _readable(mapping).get(column)):
        return
    if values := [text for text in column.counts if text.upper() in GADS_AVAILABLE]:
        runner_up = RunnerUp(Message("if_they_count"), {"rule.available": None}, is_refuted=True)
        reason = Message("gads_available", values=listed(values))
        rule = RuleDraft((name,), tuple(values), "non_failure")
        mapping.add("rule.available", rule, reason, is_doubtful=True, runner_up=runner_up)


def _rule_for_not_begun(mapping: SheetMapping) -> None:
    """A fault that waits for its repair is down time. Planned work that waits for its day is not."""
    end, names = mapping.found.get("ended_at"), _readable(mapping)
    if not end or are_orders_long(mapping):
        return
    is_open = planned_rows(mapping) & np.array([not cell for cell in end.cells], bool)
    rule, status = None, mapping.found.get("status")
    if (start := mapping.work_start) in names and start:
        if any(not start.cells[at] for at in np.flatnonzero(is_open)):
            rule = replace(ROUTINE, empty=(names[start], "ended_at"))
    elif status:
        statuses = {status.cells[at] or "" for at in np.flatnonzero(is_open)}
        if values := tuple(sorted(text for text in statuses if means(text, "not begun"))):
            rule = replace(ROUTINE, also=RuleDraft(("status",), values, ""), empty=("ended_at",))
    if rule:
        runner_up = RunnerUp(Message("if_they_count"), {"rule.not-begun": None}, is_refuted=True)
        mapping.add("rule.not-begun", rule, Message("not_begun"), is_doubtful=True, runner_up=runner_up)


def _rule_for_other_kinds(mapping: SheetMapping) -> None:
    """The form's routine work leaves a ship available. An export's planned work may not, so it is down."""
    column, keys = mapping.found.get("kind"), {each.key for each in mapping.guesses}
    stopping = replace(ROUTINE, down=True)
    if length := _zero_for_other_stops(mapping):
        runner_up = RunnerUp(Message("with_down"), {"rule.routine": stopping}, is_refuted=True)
        reason = Message("others_took_no_time", header=length.header)
        mapping.add("rule.routine", ROUTINE, reason, is_doubtful=True, runner_up=runner_up)
    elif are_orders_long(mapping):
        runner_up = RunnerUp(Message("with_down"), {"rule.routine": stopping})
        mapping.add(
            "rule.routine", ROUTINE, Message("orders_are_long"), is_doubtful=True, runner_up=runner_up
        )
    elif keys >= {"columns.kind", "values.kind.*"} or _has_planned_groups(mapping):
        runner_up = RunnerUp(Message("without_down"), {"rule.routine": ROUTINE})
        reason = Message("others_are_down")
        mapping.add("rule.routine", stopping, reason, is_doubtful=True, runner_up=runner_up)
    elif column and any(kind_of(text) != "corrective" for text in column.counts):
        is_form = "values.kind.*" not in keys  # Only the form's own words are known to mean that.
        runner_up = RunnerUp(Message("with_down"), {"rule.routine": stopping}, is_refuted=is_form)
        reason = Message("routine_is_up")
        mapping.add("rule.routine", ROUTINE, reason, is_doubtful=True, runner_up=runner_up)
    else:
        mapping.add("rule.routine", ROUTINE, None)


def _zero_for_other_stops(mapping: SheetMapping) -> Column | None:
    """Return the log's own down time, if it is 0 wherever a flag says "no breakdown" and no time is shown."""
    flag = mapping.found.get("kind")
    is_blank_other = any(each.key == "values.kind." and each.value == "other" for each in mapping.guesses)
    if not flag or not is_blank_other or "ended_at" not in mapping.moments:
        return None
    is_other = np.array([not cell for cell in flag.cells])
    spans = mapping.moments["ended_at"] - mapping.moments["started_at"]
    if (spans[is_other] > 0).any():
        return None
    for each in ranked(mapping.survey.columns, words.DOWN_TIME, unless=words.NOT_A_LENGTH):
        if each.hours is not None and (each.hours[is_other] == 0).all() and (each.hours > 0).any():
            return each
    return None


def _propose_planned(mapping: SheetMapping) -> bool:
    """A reason or a description is no work type, so its words only propose a rule."""
    for column, name in _readable(mapping).items():
        if column.hours is not None or column.moments is not None:
            continue
        values = sorted(text for text, _ in column.counts.most_common(5000) if kind_of(text) != "corrective")
        if values and len(column.counts) <= MOST_VALUES:
            rule = RuleDraft((name,), tuple(values), "non_failure", down=True, is_on=False)
            reason = Message("rule_proposed", values=listed(values), header=column.header)
            runner_up = RunnerUp(Message("with_rule"), {"rule.planned-work": replace(rule, is_on=True)})
            mapping.add("rule.planned-work", rule, reason, is_doubtful=True, runner_up=runner_up)
            return True
        if values:
            rows = sum(column.counts[text] for text in values)
            mapping.limits.append(
                Message("check_other_work", count=rows, header=column.header, text=values[0][:60])
            )
            break
    return False


def _name_categories(mapping: SheetMapping) -> None:
    """Codes such as PM02 mean what each site makes them mean."""
    keywords = f"type tipo categor 구분 유형 reason motivo cause causa 사유 {words.STATUS} {words.DOWN}"
    names, ruled = _readable(mapping), ruled_columns(mapping)
    columns = [
        each
        for each in ranked(names, keywords, unless=words.ASSET)
        if 1 < len(each.counts) <= (MOST_VALUES if each.hours is None else 4)
        and (len(each.counts) < each.counts.total() or says(each, words.WORK_TYPE))
        and not (each.hours is not None and says(each, f"{words.ANY_TIME} count$ of$ 횟수 건수"))
        and each.moments is None
        and each not in ruled
    ]
    if columns:
        values = listed([text for text, _ in columns[0].counts.most_common()])
        mapping.limits.append(Message("check_categories", header=columns[0].header, values=values))
