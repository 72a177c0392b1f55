"""The field registry of what users hand in: logs, the asset register and rulings."""

from dataclasses import replace

from fleetram.schemas.registry import Field, Table

SCORE_WORDS = {
    "F1": ("임무필수", "임무불가"),
    "F2": ("임무영향", "임무저하"),
    "F3": ("임무무관",),
    "non_failure": (),
    "no_test": (),
}
KIND_WORDS = {
    "corrective": ("고장", "고장정비", "결함"),
    "preventive": ("PMS", "예방정비", "단순정비"),
    "modification": ("설계개선",),
    "other": ("기타정비",),
}
DEFECT_WORDS = {
    "seized": ("고착",),
    "cracked": ("균열",),
    "oil leak": ("누유",),
    "short circuit": ("단락",),
    "open circuit": ("단선",),
    "worn": ("마모",),
    "missing": ("망실",),
    "deformed": ("변형",),
    "corroded": ("부식",),
    "burnt": ("소손",),
    "noise": ("소음",),
    "loose": ("이완",),
    "detached": ("이탈",),
    "inoperable": ("작동불가",),
    "malfunction": ("작동불량",),
    "broken": ("파손",),
    "exploded": ("폭발",),
    "other": ("기타",),
}
LEVEL_WORDS = {
    "crew": ("operator", "organizational", "organisational", "O-level", "부대", "부대정비", "사용자정비"),
    "intermediate": ("field", "I-level", "야전", "야전정비"),
    "depot": ("D-level", "창", "창정비"),
}
DELAY_CAUSE_WORDS = {
    "parts": (
        *("supply", "spares", "NMCS", "AWP", "awaiting parts", "waiting for parts", "awaiting spares"),
        *("보급", "보급대기", "부품", "부품대기", "수리부속", "수리부속대기"),
    ),
    "maintenance": ("NMCM", "AWM", "awaiting maintenance", "waiting for maintenance", "정비", "정비대기"),
}

DOWN_EVENT_WORDS = {
    "start": (
        *("fault_start", "started", "begin", "open", "opened", "down", "failed", "failure", "fault"),
        *("out of service", "발생", "고장", "고장발생", "시작", "불가동"),
        *("maintenance", "repair", "NMC", "NMCM", "NMCS", "정비", "정비중", "수리", "수리중"),
    ),
    "end": (
        *("fault_end", "ended", "close", "closed", "up", "restored", "repaired", "fixed", "resolved"),
        *("cleared", "in service", "running", "operating", "standby", "FMC"),
        *("복구", "완료", "종료", "정상", "가동", "운용", "대기"),
    ),
}
RUN_EVENT_WORDS = {
    "start": ("started", "running", "run", "operating", "on", "가동", "운용", "운전", "기동", "시작"),
    "end": (
        *("ended", "stop", "stopped", "off", "idle", "standby", "shutdown", "down", "failed", "fault"),
        *("maintenance", "repair", "정지", "대기", "종료", "고장", "정비", "불가동"),
    ),
}

RECORD_ID = Field(
    "record_id", "text", "The record's id, unique for its source and asset.", ("기록번호", "관리번호")
)
ASSET = Field("asset", "text", "The ship, aircraft or other system.", ("함정", "함명"), is_required=True)
EQUIPMENT = Field("equipment", "text", "The equipment on the asset.", ("장비명",))
STARTED_AT = Field(
    "started_at", "time", "When it began.", ("정비일시", "정비일자", "시작일시", "시작일자"), is_required=True
)
ENDED_AT = Field(
    "ended_at",
    "time",
    "When it ended; a date alone includes that day.",
    ("완료일시", "완료일자", "종료일시", "종료일자"),
)
REPAIR_HOURS = Field("repair_hours", "hours", "Hours of work.", ("정비시간", "고장정비시간"), minimum=0)
DELAY_HOURS = Field(
    "delay_hours", "hours", "Hours of administrative and logistic delay.", ("군수지연시간",), minimum=0
)
_EVENT = "In a `paired` or `states` log, whether the row starts or ends something."

