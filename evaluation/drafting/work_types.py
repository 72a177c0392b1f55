"""Proposes the starter rules from the values seen: cancelled orders, planned work and scores."""

import re
from collections.abc import Iterable
from dataclasses import replace

from fleetram.evaluation.drafting import vocabulary as words
from fleetram.evaluation.drafting.guesses import Guess, RuleDraft, RunnerUp, SheetMapping
from fleetram.evaluation.drafting.vocabulary import says
from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.reading import EXTRA_PREFIX
from fleetram.transforms.survey import Column
from fleetram.transforms.values.respelling import fold
from fleetram.transforms.values.text import word_key

_CORRECTIVE = re.compile(
    r"\b(un|non|not|no|nao|sin|sem)[ _-]?(plan|sched|program|prev|routine)|correct|corret|break|emerg|urgen"
    r"|fail|fault|forced|forzad|forcad|reactiv|averia|avaria|falla|falha|quebra|\b(cm|em|bd|bm)\b"
    r"|고장|사후|긴급|돌발|불시|결함|비계획|비정기|미계획"
)
_PLANNED = re.compile(
    r"prevent|predict|predit|planned|scheduled|periodic|routine|rutina|rotina|programad|planificad|planejad"
    r"|\b(p?pms?|pdm|cbm|tbm|prev)\b|예방|예지|계획|정기"
)
_LIKELY_PLANNED = re.compile(r"inspec|calibra|lubri|overhaul|oil change|cleaning|^cal$|^insp$|점검|검사|교정")
_MODIFICATION = re.compile(r"modif|upgrade|improve|retrofit|mejora|melhoria|개선|개조|개량")
_CANCELLED = re.compile(
    r"cancel|^can$|^canc$|^void|^reject|^duplica|^deleted|^withdrawn|\bdlfl\b|\bdlt\b|anulad|rechazad|rejeitad"
    r"|취소|반려|철회"
)
_YES = {"1", "y", "yes", "true", "t", "x", "si", "s", "sim", "o", "예"}
_NO = {"0", "n", "no", "false", "f", "nao", "아니오"}
_FAILED = "breakdown failure failed fault averia falla falha 고장"
_MOST_VALUES = 60
SCORE_FIELDS = ("final_score", "judged_score")
ROUTINE = RuleDraft(("kind",), ("preventive", "modification", "other"), "non_failure")


def standard_words(name: str) -> dict[str, str]:
    return {
        word_key(word): value
        for value, others in MAINTENANCE[name].words.items()
        for word in (value, *others)
    }


def guess_kind(mapping: SheetMapping) -> None:
    """Find the column that tells faults from planned work, and say what each of its values is."""
    known = standard_words("kind")
    if column := mapping.found.get("kind"):
        _map_kinds(mapping, column, {text: _kind_of(text) for text in column.counts}, is_known=True)
        return
    for column in mapping.free:  # The navy's own words mean what they mean on its form.
        meanings = {known.get(word_key(text)) for text in column.counts}
        if None not in meanings and len(meanings) > 1 and not "".join(column.counts).isascii():
            mapping.take("kind", [column], f"holds only {', '.join(column.counts)}")
            return
    columns = [each for each in mapping.unused if each in mapping.free or each.field == "code"]
    readings = [(each, kinds) for each in columns if (kinds := _kinds_in(each))]
    if readings:
        column, kinds = max(readings, key=lambda each: _telling_share(each[0]))
        mapping.take("kind", [column], "tells faults from other work")
        _map_kinds(mapping, column, kinds, is_known=False)


def _kind_of(text: str) -> str:
    if known := standard_words("kind").get(word_key(text)):
        return known if known != "other" or not text.isascii() else "corrective"
    folded = fold(text).replace("_", " ")
    if _CORRECTIVE.search(folded) or (re.search("repair|repar|수리", folded) and not _PLANNED.search(folded)):
        return "corrective"
    if _PLANNED.search(folded) or _LIKELY_PLANNED.search(folded):
        return "preventive"
    return "modification" if _MODIFICATION.search(folded) else "corrective"


