"""What has changed since it was last announced. A change that a direct or killed run made is not missed."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.program.folder import Folder
from fleetram.warehouse.store import Store, read_store, sql_text

_MOST_LISTED = 100
_MEMO = "announced.json"


Known = dict[str, Any]
"""What a listener has been told, in a form that JSON keeps."""


@dataclass(frozen=True)
class News:
    kind: str
    period: str | None
    details: dict[str, Any]


@contextmanager
def unannounced(folder: Folder, refused: Sequence[str]) -> Iterator[list[News]]:
    """Yield the news. It counts as announced if the block ends without an error."""
    with folder.locked():
        news, known = news_since(folder, announced(folder), refused)
        yield news
        draft = folder.work / _MEMO
        draft.write_text(json.dumps(known), encoding="utf-8")
        replace_durably(draft, folder.private / _MEMO)


def announced(folder: Folder) -> Known:
    try:
        return dict(json.loads((folder.private / _MEMO).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def news_since(folder: Folder, known: Known, refused: Sequence[str] = ()) -> tuple[list[News], Known]:
    """Return what differs from `known`, and what is known once that has been told."""
    with read_store(folder.store) as store:
        news = list(_period_news(store, known.get("evaluation_id")))
        requirements, doubts, rejected = (
            store.rows(sql_text(f"run/news.{part}")) for part in ("requirements", "doubts", "rejected")
        )
        latest = store.value(sql_text("run/news.latest"))
    news += _doubt_news(doubts, set(known.get("doubts", ())))
    # What 0.1.0 announced has only the measure.
    verdicts = {
        (each["period"], each.get("requirement", f"required_{each['measure']}")): each["verdict"]
        for each in known.get("requirements", ())
    }
    for row in requirements:
        if row["verdict"] != (previous := verdicts.get((row["period"], row["requirement"]))):
            news.append(
                News("requirement-verdict.changed", row["period"], row | {"previous_verdict": previous})
            )
    if files := [file for file in rejected if file not in known.get("rejected", ())]:
        count = sum(file["rows_rejected"] for file in files)
        news.append(News("rows.rejected", None, {"rows_rejected": count, "files": files[:_MOST_LISTED]}))
    if reasons := [reason for reason in refused if reason not in known.get("refused", ())]:
        details = {"files_refused": len(reasons), "reasons": reasons[:_MOST_LISTED]}
        news.append(News("files.refused", None, details))
    return news, {
        "evaluation_id": latest,
        "requirements": requirements,
        "doubts": [each["doubt_id"] for each in doubts],
        "rejected": rejected,
        "refused": refused,
    }


def _period_news(store: Store, announced_id: int | None) -> Iterator[News]:
    """Compare each period's latest evaluation with the last announced; at first, with the one before."""
    evaluations = store.rows(sql_text("run/news.evaluations"))
    for now in evaluations:
        if not now["is_current"] or now["evaluation_id"] <= (announced_id or 0):
            continue
        last_id = now["evaluation_id"] - 1 if announced_id is None else announced_id
        earlier = [
            each
            for each in evaluations
            if each["period"] == now["period"] and each["evaluation_id"] <= last_id
        ]
        before = earlier[-1] if earlier else {}
        details = {name: value for name, value in now.items() if name != "is_current"}
        details |= {f"previous_{name}": before.get(name) for name in ("evaluation_id", "ao", "verdict")}
        if now["verdict"] != before.get("verdict"):
            yield News("verdict.changed", now["period"], details)
        if now["assets"] > 1 and before and (assets := _changed_assets(store, before, now)):
            listed = {"assets_changed": len(assets), "changes": assets[:_MOST_LISTED]}
            yield News("asset-verdicts.changed", now["period"], details | listed)
        if now["is_final"]:
            yield News("evaluation.final", now["period"], details)


def _changed_assets(store: Store, before: dict[str, Any], now: dict[str, Any]) -> list[dict[str, Any]]:
    return store.rows(sql_text("run/news.changed_assets"), [before["evaluation_id"], now["evaluation_id"]])


def _doubt_news(holding: list[dict[str, Any]], known_ids: set[str]) -> Iterator[News]:
    """A doubt is news when it begins to hold a result, and again if it was let go in between."""
    for period in dict.fromkeys(each["period"] for each in holding):
        doubts = [each for each in holding if each["period"] == period]
        if new := [each for each in doubts if each["doubt_id"] not in known_ids]:
            counts = {"period": period, "doubts_new": len(new), "doubts_holding": len(doubts)}
            yield News("doubts.holding", period, counts | {"doubts": new[:_MOST_LISTED]})
