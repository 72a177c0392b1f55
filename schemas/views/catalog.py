"""Every public view."""

from fleetram.schemas.views import board, measures, records, runs, statistics, studies

VIEWS = (*measures.VIEWS, *records.VIEWS, *runs.VIEWS, *board.VIEWS, *statistics.VIEWS, *studies.VIEWS)
