"""What the header of a column that no field claims says about its cells."""

import re

from fleetram.transforms.layout.headers import Heading


def _words(english: str, korean: str) -> re.Pattern[str]:
    """Each English word may begin a longer one, unless it ends in $."""
    starts = "|".join(word.replace("$", r"\b").replace("_", " ?") for word in english.split())
    return re.compile(rf"\b({starts})|{'|'.join(korean.split())}")


_ESTIMATE = _words(
    "est$ estim expect (?<!non.)(plans?$|plann|sched)(?![a-z]*_maint) due$(?!_to$) target targ$ "
    "promis forecast predict next$ eta$ etr$ etic$ ecd$ edd$ sla$ deadline standard std$ budget "
    "date_required required_(by|date|end|finish|compl) previst programad programmed warranty_end",
    r"예정 예상 (?<!비)계획(?!\s?정비) 목표 기한 차기 다음 표준 납기",
)
_ACTUAL = _words("actual", "실제 실적")
# A signature or an approval is not here: it is often what puts the asset back in service.
_PAPERWORK = _words(
    "updat modified last_chang changed_(on|at|date) change_date export print extract creat enter "
    "entry logged recorded report invoic bill(ed|ing)?$ paid warrant expir",
    "작성 입력 등록 수정 출력 보고 결재 접수 보증 만료",
)
END = _words(
    "end$ ended finish complet clos restor resolv return back$ rts$ fixed repaired up$ serviceable "
    "(in|into|to|entered)_service operational releas ready available cleared rectified fmc$",
    "복구 완료 종료 복귀 재가동 정상 출고 해제",
)
_ONSET = _words(
    "fail fault defect broke breakdown down$ occur discover detect noticed out_of_service unserviceable",
    "발생 고장 결함 발견 불가동",
)
_ANOTHER = _words("last$ previous prev$ prior$ first$ since$ origin", "이전 직전 최근 전회 최초 지난")
NOT_HOURS = _words(
    "cost price amount charge rate$ usd$ eur$ krw$ gbp$ cust[oe]$ person people men$ crew head_count staff "
    "technicians workers mechanics man_h mh$ mmh$ odo mile km$ meter reading cumul since tsn$ tso$ age$ "
    "between tbf$ mtbf$ uptime interval temp deg humid press volt rpm$ speed weight fuel lit[er] percent "
    "vibrat torque [mk]wh?$ kn$ produced output customers route$",
    r"비용 금액 단가 가격 [리재품비임]비\b 인원 인시 공수 "
    r"적산 누적 누계 온도 기온 습도 압력 거리 연료 [$€£₩%°℃] \b[원명]\b",
)
NAMES = _words(
    "id$ no$ nr$ num code order ticket wo$ serial ref qty$ quantity count priority severity level rank grade "
    "class type year month$ week$ shift zip$ phone lat$ latitude lon$ longitude ata$ wuc$ nsn$ cycles "
    "landings sorties rounds version pri$ prio$ urgency criticality risk rating score techs?$ hands$ "
    "team manning manpower persons personnel pax$",
    "번호 코드 순번 연번 수량 횟수 건수 등급 순위 연도 년도 우선 긴급도 중요도 심각도 작업자 #",
)
# Only as the last word: "Line stoppage" and "Off line" are no places.
PLACE = re.compile(
    r"((?<!\boff.)(?<!\bin.)\b(frame|fr|deck|compartment|compt|bay|zone|station|sta|line|position|location|room|berth)"
    r"|늑골|프레임|갑판|데크|격실|구획|구역|베이|스테이션|(?<!오프)라인|위치)\W*$"
)
HOURS = _words(
    "hours$ hrs?$ h$ minutes$ mins?$ days$ duration time$ delay wait awp$ awm$ a?ldt$ mdt$ ttr$ down outage "
    "nmc elapsed horas",
    "시간 지연 대기 소요 일수 기간",
)
OUT = _words("down out$ outage non$ not$ lost repair maint", "불가동 비가동 정비 수리 불가")
WORK = _words("repair work labo maint fix diagnos remov install test check", "정비 수리 작업 진단 검사")
RUNNING = _words(
    "operat run flight flying flown engine steam underway", "운용 (?<![불비])가동 운전 비행 항해"
)
DELAY = _words("delay wait awp$ awm$ a?ldt$ logist supply nmcs$", "지연 대기")
WHOLE = _words("total down outage duration elapsed mdt$ out_of", "총 합계 불가동 중단")
STATUS = _words("status state$ stat$", "상태 현황")
# A valve, a circuit or an inquiry may be open long after the asset is back.
OTHER_STATUS = _words(
    "invoic bill pay warrant claim approv review audit rca$ investig analys report valve door breaker switch "
    "circuit position mode$ cause symptom",
    "결재 승인 정산 청구 검토 분석 조사 보고 밸브 원인 증상 유형",
)


def header_words(heading: Heading) -> str:
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z])|_|(?<=[^\W\d])(?=\d)", " ", f"{heading.group} {heading.label} {heading.remark}"
    )
    return spaced.casefold()


def is_estimate(words: str) -> bool:
    return bool(_ESTIMATE.search(words) and not _ACTUAL.search(words))


def is_paperwork(words: str) -> bool:
    return bool(_PAPERWORK.search(words) and not END.search(words))


def is_onset(words: str) -> bool:
    """Whether the header tells of when its own record's fault began."""
    return bool(_ONSET.search(words) and not (_ANOTHER.search(words) or is_estimate(words)))
