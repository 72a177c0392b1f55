"""What the words in a log's cells say that a record is: a fault, planned work, another stop, or nothing."""

import re

from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.values.respelling import fold
from fleetram.transforms.values.text import word_key

_PATTERNS = {
    "fault": (
        r"\b(un|non|not|no|nao|sin|sem) ?(plan|sched|program|prev|routine)|correct|corret|break ?down|broken"
        r"|emerg|urgen|fail|fault|forced|forzad|forcad|reactiv|averia|avaria|falla|falha|quebra"
        r"|\b(cm|em|bd|bm|corr)\b|고장|사후|긴급|돌발|불시|결함"
        r"|[비미무] ?(계획|예방)|[비부] ?정기|(계획|정기|예정)(정비)? ?(이?외|에? ?없)"
        r"|\b(off|out of|outside|fuera del?|fora d[aeo]) (the |la )?(plan|sched|program|rutina|rotina)"
        r"|\b(extra|im) ?(plan|program|previst)|\b(repairs?|work|found) (from|after|following|during|on) "
        r"(an? )?(p?pm|insp|prevent)"
    ),
    "repair": r"repair|repar|수리",
    "no fault": r"^(non ?|not an? )(repair|failure|fault|break ?down)( work| stop)?$|^비 ?(고장|수리)$",
    "planned": (
        r"prevent|predict|predit|planned|scheduled|periodic|routine|rutina|rotina|programad|planificad"
        r"|planejad|\b(p?pms?|pdm|cbm|tbm|prev)\b|예방|예지|계획|정기"
    ),
    "preventive": r"prevent|predict|predit|예방|예지",
    "work": (
        r"^(maint|mant|manut|work|job|task|order|outage|stop|shutdown|down|servic|check|parad|paro|trabaj"
        r"|trabalh|de$|정비|작업|정지|보전)"
    ),
    "likely planned": r"inspec|calibra|lubri|overhaul|oil change|cleaning|^cal$|^insp$|점검|검사|교정",
    "modification": (
        r"modif|upgrade|improve|retrofit|mejora|melhoria|개선|개조|개량"
        r"|^((new )?installation|(capital )?project|montaje|montagem|proyecto|projeto|공사|신규 ?설치)$"
    ),
    "other stop": (
        r"change ?over|set ?up|lunch|meal|^(shift )?break$|shift change|refuel|standby|^idle|no demand"
        r"|no orders?|meeting|^training$|cambio de (formato|turno)|troca de turno|almuerzo|almoco|refeicao"
        r"|교대|식사|품종 ?교체"
    ),
    # Weather fails a power line. Beside the word "breakdown", it is plainly something else.
    "no breakdown": (
        r"^(maintenance|mantenimiento|manutencao|정비)$|weather|operator|material|quality|tool change|waiting"
        r"|\brain\b|clima|chuva|lluvia|operador|calidad|qualidade|자재|품질|기상|우천|악천후"
    ),
    "breakdown": r"^(\w+ )?(break ?downs?|forced( outage)?|unplanned( \w+)?|corrective|averia|quebra|고장)$",
    "broken part": (
        r"^(mechanical|electrical|hydraulic|equipment|machine)( (failure|fault|issue|problem)s?)?$"
        r"|^(falla|falha|averia) \w+$|^(설비|기계|전기|장비) ?고장$"
    ),
    "outside": r"^(\w+ )?(weather|rain|clima|chuva|lluvia)( delay| hold| stop\w*)?$|^(기상|우천|악천후)",
    "not begun": (
        r"^(scheduled|planned|not started|w?appr|approved|wsch|crtd|programad[ao]|agendad[ao]|예정|계획)$"
    ),
    "no event": (
        r"^(no|sin|sem) (\w+ )?(failure|fault|breakdown|downtime|falla|falha|parada)s?$|^(고장 ?없음|정상)$"
    ),
    "up": r"^(available|running|operating|operational|normal|ok|production|full performance|none|가동)$",
    "up state": (
        r"^(up|run(ning)?|online|started|available|operating|operational|in service|production|idle|standby"
        r"|operando|operativo|disponible|disponivel|produciendo|produzindo|(가동|운전|운용) ?중?|정상)$"
    ),
    "cancelled": (
        r"cancel|^canc?$|^void|^reject|^duplica|^deleted|^withdrawn|\bdlfl\b|\bdlt\b|anulad|rechazad"
        r"|rejeitad|취소|반려|철회"
    ),
    "yes": r"^(1|1\.0|y|yes|true|t|x|si|s|sim|o|예)$",
    "no": r"^(0|0\.0|n|no|false|f|nao|아니오)$",
}
_COMPILED = {meaning: re.compile(pattern) for meaning, pattern in _PATTERNS.items()}


def means(text: str, *meanings: str) -> bool:
    plain = re.sub("[_-]", " ", fold(text))
    return any(_COMPILED[meaning].search(plain) for meaning in meanings)


def standard_words(name: str) -> dict[str, str]:
    words = MAINTENANCE[name].words
    return {word_key(word): value for value, others in words.items() for word in (value, *others)}


_KINDS = standard_words("kind")


def kind_of(text: str, *, is_beside_breakdown: bool = False) -> str:
    """Any word of a fault outweighs the others, so that "repair after inspection" stays a failure."""
    if (known := _KINDS.get(word_key(text))) and word_key(text) != "other":
        return known
    if means(text, "no fault"):
        return "other"
    if means(text, "fault") or (means(text, "repair") and not means(text, "planned")):
        return "corrective"
    if means(text, "planned", "likely planned"):
        return "preventive"
    if means(text, "modification"):
        return "modification"
    is_other = means(text, "other stop") or (is_beside_breakdown and means(text, "no breakdown"))
    return "other" if is_other else "corrective"


def is_plainly_planned(text: str) -> bool:
    """Any further word may turn "planned" round, as in "planned work overrun", so only known ones pass."""
    if means(text, "repair") or not means(text, "planned"):
        return False
    parts = re.findall(r"[^\W\d_]{2,}", fold(text))
    is_known = all(means(part, "planned", "likely planned", "work") for part in parts)
    return is_known or means(text, "preventive")


def listed(texts: list[str]) -> list[Message | str]:
    shown: list[Message | str] = [repr(text[:40]) if text else Message("an_empty_cell") for text in texts[:8]]
    return [*shown, "…"] if len(texts) > 8 else shown
