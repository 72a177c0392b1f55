"""Every public view."""

from fleetram.schemas.views import board, doubts, measures, records, runs, statistics, studies

VIEWS = (
    *measures.VIEWS,
    *records.VIEWS,
    *runs.VIEWS,
    *board.VIEWS,
    doubts.DOUBTS,
    *statistics.VIEWS,
    *studies.VIEWS,
)
