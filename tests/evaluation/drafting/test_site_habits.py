"""Made-up logs, kept as sites keep them. The totals are added up apart from the drafter."""

import pytest


@pytest.mark.parametrize(
    "header",
    [
        "Equipo;Fecha;Hora de inicio;Hora de término",
        "EQUIPAMENTO;DATA;HORA DE INÍCIO;HORA DE FIM",
        "Machine;Date;Motor trip time;Motor restart time",
    ],
)
def test_two_times_of_day_are_no_engine_hours(draft_of, header):
    draft = draft_of(f"{header}\nC-1;13/03/2025;08:00;12:00\nC-2;14/03/2025;09:00;11:00")
    assert draft.totals == "2 assets, 2 failures, 6 h down"


def test_a_spanish_log_with_a_date_for_each_end(draft_of):
    draft = draft_of(
        """Equipo;Fecha de parada;Hora de parada;Fecha de arranque;Hora de arranque
        C-1;13/03/2025;08:00;13/03/2025;12:00
        C-2;14/03/2025;22:00;15/03/2025;02:00"""
    )
    assert draft.totals == "2 assets, 2 failures, 8 h down"
