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


@pytest.mark.parametrize(
    "group",
    [
        "Trip time {0},Restore time {0}",
        "Inicio {0},Fin {0}",
        "Stop {0},Start {0}",
        "Stop {0},Restart {0}",
        "{0}차 정지,{0}차 재가동",
    ],
)
def test_the_words_for_a_first_and_a_second_outage(draft_of, group):
    rows = "F-1,2025-03-01,08:00,09:00,13:00,15:30\nF-2,2025-03-02,10:00,11:00,,"
    draft = draft_of(f"Asset,Date,{group.format(1)},{group.format(2)}\n{rows}")
    assert draft.totals == "2 assets, 3 failures, 4.5 h down"


@pytest.mark.parametrize(
    ("header", "rows", "hours"),
    [
        ("Minutes", ["9:00,1:00,240", "8:00,10:00,120", "1:00,3:00,120"], 8),
        ("Downtime (h)", ["08:00,12:00,28", "08:00,10:00,2", "08:00,08:00,24"], 54),
    ],
)
def test_a_length_beside_an_end_that_has_no_date(draft_of, header, rows, hours):
    lines = [f"M-1,2025-03-1{3 * at},{row}" for at, row in enumerate(rows)]
    draft = draft_of("\n".join([f"Machine,Date,Start,End,{header}", *lines]))
    assert draft.totals == f"1 asset, 3 failures, {hours} h down"
    assert not draft.unconfirmed
    assert "No field is read" not in " ".join(draft.doubts)


@pytest.mark.parametrize(
    "log",
    [
        "일자,설비,조치인원,수리시간,시간(분)\n2025-03-03,M-1,3,360,120\n2025-03-13,M-1,2,120,60",
        """asset,started,ended,hours
        M-1,2025-03-03 08:00,2025-03-03 10:00,2
        M-1,2025-03-13 08:00,2025-03-13 09:00,1""",
    ],
)
def test_a_column_that_the_others_explain_is_no_doubt(draft_of, log):
    draft = draft_of(log)
    assert draft.totals == "1 asset, 2 failures, 3 h down"
    assert "No field is read" not in " ".join(draft.doubts)


@pytest.mark.parametrize(
    ("header", "cells", "totals"),
    [
        ("Category", ("Reactive", "Non-Repair", "Preventive"), "1 failure, 6 h"),
        ("Type", ("Breakdown", "Non-breakdown", "Non-repairable"), "2 failures, 6 h"),
        ("is_deleted", ("false", "true", "false"), "2 failures, 4 h"),
    ],
)
def test_rows_that_say_they_are_no_failure(draft_of, header, cells, totals):
    rows = [f"M-1,2025-03-1{at},2,{cell}" for at, cell in enumerate(cells)]
    draft = draft_of("\n".join([f"Machine,Date,Downtime hours,{header}", *rows]))
    assert draft.totals == f"1 asset, {totals} down"
    assert draft.unconfirmed


@pytest.mark.parametrize(("written", "hours"), [("mm:ss", 0.5), ("hh:mm", 30), ("HH:MM", 30)])
def test_a_header_that_says_how_lengths_are_written(draft_of, written, hours):
    draft = draft_of(f"Machine,Date,Downtime ({written})\nM-1,2025-03-03,10:30\nM-1,2025-03-13,19:30")
    assert draft.totals == f"1 asset, 2 failures, {hours} h down"
    assert "labour" not in draft.text


@pytest.mark.parametrize(("header", "mark"), [("정지시간", "~"), ("Downtime", "-"), ("Repair time", " to ")])
def test_two_times_of_day_in_one_cell(draft_of, header, mark):
    rows = f"M-1,2025-03-03,06:00-14:00,08:00{mark}09:30\nM-1,2025-03-13,22:00-06:00,22:00{mark}02:00"
    assert draft_of(f"Machine,Date,Shift,{header}\n{rows}").totals == "1 asset, 2 failures, 5.5 h down"


def test_a_data_frame_with_its_row_numbers(draft_of):
    rows = "0,M-1,2025-03-03 08:00:00,0 days 04:00:00\n1,M-2,2025-03-14 08:00:00,1 days 00:00:00"
    assert draft_of(f",machine,start,duration\n{rows}").totals == "2 assets, 2 failures, 28 h down"


