"""The view of doubts."""

from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import PERIOD
from fleetram.schemas.views.records import PLACE

DOUBTS = Table(
    "doubts",
    "One row per period and doubt: findings that could make a result look better than it is. Dearest first.",
    (
        Field("doubt_id", "text", "Its id, which stays the same from run to run."),
        Field("code", "text", "The kind of finding."),
        PERIOD,
        Field("asset", "text", "Its asset; NULL if it concerns several, or any."),
        Field("message", "text", "Its dearest finding in words, and what to do."),
        Field("hours_at_stake", "hours", "The most down time that it could hide; NULL if there is no limit."),
        Field(
            "failures_at_stake", "number", "The most failures that it could hide; NULL if there is no limit."
        ),
        Field(
            "usage_at_stake",
            "number",
            "The most operating hours that it could add; NULL if there is no limit.",
        ),
        Field(
            "is_holding",
            "boolean",
            "Whether it keeps the result of an asset, a type or the fleet provisional.",
        ),
        Field("accepted_by", "text", "Who accepted it for the board; NULL while it is open."),
        Field("accepted_reason", "text", "Why it was accepted."),
        Field("accepted_at", "time", "When it was accepted."),
        Field(
            "has_lapsed", "boolean", "Whether it was accepted, and is open again because its facts changed."
        ),
        Field("holds_fleet", "boolean", "Whether it keeps the fleet's result provisional."),
        Field("unit", "text", "The life unit that it is about, if that is not operating hours."),
        Field(
            "amount_at_stake", "number", "The most of that unit that it could add; NULL if there is no limit."
        ),
        Field("requirement", "text", "The one requirement that it touches, if it touches no other result."),
        Field("advice", "text", "What would settle it."),
        Field("findings", "integer", "How many findings it gathers."),
        Field("record_id", "text", "The record of its dearest finding."),
        *PLACE,
    ),
)
