"""Every public view."""

from fleetram.schemas.views import board, measures, records, statistics, studies

VIEWS = (*measures.VIEWS, *records.VIEWS, *board.VIEWS, *statistics.VIEWS, *studies.VIEWS)
