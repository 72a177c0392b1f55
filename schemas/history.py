"""The checks on the keys that give `bound = "history"` its history."""

from collections.abc import Mapping, Sequence

from fleetram.schemas.names import name_key, nearest


def check_history_keys(bound: str, periods: Sequence[str], file: str | None) -> None:
    if periods and file:
        raise ValueError("`history_periods` and `history_file` both give a history; keep one")
    if bound == "history" and not (periods or file):
        raise ValueError('bound = "history" needs `history_periods` or `history_file`')
    if bound != "history" and (periods or file):
        key = "history_file" if file else "history_periods"
        raise ValueError(f'`{key}` is for bound = "history"; set that, or remove the key')


def check_history_periods(names: Sequence[str], spans: Mapping[str, tuple[int, int]]) -> None:
    """`spans` are the program's periods. A period must not lend a tail to itself, nor count twice."""
    ids = {name_key(period): period for period in spans}
    for name in names:
        if name_key(name) not in ids:
            guess = nearest(name, spans)
            hint = f"did you mean {guess!r}?" if guess else "add it as a [[period]]."
            raise ValueError(f"`evaluation.history_periods` names {name!r}, which is no period; {hint}")
    past = list(dict.fromkeys(ids[name_key(name)] for name in names))
    if len(past) == len(spans):
        raise ValueError(
            "`evaluation.history_periods` names every period, so the history overlaps the period under test; "
            "name only periods apart from it"
        )
    for name in past:
        for other, (first, last) in spans.items():
            if other != name and first < spans[name][1] and spans[name][0] < last:
                raise ValueError(
                    f"`evaluation.history_periods`: period {name!r} overlaps period {other!r}; "
                    "a history must lie apart from the other periods, so correct the dates"
                )
