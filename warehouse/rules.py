"""The FD/SC rules as SQL. A rule is the user's text, so it is checked before it gets near the records."""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

import duckdb

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.format_1 import is_first_field
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.program import Program, Rule
from fleetram.schemas.views.records import EVENTS, LOGGED
from fleetram.warehouse.connecting import first_line
from fleetram.warehouse.rule_trees import tree_nodes
from fleetram.warehouse.rule_words import respelt_rules
from fleetram.warehouse.store import Store, identifier, sealed_store

_READABLE = (
    *(field.name for field in LOGGED),
    *("asset_type", "function", "is_listed", "is_redundant", "source", "source_file"),
)
_PRIVATE = (
    *("row_id", "asset_key", "equipment_key", "fingerprint", "since_us", "rule_key"),
    *("is_start_date_only", "is_end_date_only", "has_duration_columns"),
)
_PLAIN_EXPRESSIONS = {
    *("BETWEEN", "CASE", "CAST", "COLLATE", "COLUMN_REF", "COMPARISON"),
    *("CONJUNCTION", "CONSTANT", "FUNCTION", "LAMBDA", "OPERATOR", "TYPE"),
}
# These would make a score depend on when or where it was worked out.
_UNSTEADY_NAMES = {
    *("now", "today", "ago", "age", "localtime", "localtimestamp", "transaction_timestamp", "txid_current"),
    *("random", "setseed", "uuid", "uuidv4", "uuidv7", "gen_random_uuid", "nextval", "currval", "setval"),
    *("getenv", "getvariable", "sleep_ms", "write_log", "stats", "error", "unnest", "unlist", "version"),
}
_UNSTEADY_PREFIXES = ("current_", "get_", "pg_", "read_", "json_serialize", "json_deserialize", "duckdb_")
_CLOCK_KEYWORDS = {"current_date", "current_time", "current_timestamp", "localtime", "localtimestamp"}


def check_rules(rules: Sequence[Rule]) -> None:
    """Refuse any rule that is not one predicate over a single record."""
    if rules:
        _check_once(tuple(rules))


@lru_cache
def _check_once(rules: tuple[Rule, ...]) -> None:
    """Each screen and each step reads the program file again."""
    with sealed_store() as store:
        for rule in rules:
            for node in tree_nodes(_parse(store, rule)):
                _check_node(rule, node)


def prepare_rules(store: Store, program: Program) -> None:
    """Define `rules` and `rule_fields`, and `matched_records`, which adds the first rule that matches."""
    rules = respelt_rules(program)
    store.seal()
    store.put(
        "rules",
        "rule_key integer, rule varchar, score varchar, down boolean, charge varchar, predicate varchar",
        [(key, rule.id, rule.score, rule.down, rule.charge, rule.when) for key, rule in enumerate(rules)],
    )
    readable = _readable_columns(store, program)
    columns = [name for name in _PRIVATE if name not in ("since_us", "rule_key")]
    columns += [f"{column} as {identifier(name)}" for name, column in readable.items()]
    store.run(f"create or replace view rule_fields as select {', '.join(columns)} from records")
    # Until a log arrives, a column that a rule names may simply be yet to come.
    first_match = "null::integer"
    if program.listed_rules and store.value("select count(*) from (select 1 from maintenance_rows limit 1)"):
        for rule in program.listed_rules:
            _bind(store, rule, list(readable))
        cases = " ".join(f"when {predicate(rule)} then {key}" for key, rule in enumerate(rules))
        first_match = f"case {cases} end" if cases else first_match
    store.run(
        f"create or replace view matched_records as select *, {first_match} as rule_key from rule_fields"
    )


def match_former_records(store: Store, program: Program) -> None:
    """Build `former_matches`: the rule that would decide each version that no longer counts."""
    store.run("create or replace table former_matches (row_id bigint, rule_key integer)")
    if not program.rules or not store.value("select count(*) from former_records"):
        return
    fields = ", ".join(
        f"{column} as {identifier(name)}" for name, column in _readable_columns(store, program).items()
    )
    cases = " ".join(
        f"when try({predicate(rule)}) then {key}" for key, rule in enumerate(respelt_rules(program))
    )
    # With no record left, a column that a rule names may be gone. Then the former versions are unscored.
    with suppress(duckdb.BinderException):
        store.run(
            f"insert into former_matches select row_id, case {cases} end"
            f" from (select row_id, {fields} from former_records)"
        )


