"""The words that logs use in their headers, in English, Korean, Spanish and Portuguese above all.

A list has the most telling word first. A word of five letters or more, or a Korean one, may stand anywhere
in a header; a shorter one must begin a word; one that ends in $ must be a whole word. Accents are ignored.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from fleetram.transforms.export_headers import in_plain_words
from fleetram.transforms.survey import Column
from fleetram.transforms.values.respelling import ALL_UNIT_WORDS, fold, is_minutes_and_seconds

WHOLE_ASSET = (
    "asset activo$ ativo$ ship$ vessel boat hull tail aircraft aeronave buque navio vehic veiculo viatura "
    "elevator escalator lift$ turbine wtg$ truck camion caminhao bus$ onibus locomotive train$ tren$ crane "
    "excavator loader dozer forklift tractor "
    "machine maquina maschine server host 함정 함명 선박 호선 기체 차량 자산 설비 기계"
)
ASSET = (
    f"{WHOLE_ASSET} equip eqp eqpt equipo anlage 장비 기기 registration plate$ placa patente matricula vin$ "
    "system node device dispositivo generator gerador generador pump reactor inverter charger robot "
    "instrument feeder alimentador circuit transformer tool$ car$ fleet frota flota platform unit$ unitname "
    "unidad duid$ tag$ resource workcenter monitor$ 호기 발전기 serial"
)
PLACE = (
    "station plant$ planta facility site$ siteid usina central$ estacion estacao factory fabrica line$ "
    "linea$ linha$ functionalloc location ubicacion local$ building depot area$ service$ application "
    "centro$ utility respondent website 발전소 사업소 공장 라인 역명 역사 위치"
)
NAMING = "id$ no$ nr$ num number numero code$ cod$ codigo tag$ 번호 코드 name nombre nome 명"
NOT_AN_ASSET = (
    "type class kind count$ model status state$ condition hours time$ date$ cost category group owner make$ "
    "manufactur operator technician capacity mw$ age$ year price priority critical failure fault cause "
    "qty quantity cantidad fueradeservicio "
    "reason order$ measure tipo estado marca causa motivo falla falha 유형 종류 구분 시간 상태 용량 원인 담당"
)

DOWN = (
    "malfunction breakdown outage downtime down$ fail fault occur out$ stop trip$ interrup offline "
    "averia avaria falla falha parada paro$ quebra ocorr ocurr 발생 고장 정지 중단"
)
START = "start begin began from$ since onset inicio inicial desde comienzo debut 시작 개시 착수"
REPORT = "report occur fail open notif request raised abertura apertura solicit 발생 고장 접수 신고"
ORDERED = f"{REPORT} creat entered logged criac creac emis 등록 요청"
STARTED_AT = f"{START} {DOWN} {REPORT} creat in$ ingreso entrada 입고 date time fecha data$ 일시 일자 날짜"
ENDED_AT = (
    "restor restablec restabelec return back up$ uptime recover resum 복구 재가동 end$ ended ending enddate "
    "endtime fixed finish complet resol repaired cleared fin$ fim$ final termin conclu hasta$ retorno "
    "normaliz arranque reinicio religa 완료 종료 해제 "
    "release close cierre fechamento encerr salida saida 출고 until to$"
)
TIME = "time date stamp epoch day start end$ fecha data$ hora$ 시각 일시 일자 날짜"
NOT_ACTUAL = (
    "estimat est$ etr$ expect plann plan$ schedul due$ target promis required deadline next$ last$ previous "
    "updat modif change export install purchase warranty manufactur commission birth previs program$ "
    "renov renew programad planej planific proxim ultim 예정 예상 계획 수정 설치 차기"
)

DOWN_TIME = (
    "downtime down$ outage breakdown outofservice offline unavail stop lost$ loss$ parad paro$ indispon "
    "inactiv fueradeservicio interrup 중단 불가동 비가동 정지 고장시간 duration dur$ duracion duracao "
    "elapsed 소요"
)
WORK_TIME = "repair ttr$ mttr$ repar fix$ resol restor maint manten manuten work 정비 수리 작업 조치 복구"
LABOUR = "labor labour labhrs manhour man$ personhour hh$ hombre homem 공수 인시"
ANY_TIME = "hours hrs minutes mins$ days$ horas minutos dias$ time tiempo tempo 시간 일수"
DELAY = "delay wait logistic nmcs$ awp$ awm$ espera demora atraso 지연 대기"
CREW = "crew men$ people persons workers technicians staff headcount personas pessoas tecnicos 인원"
RUNNING = (
    "meter odomet horimetro horometro operating running run$ runtime flight cumul usage uso$ "
    "누적 운용 운전 비행"
)
NOT_A_LENGTH = (
    f"id$ mrid no$ number order$ cost code count$ type rate$ percent pct$ mw$ mwh$ kwh$ customers price "
    f"amount since between until tbf$ mtbf$ ttf$ tofail uptime available$ age$ interval respon week$ month$ "
    f"year$ qty quantity units$ production costo custo 번호 비용 코드 횟수 건수 금액 수량 "
    f"{NOT_ACTUAL} {RUNNING} {CREW}"
)

RECORD_ID = "record ticket wo$ order job case incident notif event orden ordem ot$ os$ id$ no$ number 번호"
DESCRIPTION = (
    "desc shorttext text symptom problem reason motivo cause causa comment remark note observ 내용 현상 증상 "
    "원인 비고"
)
EQUIPMENT = "equipment component subsystem 장비 구성품"
CODE = "code category class type tipo 코드 구분 유형"
WORK_TYPE = "type kind categor class nature planned scheduled tipo clase natureza 구분 유형 종류 분류"
STATUS = "status state$ estado estatus situac 상태"


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    # Alone, HH is Spanish and Portuguese for man-hours.
    header = re.sub(r"(?i)\bhh[:.]mm\b", "time", in_plain_words(header)).replace("%", " percent ")
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header)
    # Unplanned down time is no plan.
    text = re.sub(r"(un|non.?|nao |no )(planned|scheduled|programad|planejad)|비계획", " ", fold(parted))
    return tuple(re.findall(r"[^\W\d_]+", text))


def keyword_rank(column: Column, keywords: str) -> int | None:
    """Return the position of the first keyword in the column's header."""
    return _rank(column.header, keywords)


