"""Every public view."""

from fleetram.schemas.views import (
    board,
    doubts,
    improvements,
    measures,
    records,
    requirements,
    runs,
    statistics,
    studies,
    usage,
)

VIEWS = (
    *measures.VIEWS,
    *records.VIEWS,
    *runs.VIEWS,
    *board.VIEWS,
    doubts.DOUBTS,
    *requirements.VIEWS,
    *statistics.VIEWS,
    *usage.VIEWS,
    *studies.VIEWS,
    *improvements.VIEWS,
)