def _readable_columns(store: Store, program: Program) -> dict[str, str]:
    """What each name in a rule reads.

    A rule that is older than a field may name an unmapped column like it. It goes on reading that column,
    as text, until a source states the field.
    """
    later = [
        name
        for name in MAINTENANCE.names
        if not is_first_field(MAINTENANCE.name, name)
        and not any(source.states(name) for source in program.sources)
    ]
    extras = unmapped_columns(store, free=later)
    hidden = {name_key(name) for name in extras}
    return {name: identifier(name) for name in _READABLE if name_key(name) not in hidden} | extras


@contextmanager
def blaming_rules(store: Store, rules: Sequence[Rule]) -> Iterator[None]:
    """Explain an error in scoring by the rule that caused it."""
    try:
        yield
    except (duckdb.DataError, duckdb.InvalidInputException):
        _blame_rule(store, rules)
        raise


def _blame_rule(store: Store, rules: Sequence[Rule]) -> None:
    """Raise the error of the first rule that cannot be worked out on some record."""
    earlier = ""
    for rule in rules:
        earlier += f" when {predicate(rule)} then 1"
        try:
            store.run(f"select count(case {earlier} end) from rule_fields")
        except duckdb.DataError as error:
            raise _refusal(rule, f"fails on a record ({first_line(error)}). Use try_cast on text") from None
        except duckdb.InvalidInputException as error:
            raise _refusal(rule, f"fails on a record ({first_line(error)}). Correct it") from None


def predicate(rule: Rule) -> str:
    # The line break ends any comment.
    return f"({rule.when}\n)"


def unmapped_columns(store: Store, free: Collection[str] = ()) -> dict[str, str]:
    """The name by which rules and views know each unmapped header, and its stored column."""
    taken = {name_key(name) for name in (*EVENTS.names, *_PRIVATE) if name not in free}
    named = {}
    for row in store.rows(
        "select min(header) as header, column_name from log_columns group by all order by all"
    ):
        name = row["header"]
        while name_key(name) in taken:
            name = f"log_{name}"
        taken.add(name_key(name))
        named[name] = row["column_name"]
    return named


def _parse(store: Store, rule: Rule) -> Any:
    # Text that parses both bare and in brackets can neither add a clause nor close our bracket.
    for query in (f"select {rule.when}\n", f"select case when {predicate(rule)} then 1 end"):
        parsed = json.loads(store.value("select json_serialize_sql(?)", [query]))
        if parsed["error"] or len(parsed["statements"]) != 1:
            cause = parsed.get("error_message", "more than one statement").partition("\n")[0]
            raise _refusal(rule, f"is not one SQL predicate ({cause}). Write one like kind = 'corrective'")
        expressions = parsed["statements"][0]["node"]["select_list"]
        if len(expressions) != 1:
            raise _refusal(rule, "is a list of predicates. Join them with `and` or `or`")
    return expressions


def _check_node(rule: Rule, node: dict[str, Any]) -> None:
    if node["class"] not in _PLAIN_EXPRESSIONS:
        raise _refusal(rule, "may read only the record's own fields: no file, table, subquery or other row")
    function = node.get("function_name", "").lower()
    keyword = node.get("column_names", [""])[-1].lower()
    if function in _UNSTEADY_NAMES or function.startswith(_UNSTEADY_PREFIXES) or keyword in _CLOCK_KEYWORDS:
        raise _refusal(rule, f"uses {function or keyword}, but may depend only on the record's own fields")


def _bind(store: Store, rule: Rule, readable: Sequence[str]) -> None:
    fields = ", ".join(map(identifier, readable))
    query = (
        f"select {predicate(rule)} from (select {fields} from rule_fields) where {predicate(rule)} is null"
    )
    try:
        kind = store.value(f"select column_type from (describe {query})")
    except duckdb.Error as error:
        known = {name.lower() for name in readable}
        named = [
            node["column_names"][0] for node in tree_nodes(_parse(store, rule)) if "column_names" in node
        ]
        for name in (name for name in named if name.lower() not in known):
            guess = nearest(name, readable)
            hint = f"Did you mean {identifier(guess)}? " if guess else ""
            raise _refusal(
                rule, f"names `{name}`, which is no field or column. {hint}Put text in 'single quotes'"
            ) from None
        raise _refusal(rule, f"cannot be used ({first_line(error)}). Unmapped columns are text") from None
    if kind != "BOOLEAN":
        raise _refusal(rule, f"gives a {kind.lower()}, not true or false. Compare it with something")


def _refusal(rule: Rule, problem: str) -> ProgramError:
    return ProgramError(f"{PROGRAM_FILE}: `rule[{rule.id}].when` {problem}.")