@lru_cache(maxsize=2**15)
def _rank(header: str, keywords: str) -> int | None:
    words = words_of(header)
    for position, keyword in enumerate(keywords.split()):
        is_anywhere = not keyword.endswith("$") and (len(keyword) > 4 or not keyword.isascii())
        if keyword in "".join(words) if is_anywhere else any(re.match(keyword, word) for word in words):
            return position
    return None


def says(column: Column, keywords: str) -> bool:
    return keyword_rank(column, keywords) is not None


def ranked(columns: Iterable[Column], keywords: str, unless: str = "") -> list[Column]:
    named = [each for each in columns if says(each, keywords) and not says(each, unless)]
    return sorted(named, key=lambda each: keyword_rank(each, keywords) or 0)


def unit_in_header(column: Column) -> str | None:
    """시간 is both "hours" and "time", so any other unit beside it is the one meant."""
    if is_minutes_and_seconds(column.remark):
        return "minutes"
    words = [*words_of(column.header.replace("(s)", "")), *words_of(column.remark)]
    units = [ALL_UNIT_WORDS[word] for word in words if word in ALL_UNIT_WORDS and word not in ("w", "시간")]
    joined = re.findall("minutes|minutos|mins$|seconds|hours|hrs$|horas|days|일수", "".join(words))
    units = units or [ALL_UNIT_WORDS[word] for word in joined]
    return units[-1] if units else "hours" if "시간" in (column.remark, *words[1:]) else None
