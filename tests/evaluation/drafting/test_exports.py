"""Made-up exports in the styles of other systems and languages. The totals are added up by hand."""

from datetime import date

import pytest

from fleetram.reports.starter import start_program
from fleetram.schemas.program import parse_program
from tests.programs import Program

EXPORTS = {
    "SAP notifications": (
        """Notif;Equipment;Breakdown;Malf.start;Malf.start (T);Malf.end;Malf.end (T);Created on;Sys.Status
        10001;20001;X;13.03.2025;08:00:00;13.03.2025;10:30:00;14.03.2025;NOCO
        10002;20002;;14.03.2025;08:00:00;14.03.2025;09:00:00;14.03.2025;NOCO
        10004;20003;X;17.03.2025;22:00:00;;00:00:00;17.03.2025;OSNO
        10005;20003;X;15.03.2025;22:00:00;;00:00:00;17.03.2025;NOCO DLFL""",
        "3 assets, 2 failures, 5.5 h down",
    ),
    "SAP technical names": (
        """QMNUM,EQUNR,AUSVN,AUZTV,AUSBS,AUZTB,ERDAT
        10001,20001,20250313,080000,20250313,103000,20250313
        10003,20002,20250315,220000,20250316,020000,20250316""",
        "2 assets, 2 failures, 6.5 h down",
    ),
    "Maximo": (
        """WONUM,ASSETNUM,WORKTYPE,STATUS,TARGCOMPDATE,REPORTDATE,ACTFINISH,STATUSDATE
        1,P-1,CM,COMP,2025-03-09 00:00,2025-03-01 08:00,2025-03-01 11:00,2025-03-05 08:00
        2,P-2,PM,CLOSE,2025-03-09 00:00,2025-03-02 08:00,2025-03-02 09:00,2025-03-05 08:00
        3,P-1,EM,CAN,2025-03-09 00:00,2025-03-03 08:00,,2025-03-05 08:00""",
        "2 assets, 1 failure, 4 h down",
    ),
    "Portuguese": (
        """OS;Equipamento;Tipo de Manutenção;Data;Hora Início;Hora Fim;Situação
        101;Prensa;Corretiva;13/03/2025;08:00;10:30;Concluída
        102;Torno;Preditiva;14/03/2025;08:00;09:00;Concluída
        103;Prensa;Não programada;15/03/2025;22:00;02:00;Concluída
        104;Torno;Corretiva;16/03/2025;08:00;;Cancelada""",
        "2 assets, 2 failures, 7.5 h down",
    ),
    "Spanish": (
        """Equipo,Fecha,Tipo,Tiempo de parada (minutos),Estado
        Bomba,3 de enero de 2025,Correctivo,90,Cerrada
        Bomba,9 de enero de 2025,Preventivo,30,Cerrada
        Horno,9 de enero de 2025,Correctivo,45,Anulada""",
        "2 assets, 1 failure, 2 h down",
    ),
    "Korean": (
        """발전소명,호기,정지일시,재가동일시,정지구분,진행상태
        가,1호기,2024-03-02 08:00,2024-03-04 08:00,불시정지,완료
        나,1호기,2024-04-02 08:00,2024-04-03 08:00,계획예방정비,완료
        가,2호기,2024-05-02 08:00,2024-05-02 18:00,고장정지,취소""",
        "3 assets, 1 failure, 72 h down",
    ),
    "a down time that picks its start and end": (
        """Vehicle,Created,Started,Finished,Closed,Downtime
        V1,2025-03-01 06:00,2025-03-01 08:00,2025-03-01 09:00,2025-03-01 10:00,120
        V2,2025-03-02 06:00,2025-03-02 08:00,2025-03-02 10:00,2025-03-02 13:00,300""",
        "2 assets, 2 failures, 7 h down",
    ),
    "a row for each shift": (
        """date,machine,run_time_min,downtime_min,reason,units_produced
        2025-03-01,M1,450,30,Breakdown,90
        2025-03-02,M1,480,0,,99
        2025-03-03,M1,480,,,98
        2025-03-01,M2,420,60,Weather,80""",
        "2 assets, 1 failure, 1.5 h down",
    ),
    "readings that say nothing failed": (
        """Date,Machine_ID,Pressure,Downtime
        2025-03-01,M1,7.5,Machine_Failure
        2025-03-02,M1,7.1,No_Machine_Failure""",
        "1 asset, 1 failure",
    ),
    "a line for each part of an order": (
        """Unit No,Opened,WO Number,Part,Downtime Hrs
        1201,2025-03-13,551,pad,48
        1201,2025-03-13,551,tyre,48
        1305,2025-03-14,552,belt,3""",
        "2 assets, 2 failures, 51 h down",
    ),
    "placeholders for an asset": (
        """Date,Time,Vehicle,Min Delay
        1-Jan-22,02:00,8531,30
        1-Jan-22,03:00,0,10
        2-Jan-22,02:00,Unknown,10""",
        "1 asset, 1 failure, 0.5 h down, 2 rows rejected",
    ),
    "a ship whose systems fail side by side": (
        """Ship,System,Start,End
        A,Radar,2025-03-01 08:00,2025-03-01 12:00
        A,Sonar,2025-03-01 09:00,2025-03-01 13:00
        A,Gun,2025-03-01 10:00,2025-03-01 11:00""",
        "1 asset, 3 failures, 5 h down",
    ),
    "round minutes with no unit": (
        "Line,Date,Downtime\nL1,2025-03-01,45\nL1,2025-03-09,120\nL2,2025-03-20,15",
        "2 assets, 3 failures, 3 h down",
    ),
    "a year that is formatted as a number": (
        'Machine,Year,Month,Day,Hours\nM1,"2,025",3.0,2.0,1.5\nM1,"2,025",3.0,9.0,2',
        "1 asset, 2 failures, 3.5 h down",
    ),
    "dates that were swapped, and saved with their months' names": (
        "Asset,Start,End\nA,03 Feb 2025 08:00,03 Mar 2025 08:00\nA,14/03/2025 08:00,14/03/2025 10:00",
        "1 asset, 2 failures, 26 h down",
    ),
    "dates exported with 00:00": (
        "Asset,Start,End\nA,2025-03-01 00:00,2025-03-01 00:00\nA,2025-03-05 00:00,2025-03-06 00:00",
        "1 asset, 2 failures, 72 h down",
    ),
    "dates that fit either order": (
        "Asset,Start,Repair hours\nA,02/03/2025,1\nA,05/03/2025,2\nA,11/03/2025,4",
        "1 asset, 3 failures, 7 h down",
    ),
}