def _telling_share(column: Column) -> float:
    """The share of rows that say in so many words whether the work was planned."""
    telling = (
        n
        for text, n in column.counts.items()
        if _CORRECTIVE.search(fold(text)) or _PLANNED.search(fold(text))
    )
    return sum(telling) / column.counts.total()


def _kinds_in(column: Column) -> dict[str, str] | None:
    """Return the kind that each value stands for, if this is a column of work types."""
    if len(column.counts) > _MOST_VALUES or says(column, words.STATUS):
        return None
    flags = {text: fold(text) in _YES for text in column.counts}
    if all(fold(text) in _YES | _NO for text in column.counts) and not says(column, words.ANY_TIME):
        is_unplanned = bool(_CORRECTIVE.search(fold(column.header)))
        if _PLANNED.search(fold(column.header)) and not is_unplanned and any(flags.values()):
            return {text: "preventive" if flag else "corrective" for text, flag in flags.items()}
        is_mixed = any(flags.values()) and (not all(flags.values()) or column.filled_share < 1)
        if is_mixed and (is_unplanned or says(column, _FAILED)) and len(words.words_of(column.header)) <= 2:
            blank = {"": "other"} if all(flags.values()) else {}
            return {text: "corrective" if flag else "other" for text, flag in flags.items()} | blank
        return None
    kinds = {text: _kind_of(text) for text in column.counts}
    is_cause = says(column, words.DESCRIPTION) and not says(column, "type tipo")
    is_named = says(column, words.WORK_TYPE) and not is_cause
    is_plain = _telling_share(column) >= 0.9 and len(column.counts) <= 6
    return kinds if set(kinds.values()) != {"corrective"} and (is_named or is_plain) else None


def _map_kinds(mapping: SheetMapping, column: Column, kinds: dict[str, str], *, is_known: bool) -> None:
    """An unknown kind would be rejected, so any other word is corrective."""
    known = standard_words("kind")
    if is_known and all(word_key(text) in known for text in kinds):
        return
    others = {text: kind for text, kind in kinds.items() if kind != "corrective"}
    for text, kind in others.items():
        is_plain = (
            bool(_PLANNED.search(fold(text)) or _PLANNED.search(fold(column.header)))
            or word_key(text) in known
        )
        mapping.add(
            f"values.kind.{text}",
            kind,
            "" if is_plain else f"{text or 'an empty cell'!r} is taken as no failure",
            is_doubtful=not is_plain,
            runner_up=None if is_plain else RunnerUp("as a failure", {f"values.kind.{text}": "corrective"}),
        )
    faults = [text for text in kinds if text not in others]
    unsure = [text for text in faults if not _CORRECTIVE.search(fold(text)) and fold(text) not in _YES | _NO]
    reason = f"{_listed(unsure)} and any other word count as failures" if unsure else "any other word"
    mapping.add("values.kind.*", "corrective", reason, is_doubtful=bool(unsure))


def _listed(texts: Iterable[str]) -> str:
    texts = list(texts)
    return ", ".join(repr(text[:40]) for text in texts[:8]) + (", …" if len(texts) > 8 else "")


def guess_rules(mapping: SheetMapping) -> None:
    """The rules stand in the order in which they are added."""
    _rule_for_cancelled(mapping)
    _rule_for_other_kinds(mapping)
    if "kind" not in mapping.found:
        _propose_planned(mapping)
    mapping.guesses += score_rules(tuple(each for each in SCORE_FIELDS if each in mapping.found))


def score_rules(fields: tuple[str, ...]) -> list[Guess]:
    scores = ("F1", "F2", "F3") if fields else ()
    return [Guess(f"rule.form-{score}", RuleDraft(fields, (score,), score), "") for score in scores]


def _name_in_rules(mapping: SheetMapping, column: Column) -> str:
    fields = (
        name for name in ("status", "code", "description", "equipment") if mapping.found.get(name) is column
    )
    return next(fields, EXTRA_PREFIX + column.label)


