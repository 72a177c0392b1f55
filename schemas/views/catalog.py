"""Every public view."""

from fleetram.schemas.views import board, doubts, improvements, measures, records, runs, statistics, studies

VIEWS = (
    *measures.VIEWS,
    *records.VIEWS,
    *runs.VIEWS,
    *board.VIEWS,
    doubts.DOUBTS,
    *statistics.VIEWS,
    *studies.VIEWS,
    *improvements.VIEWS,
)