@pytest.fixture
def draft_of(tmp_path):
    def draft_of(text):
        log = tmp_path / "log.csv"
        log.write_text("".join(f"{line.strip()}\n" for line in text.splitlines()), encoding="utf-8")
        return start_program(tmp_path / "p", log)

    return draft_of


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_drafted_rightly(draft_of, name):
    text, totals = EXPORTS[name]
    assert draft_of(text).totals == totals


@pytest.mark.usefixtures("no_reports")
@pytest.mark.parametrize(
    ("name", "failures", "hours"), [("SAP notifications", 2, 5.5), ("a row for each shift", 1, 1.5)]
)
def test_a_run_applies_the_rules_as_the_draft_did(draft_of, tmp_path, name, failures, hours):
    draft_of(EXPORTS[name][0])
    fleet = Program(tmp_path / "p").run().one("from fleet_availability")
    assert (fleet["failures"], fleet["down_hours"]) == (failures, hours)


@pytest.mark.parametrize(
    ("name", "key"),
    [("round minutes with no unit", "units.repair_hours"), ("a line for each part of an order", "record_id")],
)
def test_a_guess_that_lowers_the_down_time_is_a_doubt(draft_of, name, key):
    assert key in draft_of(EXPORTS[name][0]).unconfirmed


def test_an_order_of_dates_that_is_only_likely_is_marked(draft_of):
    draft = draft_of(EXPORTS["dates that fit either order"][0])
    assert parse_program(draft.text.encode()).periods[0].end == date(2025, 3, 11)
    assert "# CHECK: the dates could be in another order" in draft.text


def test_a_reason_only_proposes_a_rule(draft_of):
    rows = (f"E1,2025-03-0{day},{reason}" for day, reason in enumerate(["Inspection", "Door", "Door"], 1))
    draft = draft_of("Elevator,Date,Reason\n" + "\n".join(rows))
    assert draft.totals == "1 asset, 3 failures"
    assert "# when = \"lower(description) = 'inspection'\"" in draft.text


def test_a_log_with_no_rows_keeps_its_asset_column(draft_of):
    assert not parse_program(draft_of("asset,started_at").text.encode()).sources[0].constants
