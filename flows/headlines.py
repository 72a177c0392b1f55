"""News in one sentence each, for `serve`'s lines, the flow's log and the events."""

from collections.abc import Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.news import News, announced, news_since
from fleetram.evaluation.results.run_log import RunRow, read_runs
from fleetram.reports.requirements import is_listed
from fleetram.reports.verdicts import percent
from fleetram.reports.wording import WORDS

_ALARMS = ("verdict.changed", "requirement-verdict.changed", "asset-verdicts.changed", "doubts.holding")


def is_alarm(news: News) -> bool:
    """Whether someone who does not read the reports must still hear of it."""
    return news.kind in _ALARMS


def headline(news: News) -> str:
    details = news.details
    match news.kind:
        case "verdict.changed":
            ao = (
                "" if details["ao"] is None else f", with Ao {percent(details['ao'], details['required_ao'])}"
            )
            text = f"the verdict {_change(news)}{ao}{' (provisional)' if details['is_provisional'] else ''}"
        case "requirement-verdict.changed":
            name = details["requirement"] if is_listed(details) else WORDS[details["measure"]]
            text = f"the verdict on {name} {_change(news)}"
        case "asset-verdicts.changed":
            text = f"the verdict changed for {details['assets_changed']:,} of the assets"
        case "doubts.holding":
            count, first = details["doubts_new"], details["doubts"][0]
            many = (
                "a doubt now holds the result"
                if count == 1
                else f"{count:,} doubts now hold the result, above all"
            )
            what = ", ".join(filter(None, (first["code"], first["asset"], first["source_file"])))
            text = f"{many}: {first['doubt_id']} ({what}). {first['message'].rstrip('.')}"
        case "evaluation.final":
            text = f"the period has ended, and its verdict is {_word(details['verdict'])}"
        case "rows.rejected":
            text = f"Rows rejected in new or changed files: {details['rows_rejected']:,}"
        case _:
            text = f"Files newly refused: {details['files_refused']:,}"
    return " ".join((f"{text}." if news.period is None else f"{news.period}: {text}.").split())


def _change(news: News) -> str:
    return f"changed from {_word(news.details['previous_verdict'])} to {_word(news.details['verdict'])}"


def _word(verdict: str | None) -> str:
    return verdict.replace("_", " ").upper() if verdict else "none"


class RunLines:
    """A line for each run that has ended, whoever started it, with the alarms that it brought."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._told = {run["key"] for run in read_runs(folder)}
        self._known = announced(folder)
        self._log_size = 0

    def new(self, timezone: str) -> Iterator[str]:
        size = self._folder.run_log.stat().st_size if self._folder.run_log.exists() else 0
        if size == self._log_size:
            return
        for run in read_runs(self._folder):
            if run["key"] not in self._told and run["status"] != "unfinished":
                alarms = self._alarms() if run["status"] != "failed" else []
                self._told.add(run["key"])
                yield " ".join([_outcome(run, timezone), *alarms, run.get("error") or ""]).rstrip()
        self._log_size = size

    def _alarms(self) -> list[str]:
        news, self._known = news_since(self._folder, self._known)
        return [headline(each) for each in news if is_alarm(each)]


def _outcome(run: RunRow, timezone: str) -> str:
    ended = datetime.fromisoformat(run["ended_at"]).astimezone(ZoneInfo(timezone))
    line = f"{ended:%Y-%m-%d %H:%M:%S} {run['mode']}: {run['status']}"
    if run["status"] in ("completed", "partial"):
        counts = ("files_loaded", "new_evaluations", "rows_rejected")
        line += f" ({', '.join(f'{name} {run[name]:,}' for name in counts)})"
    return f"{line}."
