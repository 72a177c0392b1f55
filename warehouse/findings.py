"""Raising findings, into `raised`, and what the doubts among them have at stake, into `stakes`.

Each file in `sql/findings` raises the finding that it is named for, and selects no words. Its columns that
are fields of `Finding` or `Stake` say where it is and what it could hide. The others are its parameters.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import cache
from typing import Any

from fleetram.schemas.findings.catalogue import Entry, catalogue
from fleetram.schemas.findings.messages import Message, counted
from fleetram.schemas.reading import Finding, Stake
from fleetram.warehouse.store import Store, identifier, literal, sql_text

MOST_PER_CODE = 1000

_PLACES = ("source_row", "source_file", "period_key", "asset_key", "row_id")
# In a query, `asset` may be a parameter: the asset is given by its key.
STAKE_COLUMNS = tuple(each.name for each in fields(Stake) if each.name != "asset")

_Row = Mapping[str, Any]


def keep_findings(store: Store, load_id: int, findings: Sequence[Finding]) -> None:
    """Store a reader's findings with its load. Each calculation raises them again."""
    for table, rows in (("read_findings", _listed(findings)), ("read_stakes", _staked(findings))):
        store.insert(table, [{**row, "load_id": load_id} for row in rows])


def begin_findings(store: Store) -> None:
    """Start `raised` and `stakes` afresh with what the readers have found."""
    store.run(_english_macro())
    store.run(sql_text("run/raising.begin"))
    store.put(
        "doubt_kinds",
        "code varchar, flatters varchar[], cuts_both_ways boolean, is_about_hours boolean",
        [
            (code, list(each.flatters), each.cuts_both_ways, each.is_about_hours)
            for code, each in catalogue().items()
            if each.flatters
        ],
    )


def raise_findings(store: Store, findings: Iterable[Finding]) -> None:
    found = list(findings)
    store.insert("raised", list(_listed(found)))
    store.insert("stakes", list(_staked(found)))


def finds_any(query: str, store: Store) -> bool:
    """Most checks find nothing, which is quicker to ask than what they find."""
    return bool(store.column(f"select 1 from (\n{query}\n) limit 1"))


def run_check(store: Store, code: str, query: str) -> None:
    if not catalogue()[code].flatters:
        store.insert("raised", list(_listed(_found(store, code, query))))
    else:
        store.run(f"create or replace temporary table found as {query}")
        store.insert("raised", list(_listed(_found(store, code, "from found"))))
        columns = store.columns("found")
        known = [name for name in columns if name in (*_PLACES, *STAKE_COLUMNS)]
        values = ", ".join(f"{literal(name)}, {identifier(name)}" for name in columns if name not in known)
        selected = [f"{literal(code)} as code", f"json_object({values})::varchar as parameters", *known]
        store.run(f"insert into stakes by name select {', '.join(selected)} from found")


def _listed(findings: Iterable[Finding]) -> Iterator[_Row]:
    return ({**_described(each), "message": each.message} for each in findings if each.stands_for)


def _staked(findings: Iterable[Finding]) -> Iterator[_Row]:
    for each in findings:
        if catalogue()[each.code].flatters:
            yield from ({**_described(each), **vars(stake)} for stake in each.stakes or (Stake(),))


def _described(finding: Finding) -> _Row:
    return {**vars(finding), "code": finding.code, "parameters": finding.content.parameters}


def _found(store: Store, code: str, query: str) -> Iterator[Finding]:
    rows = store.rows(f"from ({query}) order by all limit {MOST_PER_CODE}")
    for row in rows:
        place = {name: row.pop(name) for name in _PLACES if name in row}
        yield Finding(
            Message(code, **{name: row[name] for name in row if name not in STAKE_COLUMNS}), **place
        )
    if len(rows) == MOST_PER_CODE and (more := store.value(f"select count(*) from ({query})") - len(rows)):
        yield Finding(Message(code, wording="more", count=more), stands_for=more)


@cache
def _english_macro() -> str:
    """Defines `english(code, count)`, the words of a reject or a provisional reason that SQL itself gives."""
    wordings = [
        f"\x1e{code} {count}\x1f{counted(code, count).changed(count='{count}').text()}"
        for code, entry in catalogue().items()
        if entry.flatters or (entry.kind in ("reject", "provisional") and _is_plain(entry))
        for count in (1, 2)
    ]
    # One text to search: a `case` with a branch for each is slow to plan.
    key = "chr(30) || code || if(count = 1, ' 1', ' 2') || chr(31)"
    found = f"split_part({literal(''.join(wordings))}, {key}, 2)"
    return (
        "create or replace macro english(code, count) as replace(coalesce("
        f"nullif(split_part({found}, chr(30), 1), ''), error('The catalogue lacks ' || code)"
        "), '{count}', count::varchar)"
    )


def _is_plain(entry: Entry) -> bool:
    return None in entry.wordings and set(entry.parameters) <= {"count"}
