"""A log's own words for whether a record is over, as patterns for their letters alone, in lower case."""

OPEN_STATUS = (
    "(re|still)?open(ed)?|ongoing|pending|inprogress|inprg|inprocess|inwork|inrepair|underrepair|wip|started"
    "|onhold|outstanding|incomplete|un(resolved|finished)|not(closed|completed?|done|fixed|started)"
    "|(awaiting|waiting|pending)(for|on)?(parts?|spares?|materials?|repair|maintenance)|waiting|awp|awm|wmatl"
    "|진행|(정비|수리|조치|처리|작업)?진행중|(정비|수리|조치|처리|작업)중|미(완료?|결|종결|조치|처리|해결)"
    "|(부품|자재|보급|수리부속|정비|수리)대기중?|보류"
)
"""Such as "Open", "2 - In progress" or "정비 중"."""
CLOSED_STATUS = (
    "closed?|clsd|comp(leted?)?|done|finished|fixed|repaired|resolved|cancell?ed|can|teco|ok"
    "|(정비|수리|조치|처리|작업)?(완료|종결|종료)|완결|마감|취소"
)
