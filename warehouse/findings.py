"""Raising findings. Each file in `sql/findings` raises the finding that it is named for.

Such a query selects no words. Its columns that are fields of `Finding` say where the finding is, and the
others are the parameters of its entry in the catalogue.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields

from fleetram.schemas.findings.catalogue import catalogue
from fleetram.schemas.findings.messages import Message, counted
from fleetram.schemas.reading import Finding
from fleetram.warehouse.store import Store, literal

MOST_PER_CODE = 1000

_PLACES = tuple(each.name for each in fields(Finding) if each.name != "content")
_DECLARATION = (
    "code varchar, parameters varchar, message varchar, source_row bigint, source_file varchar,"
    " period_key integer, asset_key integer, row_id bigint, stands_for bigint"
)


def begin_findings(store: Store) -> None:
    """Start `raised` afresh with what the readers have found."""
    _define_english(store)
    store.run(f"create or replace table raised ({_DECLARATION})")
    store.run(
        "insert into raised by name select code, parameters, message, source_file, source_row,"
        " 1 as stands_for from read_findings join loads using (load_id)"
    )


def run_check(store: Store, code: str, query: str) -> None:
    raise_findings(store, _found(store, code, query))


def raise_findings(store: Store, findings: Iterable[Finding]) -> None:
    names = [column.split()[0] for column in _DECLARATION.split(",")]
    rows = [
        {**vars(each), "code": each.code, "parameters": each.content.parameters, "message": each.message}
        for each in findings
    ]
    if rows:
        store.put("newly_raised", _DECLARATION, ([row[name] for name in names] for row in rows))
        store.run("insert into raised by name from newly_raised; drop table newly_raised")


def _define_english(store: Store) -> None:
    """Define `english(code, count)`, the words of a reject or a provisional reason that SQL itself gives."""
    cases = []
    for code, entry in catalogue().items():
        if entry.kind in ("reject", "provisional") and set(entry.parameters) <= {"count"}:
            one, many = (literal(counted(code, count).changed(count="{count}").text()) for count in (1, 2))
            cases.append(f"when {literal(code)} then if(count = 1, {one}, {many})")
    store.run(
        f"create or replace macro english(code, count) as replace(case code {' '.join(cases)}"
        " else error('The catalogue lacks ' || code) end, '{count}', count::varchar)"
    )


def _found(store: Store, code: str, query: str) -> Iterator[Finding]:
    rows = store.rows(f"from ({query}) order by all limit {MOST_PER_CODE}")
    for row in rows:
        place = {name: row.pop(name) for name in _PLACES if name in row}
        yield Finding(Message(code, **row), **place)
    if len(rows) == MOST_PER_CODE and (more := store.value(f"select count(*) from ({query})") - len(rows)):
        yield Finding(Message(code, wording="more", count=more), stands_for=more)