def _rule_for_cancelled(mapping: SheetMapping) -> None:
    for column in mapping.free + [each for name, each in mapping.found.items() if name in ("status", "code")]:
        if says(column, "cancel anulad 취소") and all(fold(text) in _YES | _NO for text in column.counts):
            values = [text for text in column.counts if fold(text) in _YES]
        elif says(column, f"{words.STATUS} result outcome resolution disposition 결과 진행"):
            values = [text for text in column.counts if _CANCELLED.search(fold(text)) and len(text) < 40]
        else:
            continue
        if values:
            rule = RuleDraft((_name_in_rules(mapping, column),), tuple(values), "no_test")
            reason = (
                f'records whose "{column.header}" is {_listed(values)} are taken as never having happened'
            )
            # One that was never finished is plainly no outage. One with an end may have been.
            end = mapping.found.get("ended_at") or mapping.found.get("repair_hours")
            cells = zip(column.cells, end.cells, strict=True) if end else ()
            was_worked = any(cell in values and ended not in (None, "0") for cell, ended in cells)
            runner_up = RunnerUp("if they count", {"rule.cancelled": None}, is_refuted=not was_worked)
            mapping.add("rule.cancelled", rule, reason, is_doubtful=True, runner_up=runner_up)
            return


def _rule_for_other_kinds(mapping: SheetMapping) -> None:
    """The form's routine work leaves a ship available. An export's planned work may not, so it is down."""
    column, rule = mapping.found.get("kind"), ROUTINE
    has_some = column and any(_kind_of(text) != "corrective" for text in column.counts)
    is_export = any(each.key == "columns.kind" for each in mapping.guesses) and any(
        each.key == "values.kind.*" for each in mapping.guesses
    )
    if is_export:
        runner_up = RunnerUp("without `down`", {"rule.routine": rule})
        reason = "planned work is no failure, but is taken to stop the asset"
        mapping.add("rule.routine", replace(rule, down=True), reason, is_doubtful=True, runner_up=runner_up)
    elif has_some:
        runner_up = RunnerUp("with down = true", {"rule.routine": replace(rule, down=True)}, is_refuted=True)
        reason = "routine work is no failure, and leaves the asset available"
        mapping.add("rule.routine", rule, reason, is_doubtful=True, runner_up=runner_up)
    else:
        mapping.add("rule.routine", rule, "")


def _propose_planned(mapping: SheetMapping) -> None:
    """A reason or a description is no work type, so its words only propose a rule."""
    texts = [each for name, each in mapping.found.items() if name in ("code", "description", "status")]
    for column in [*texts, *(each for each in mapping.free if each.hours is None and each.moments is None)]:
        values = sorted(text for text in column.counts if _kind_of(text) == "preventive")
        if values and len(column.counts) <= _MOST_VALUES:
            rule = RuleDraft(
                (_name_in_rules(mapping, column),), tuple(values), "non_failure", True, is_on=False
            )
            reason = (
                f'{_listed(values)} under "{column.header}" may be planned work, but count as failures '
                "until the # is removed from this rule's lines"
            )
            runner_up = RunnerUp("with the rule", {"rule.planned-work": replace(rule, is_on=True)})
            mapping.add("rule.planned-work", rule, reason, is_doubtful=True, runner_up=runner_up)
            return
        if values:
            rows = sum(column.counts[text] for text in values)
            mapping.limits.append(
                f'In {rows:,} row(s), "{column.header}" speaks of planned work, as in {values[0][:60]!r}. '
                "They count as failures until a rule says otherwise."
            )
            return
    _name_unknown_types(mapping)


def _name_unknown_types(mapping: SheetMapping) -> None:
    """Codes such as PM02 mean what each site makes them mean."""
    for column in words.ranked(mapping.survey.columns, "type tipo categor 구분 유형", unless=words.ASSET):
        if 1 < len(column.counts) <= _MOST_VALUES and column is not mapping.found.get("event"):
            values = _listed(text for text, _ in column.counts.most_common())
            mapping.limits.append(
                f'Every record counts as a failure, whatever its "{column.header}": {values}. '
                "Add a rule for any that is none."
            )
            return