def test_unix_times_under_a_header_that_names_no_time(draft_of):
    draft = draft_of("host,down_at,up_at\nweb1,1740988800,1741003200\nweb2,1741939200,1741946400")
    assert draft.totals == "2 assets, 2 failures, 6 h down"


def test_a_cell_that_lists_several_assets_is_a_doubt(draft_of):
    draft = draft_of("Machine,Date,Downtime hours\nM1,2025-03-03,4\nM1 & M2,2025-03-04,4\nM2,2025-03-05,2")
    assert "asset" in draft.unconfirmed
    assert "1 row(s) name several assets, such as 'M1 & M2'" in " ".join(draft.doubts)


def test_a_row_that_counts_several_failures_is_a_doubt(draft_of):
    draft = draft_of("Machine,Date,No. of breakdowns,Downtime (h)\nM1,2025-03-03,3,4\nM2,2025-03-14,1,2")
    assert draft.totals == "2 assets, 2 failures, 6 h down"
    assert draft.unconfirmed == ("not_needed",)
    assert '"No. of breakdowns" adds up to 4' in " ".join(draft.doubts)


def test_a_date_that_stands_once_for_its_day(draft_of):
    draft = draft_of(
        """Date,Machine,Start,End
        2025-03-03,M1,08:00,12:00
        ,M2,09:00,11:00
        2025-03-15,M1,08:00,12:00
        ,M1,13:00,15:00"""
    )
    assert draft.totals == "2 assets, 4 failures, 12 h down"


@pytest.mark.parametrize(
    "header",
    ["Mechanical (h),Electrical (h),Total (h)", "Mechanical downtime,Electrical downtime,Total downtime"],
)
def test_hours_for_each_cause_and_their_total(draft_of, header):
    draft = draft_of(f"Date,Machine,{header}\n2025-03-03,M1,2,1.5,3.5\n2025-03-14,M2,0,2,2")
    assert draft.totals == "2 assets, 2 failures, 5.5 h down"
    assert "No field is read" not in " ".join(draft.doubts)


@pytest.mark.parametrize(("unit", "hours"), [("hours", 9), ("(min)", 0.15)])
def test_a_column_of_down_time_for_each_machine(draft_of, unit, hours):
    draft = draft_of(f"Downtime {unit}\nDate,Press 1,Press 2,Total\n2025-03-03,4,0,4\n2025-03-14,2,3,5")
    assert draft.totals == f"2 assets, 3 failures, {hours} h down"


@pytest.mark.parametrize(
    ("hours", "total"),
    [
        ([["수리 소요시간(h)", 1.5], ["지연시간", 2]], 3.5),
        ([["Repair time", 1.5], ["Tiempo de espera de repuestos (h)", 24]], 25.5),
        ([["Machine down time (min)", 90], ["Cost", 200]], 1.5),
    ],
)
def test_hours_on_a_form_under_labels_of_its_own(draft_of, hours, total):
    forms = {
        name: [["Machine", name], ["Date", "2025-03-03"], ["Problem", "Leak"], *hours]
        for name in ("M1", "M2")
    }
    assert draft_of(forms).totals == f"2 assets, 2 failures, {2 * total:g} h down"


@pytest.mark.parametrize(
    "log",
    [
        """Event,Monitor,Date-Time,Duration (in mins.)
        Up,api,2025-03-03 10:00,600
        Down,api,2025-03-03 08:00,120
        Up,api,2025-03-02 09:00,1380
        Down,api,2025-03-02 08:00,60
        Started,api,2025-03-01 08:00,1440""",
        """Machine,Start,End,State
        M1,2025-03-02 00:00,2025-03-02 08:00,Running
        M1,2025-03-02 08:00,2025-03-02 09:00,Down
        M1,2025-03-02 09:00,2025-03-03 08:00,Idle
        M1,2025-03-03 08:00,2025-03-03 10:00,Down""",
    ],
)
def test_a_log_that_accounts_for_every_hour(draft_of, log):
    draft = draft_of(log)
    assert draft.totals == "1 asset, 2 failures, 3 h down"
    assert not draft.unconfirmed


