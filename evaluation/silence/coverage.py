"""What the sources state that they cover, and the time that is left outside it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.silence.grid import Grid
from fleetram.models.arrays import Flags, Integers
from fleetram.schemas.coverage import Cover
from fleetram.schemas.names import name_key
from fleetram.schemas.program import Program


@dataclass(frozen=True)
class Statement:
    """One table of a source's `covers`."""

    is_named: Flags
    """By row of the grid."""
    start_us: int
    end_us: int


def statements(program: Program, grid: Grid) -> list[Statement]:
    keys = {name_key(name): row for row, name in enumerate(grid.names) if row}
    keys |= {name_key(alias): keys[name_key(each.id)] for each in program.assets for alias in each.aliases}

    def named(cover: Cover) -> Flags:
        is_named = np.full(len(grid.names), cover.assets is None)
        is_named[[keys[key] for key in map(name_key, cover.assets or ()) if key in keys]] = True
        return is_named

    return [
        Statement(named(cover), *cover.span_us(source.timezone or program.timezone))
        for source in program.sources
        for cover in source.covers
    ]


def uncovered(stated: Sequence[Statement], rows: Integers, grid: Grid) -> Iterator[tuple[Integers, int, int]]:
    """The spans that no statement covers, each with those of `rows` that it is left open for."""
    alike: dict[bytes, list[int]] = defaultdict(list)
    is_named = np.array([each.is_named for each in stated])
    for row in rows:
        alike[is_named[:, row].tobytes()].append(row)
    open_for: dict[tuple[int, int], list[int]] = defaultdict(list)
    for members in alike.values():
        spans = sorted((each.start_us, each.end_us) for each in stated if each.is_named[members[0]])
        reached_us, last_us = grid.steps.first_us, grid.steps.last_us
        for start_us, end_us in (*spans, (last_us, last_us)):
            if min(start_us, last_us) > reached_us:
                open_for[reached_us, min(start_us, last_us)] += members
            reached_us = max(reached_us, end_us)
    for span, members in sorted(open_for.items()):
        yield np.sort(members), *span
