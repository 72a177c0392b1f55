"""What has changed since it was last announced. A change that a direct or killed run made is not missed."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.program.folder import Folder
from fleetram.warehouse.store import Store, read_store

_MOST_LISTED = 100


@dataclass(frozen=True)
class News:
    kind: str
    period: str | None
    details: dict[str, Any]


@contextmanager
def unannounced(folder: Folder, refused: Sequence[str]) -> Iterator[list[News]]:
    """Yield the news. It counts as announced if the block ends without an error."""
    memo = folder.private / "announced.json"
    with folder.locked():
        try:
            known = dict(json.loads(memo.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            known = {}
        with read_store(folder.store) as store:
            news = list(_period_news(store, known.get("evaluation_id")))
            rejected = store.rows(
                "select source_file, source, sha256, rows_read, rows_rejected from stored.main.files"
                " where rows_rejected > 0 order by all"
            )
            latest = store.value("select coalesce(max(evaluation_id), 0) from kept_evaluations")
        if files := [file for file in rejected if file not in known.get("rejected", ())]:
            count = sum(file["rows_rejected"] for file in files)
            news.append(News("rows.rejected", None, {"rows_rejected": count, "files": files[:_MOST_LISTED]}))
        if reasons := [reason for reason in refused if reason not in known.get("refused", ())]:
            details = {"files_refused": len(reasons), "reasons": reasons[:_MOST_LISTED]}
            news.append(News("files.refused", None, details))
        yield news
        draft = folder.work / memo.name
        draft.write_text(json.dumps({"evaluation_id": latest, "rejected": rejected, "refused": refused}))
        replace_durably(draft, memo)


def _period_news(store: Store, announced_id: int | None) -> Iterator[News]:
    """Compare each period's latest evaluation with the last announced; at first, with the one before."""
    evaluations = store.rows(
        "select evaluation_id, period, is_current, is_final, is_provisional, assets, ao, ao_lower,"
        " required_ao, verdict from stored.main.evaluations order by evaluation_id"
    )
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
    return store.rows(
        "select asset, new.ao, new.verdict, old.verdict as previous_verdict"
        " from (from stored.main.availability_history where evaluation_id = ?) as old"
        " full join (from stored.main.availability_history where evaluation_id = ?) as new using (asset)"
        " where old.verdict is distinct from new.verdict order by asset",
        [before["evaluation_id"], now["evaluation_id"]],
    )