@pytest.mark.parametrize(
    ("header", "day"),
    [
        ("Date,Stop time,Start time", "2025-03-1{0},08:00,1{0}:00"),
        ("Date,Start time,Stop time", "2025-03-1{0},08:00,1{0}:00"),
        ("Stopped,Started", "2025-03-1{0} 08:00,2025-03-1{0} 1{0}:00"),
    ],
)
def test_a_stop_and_a_start_in_either_order(draft_of, header, day):
    draft = draft_of(f"Machine,{header}\nM1,{day.format(0)}\nM2,{day.format(3)}")
    assert draft.totals == "2 assets, 2 failures, 7 h down"


def test_a_long_day_from_start_to_stop(draft_of):
    draft = draft_of("Machine,Date,Start,Stop\nM1,2025-03-03,06:00,20:00\nM1,2025-03-14,06:00,21:00")
    assert draft.totals == "1 asset, 2 failures, 29 h down"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Time,Time lost", "08:00,04:00", "09:30,02:00"),
        ("Time,Time taken", "08:00,04:00", "09:30,02:00"),
        ("Downtime %,Downtime", "16.7,4", "8.3,2"),
    ],
)
def test_a_length_is_told_from_a_time_of_day_and_from_a_share(draft_of, header, first, second):
    draft = draft_of(f"Machine,Date,{header}\nM1,2025-03-03,{first}\nM2,2025-03-14,{second}")
    assert draft.totals == "2 assets, 2 failures, 6 h down"


@pytest.mark.parametrize(("start", "is_named"), [("9:00", True), ("21:00", False)])
def test_a_clock_of_twelve_hours_is_named(draft_of, start, is_named):
    draft = draft_of(f"Machine,Date,Start,End\nM1,2025-03-03,{start},1:00\nM2,2025-03-14,8:00,10:00")
    assert ("12-hour clock" in " ".join(draft.doubts)) == is_named


def test_the_tasks_of_an_order_are_no_further_failures(draft_of):
    draft = draft_of(
        """WONUM,ASSETNUM,ACTSTART,ACTFINISH,ISTASK
        W1,A1,2025-03-03 08:00,2025-03-03 12:00,0
        W2,A1,2025-03-03 09:00,2025-03-03 10:00,1
        W3,A2,2025-03-14 08:00,2025-03-14 10:00,0"""
    )
    assert draft.totals == "2 assets, 2 failures, 6 h down"


def test_dates_with_no_year_are_named_and_make_no_form(draft_of):
    rows = "3/3,1호기,누유,240\n3/14,2호기,소음,120\n3/15,1호기,파손,240"
    draft = draft_of(f"설비 고장 일지\n일자,설비,고장내용,정지(분)\n{rows}")
    assert "'3/3', have no year" in " ".join(draft.missing)


@pytest.mark.parametrize("total", [[], ["지연시간", 24], ["합계", 24]])
def test_administrative_and_logistic_delay_on_a_form(draft_of, total):
    form = [
        ["장비명", "조타기"],
        ["고장일자", "2025-03-03"],
        ["정비시간", 1],
        ["행정지연", 12],
        ["군수지연", 12],
        total,
    ]
    assert draft_of({"1": form}).totals == "1 asset, 1 failure, 25 h down"


@pytest.mark.parametrize("header", ["Unit", "Equipment"])
def test_the_asset_of_a_log_with_groups(draft_of, header):
    rows = "F-1,2025-03-01,08:00,09:00,13:00,15:30\nF-2,2025-03-01,08:00,09:00,,"
    draft = draft_of(f"{header},Date,Out 1,Back 1,Out 2,Back 2\n{rows}")
    assert draft.totals == "2 assets, 3 failures, 4.5 h down"


@pytest.mark.parametrize("kind", ["Installation", "Montaje", "공사"])
def test_new_work_is_no_failure(draft_of, kind):
    rows = f"M1,2025-03-03,2,Corrective\nM1,2025-03-13,4,{kind}"
    draft = draft_of(f"Machine,Date,Downtime hours,Work type\n{rows}")
    assert draft.totals == "1 asset, 1 failure, 6 h down"
    assert f"values.kind.{kind}" in draft.unconfirmed