MAINTENANCE = Table(
    "maintenance",
    "One maintenance action.",
    (
        RECORD_ID,
        ASSET,
        STARTED_AT,
        ENDED_AT,
        REPAIR_HOURS,
        DELAY_HOURS,
        Field(
            "kind",
            "text",
            "The kind of maintenance.",
            ("정비구분",),
            words=KIND_WORDS,
            is_closed=True,
            default="corrective",
        ),
        EQUIPMENT,
        Field("unit", "text", "Which of the installed units.", ("호기",)),
        Field("defect", "text", "The type of defect.", ("결함유형", "결함 발생 유형"), words=DEFECT_WORDS),
        Field("description", "text", "What happened.", ("고장내용", "고장/결함 발생 내용")),
        Field("code", "text", "The log's own fault or work code."),
        Field("status", "text", "The log's own status of the record."),
        Field(
            "judged_score",
            "text",
            "The maintainer's score.",
            ("결함수준", "결함 수준 판단"),
            words=SCORE_WORDS,
        ),
        Field("final_score", "text", "The approver's score.", ("최종 판단",), words=SCORE_WORDS),
        Field("cost", "number", "What the action cost.", ("비용", "정비비용")),
        Field("place", "text", "Where the work was done.", ("장소",)),
        Field("maintainer", "text", "Who did the work.", ("정비자",)),
        Field("condition", "text", "In port, at sea, stopped, on trial or running.", ("환경조건",)),
        Field("temperature", "number", "The temperature at the time.", ("온도", "기온")),
        Field("sea_state", "text", "The sea state at the time.", ("해상상태",)),
        Field("part_name", "text", "The part's name.", ("부품명",)),
        Field("part_number", "text", "The part's number.", ("부품번호",)),
        Field("diagnose_hours", "hours", "Work spent finding the fault.", ("진단", "고장진단"), minimum=0),
        Field("remove_hours", "hours", "Work spent removing the part.", ("취외",), minimum=0),
        Field("fix_hours", "hours", "Work spent on the repair itself.", ("수리",), minimum=0),
        Field("install_hours", "hours", "Work spent installing the part.", ("취부",), minimum=0),
        Field("check_hours", "hours", "Work spent checking the repair.", ("작동검사",), minimum=0),
        Field("onboard_delay_hours", "hours", "Delay on board.", ("On Board",), minimum=0),
        Field("shipyard_delay_hours", "hours", "Delay at the shipyard.", ("조선소",), minimum=0),
        Field("vendor_delay_hours", "hours", "Delay at the vendor.", ("업체",), minimum=0),
        Field(
            "supply_delay_hours",
            "hours",
            "The part of the delay that was spent waiting for parts.",
            ("부품대기시간", "보급대기시간"),
            minimum=0,
        ),
        Field(
            "delay_cause",
            "text",
            "What the asset waited for: parts or maintenance.",
            ("지연사유", "지연원인"),
            words=DELAY_CAUSE_WORDS,
        ),
        Field(
            "labour_hours",
            "hours",
            "Hours of work, summed over the people who did it. They are never down time.",
            ("labor hours", "man-hours", "공수", "정비공수", "정비인시", "인시"),
            minimum=0,
        ),
        Field(
            "crew_size",
            "number",
            "How many people did the work. Times the hours of work, it stands in for `labour_hours`.",
            ("정비인원", "작업인원"),
            minimum=0,
        ),
        Field(
            "maintenance_level",
            "text",
            "Where the work belongs: crew, intermediate or depot.",
            ("정비계단", "정비수준"),
            words=LEVEL_WORDS,
        ),
        Field(
            "failure_mode",
            "text",
            "The way in which it failed, which one fix would address. A rule or a ruling may give another.",
            ("고장모드", "고장형태"),
        ),
        Field("author", "text", "Who wrote the form.", ("작성자",)),
        Field("checker", "text", "Who checked the form.", ("확인자",)),
        Field("approver", "text", "Who approved the form.", ("승인자",)),
        Field("event", "text", _EVENT, words=DOWN_EVENT_WORDS, is_closed=True),
    ),
)

OPERATING = Table(
    "operating",
    "An interval, a total of hours run, or a meter reading.",
    (
        RECORD_ID,
        ASSET,
        EQUIPMENT,
        Field("unit", "text", "Which of the installed units. Units run side by side.", ("호기",)),
        Field(
            "state",
            "text",
            "Operating, or neutral: time that the board takes out of the test.",
            ("운용구분",),
            words={"operating": ("운용",), "neutral": ("중립",)},
            is_closed=True,
            default="operating",
        ),
        replace(
            STARTED_AT,
            aliases=("시작일시", "시작일자", "운용일자", "운용일시", "일자", *STARTED_AT.aliases[:1]),
        ),
        ENDED_AT,
        Field(
            "hours",
            "hours",
            "Hours run between the start and the end.",
            ("운용시간", "operating hours", "running hours"),
            minimum=0,
        ),
        Field(
            "meter",
            "hours",
            "The running-hour meter's reading at the start.",
            ("적산시간", "운용시간 누계", "누적 운용시간"),
            minimum=0,
        ),
        Field("event", "text", _EVENT, words=RUN_EVENT_WORDS, is_closed=True),
    ),
)

ASSETS = Table(
    "assets",
    "One asset of the register.",
    (
        Field("asset", "text", ASSET.description, (*ASSET.aliases, "id"), is_required=True),
        Field("type", "text", "The asset's class or model.", ("함형",)),
        Field("in_service", "time", "When it entered service.", ("취역일",)),
        Field("retired", "time", "When it left service; a date alone includes that day.", ("퇴역일",)),
    ),
)

RULINGS = Table(
    "rulings",
    "One decision of the review board on one record.",
    (
        Field("record_id", "text", RECORD_ID.description, is_required=True),
        Field("asset", "text", "The record's asset, where the id alone is ambiguous."),
        Field("source", "text", "The record's source, where the id alone is ambiguous."),
        Field(
            "score",
            "text",
            "The board's score. It may be empty on a line that only gives a `failure_mode`.",
            is_required=True,
            words=SCORE_WORDS,
            is_closed=True,
        ),
        Field("down", "boolean", "Whether the asset was down, if not as the score implies."),
        Field("charge", "text", "The cause that the record is charged to."),
        Field("repair_hours", "hours", "Hours of work, in place of the record's.", minimum=0),
        Field("delay_hours", "hours", "Hours of delay, in place of the record's.", minimum=0),
        Field("decided_by", "text", "Who decided.", is_required=True),
        Field("decided_on", "time", "When it was decided.", is_required=True),
        Field("reason", "text", "Why.", is_required=True),
        Field("dissent", "text", "Any dissenting view."),
        Field(
            "record_version", "text", "The version of the record that the board saw; the agenda fills it in."
        ),
        Field("failure_mode", "text", "The record's failure mode. It changes no score.", ("고장모드",)),
    ),
)

HOUR_PARTS = {
    "repair_hours": ("diagnose_hours", "remove_hours", "fix_hours", "install_hours", "check_hours"),
    "delay_hours": ("onboard_delay_hours", "shipyard_delay_hours", "vendor_delay_hours"),
}
"""The fields that add up to each total."""

LOGS = {table.name: table for table in (MAINTENANCE, OPERATING, ASSETS)}
