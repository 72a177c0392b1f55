import gzip
import io
import json
import zipfile
from datetime import UTC, date, datetime, time, timedelta

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetram.schemas.errors import FileRefusedError
from fleetram.transforms.formats import workbook_details

HEAD = ["asset", "started_at", "unit", "repair_hours"]
ROW = ["A", datetime(2012, 4, 18, 10), 1, 1.5]
TIDY = "asset,started_at,unit,repair_hours\nA,2012-04-18 10:00,1,1.5\n"


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(rows):
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="log">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def ods_cell(kind, attributes="", text=""):
    content = f"<text:p>{text}</text:p>"
    return f'<table:table-cell office:value-type="{kind}" {attributes}>{content}</table:table-cell>'


def parquet(**columns):
    pq.write_table(pa.table(columns), out := io.BytesIO())
    return out.getvalue()


def test_a_workbook_reads_as_its_csv_and_is_numbered_as_on_screen(read):
    result = read(xlsx(notes=[["Read me"]], log=[["Title"], [], [None, *HEAD], [], [None, *ROW]]))
    assert result.records == read(TIDY).records
    assert (result["source_sheet"], result["source_row"]) == (["log"], [5])


@pytest.mark.parametrize(
    ("epoch", "serial"), [(datetime(1899, 12, 30), 41017.5), (datetime(1904, 1, 1), 39555.5)]
)
def test_date_and_duration_cells_in_both_date_systems(read, epoch, serial):
    def change(book):
        book.epoch = epoch
        book["log"]["D4"].number_format = "h:mm"

    hours = (time(1, 30), timedelta(hours=26.5), 26.5 / 24)
    starts = (datetime(2012, 4, 18, 11, 59, 59, 999000), serial, "2012-04-18 12:00")
    result = read(
        xlsx(change, log=[HEAD, *(["A", start, 1, each] for start, each in zip(starts, hours, strict=True))])
    )
    assert (result.utc("started_at"), result.codes) == (["2012-04-18 12:00"] * 3, [])
    assert result["repair_hours"] == [1.5, 26.5, 26.5]


def test_a_midnight_among_times_is_not_a_whole_day(read):
    ends = (datetime(2012, 4, 19), datetime(2012, 4, 19, 10))
    result = read(
        xlsx(log=[["asset", "started_at", "ended_at"], *(["A", date(2012, 4, 18), end] for end in ends)])
    )
    assert (result.utc("ended_at"), result.codes) == (["2012-04-19 00:00", "2012-04-19 10:00"], [])


def test_errors_and_uncalculated_formulas_are_not_empty_cells(read):
    result = read(xlsx(log=[HEAD, [*ROW[:3], "#DIV/0!"], [*ROW[:3], "=1+1"]]))
    assert [line["value"] for line in result.rejects] == ["#DIV/0!", "#UNCALCULATED!"]


def test_merged_cells_and_padded_ids(read):
    def change(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "A3:A4"):
            book["log"].merge_cells(cells)
        book["log"]["A3"].number_format = "000"

    rows = [
        ["함정", "정비일시", "군수지연시간"],
        [None, None, "조선소", "업체"],
        [7, ROW[1], 1, 2],
        [None, ROW[1], 4],
    ]
    result = read(xlsx(change, log=rows))
    assert (result["asset"], result["delay_hours"]) == (["007", "007"], [3, 4])


def test_sheets_of_one_shape_are_all_read_and_each_table_finds_its_own(read):
    def hide(book):
        book["old"].sheet_state = "hidden"

    running = [["asset", "started_at", "hours"], ["A", date(2012, 4, 18), 5]]
    content = xlsx(hide, run=running, april=[HEAD, ROW], may=[HEAD[::-1], ROW[::-1]], old=[HEAD, ROW])
    result = read(content)
    assert (result["source_sheet"], result.codes) == (["april", "may"], ["sheet_skipped"])
    assert read(content, "operating")["hours"] == [5]
    assert read(content, sheet="OLD", constants={"asset": "{sheet}"})["asset"] == ["old"]
    with pytest.raises(FileRefusedError, match=r"no sheet 'june'.*'april'"):
        read(content, sheet="june")


def test_a_sheet_of_dated_rows_under_other_headers_is_not_passed_over_in_silence(read):
    renamed = [["Hull", "When", "Hrs", "Wait"], ROW, ROW]
    notes = [["Kept by"], ["The engineer"], [date(2012, 4, 18)]]
    assert read(xlsx(april=[HEAD, ROW], may=renamed, notes=notes)).codes == ["sheet_skipped"]
    assert read(xlsx(april=[HEAD, ROW], may=renamed), sheet="april").codes == []


def test_sheets_of_different_shapes_must_be_named(read):
    content = xlsx(a=[HEAD, ROW], b=[HEAD[:3], ROW[:3]])
    with pytest.raises(FileRefusedError, match=r'sheet = \["a", "b"\]'):
        read(content)
    assert read(content, sheet=["a", "b"])["has_duration_columns"] == [True, False]


def test_xls(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("log")
    for column, name in enumerate(HEAD):
        sheet.write(0, column, name)
    for row in (1, 2):
        sheet.write(row, 0, "A")
        sheet.write(row, 1, ROW[1], xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm"))
        sheet.write(row, 2, 1)
    sheet.write(1, 3, 1.5)
    sheet.row(2).set_cell_error(3, "#REF!")
    book.save(out := io.BytesIO())
    result = read(out.getvalue())
    assert (result.records, result.refused) == (read(TIDY).records, [(3, "repair_hours")])


def test_ods(read):
    start = ods_cell("date", 'office:date-value="2012-04-18T10:00:00"') + ods_cell(
        "float", 'office:value="1"'
    )
    merged = f"<table:covered-table-cell/>{start}"
    result = read(
        ods(
            [
                "".join(ods_cell("string", text=name) for name in HEAD),
                ods_cell("string", 'table:number-rows-spanned="3"', "A")
                + start
                + ods_cell("float", 'office:value="1.5"'),
                merged + ods_cell("time", 'office:time-value="PT26H30M00S"'),
                merged + ods_cell("string", 'office:string-value="" calcext:value-type="error"', "#REF!"),
            ]
        )
    )
    assert result.records[0] == read(TIDY).records[0]
    assert (result["repair_hours"], result.refused) == ([1.5, 26.5], [(4, "repair_hours")])


def test_workbook_limits(read, monkeypatch):
    with pytest.raises(FileRefusedError, match="1,000,000 rows and 900 columns"):
        read(xlsx(lambda book: book["log"].cell(1_000_000, 900, "x"), log=[HEAD, ROW]))
    monkeypatch.setattr(workbook_details, "MAX_WORKBOOK_BYTES", 1000)
    with pytest.raises(FileRefusedError, match="unpacked size"):
        read(xlsx(log=[HEAD, ROW]))


RECORD = {"asset": "A", "started_at": "2012-04-18 10:00", "unit": 1, "work": {"hours": 1.5}}
LINE = json.dumps(RECORD) + "\n"


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        (json.dumps([RECORD] * 2), [1, 2]),
        (json.dumps([RECORD] * 2, indent=1), [2, 10]),
        (json.dumps({"meta": {"links": [{"a": 1}]}, "data": {"items": [RECORD] * 2}}), [1, 2]),
        (LINE + "\n" + LINE, [1, 3]),
        (gzip.compress(LINE.encode("utf-16"), mtime=0), [1]),
    ],
)
def test_json(read, content, rows):
    result = read(content, columns={"repair_hours": "work.hours"})
    assert (result.records, result["source_row"]) == (read(TIDY).records * len(rows), rows)


def test_a_damaged_json_line_is_a_reject(read):
    assert read(LINE + LINE[:20] + "\n[1]\n" + LINE).refused == [(2, None), (3, None)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"asset": "A",\n"x": }]', "not valid JSON at line 2"),
        ('[{"asset": "A", "asset": "B"}]', "two values for the key 'asset'"),
        ("[" + '{"a":' * 40 + "1" + "}" * 40 + "]", "nested past"),
        ("[" * 100_000, "nested past"),
        ("[]", "no list"),
        (b"PAR1 nonsense", "as Parquet"),
        (b"PK\x03\x04 nonsense", "as a workbook"),
        (b"\xd0\xcf\x11\xe0 nonsense", "as a workbook"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_refusals(read, content, message):
    with pytest.raises(FileRefusedError, match=message):
        read(content)


def test_parquet(read):
    content = parquet(
        asset=pa.array(["A"]).dictionary_encode(),
        started_at=pa.array([datetime(2012, 4, 18, 10, tzinfo=UTC)], pa.timestamp("ns", "Asia/Seoul")),
        unit=[1.0],
        work=[{"hours": timedelta(minutes=90)}],
    )
    result = read(content, zone="America/New_York", columns={"repair_hours": "work.hours"})
    assert result.records == read(TIDY).records


def test_parquet_durations_of_any_size(read):
    spans = [timedelta(), timedelta(milliseconds=1), timedelta(days=400), None]
    result = read(parquet(asset=["A"] * 4, started_at=[date(2012, 4, 18)] * 4, repair_hours=spans))
    assert result["repair_hours"] == [0, pytest.approx(1 / 3.6e6, abs=1e-9), 9600, None]


SAMPLES = [xlsx(log=[HEAD, ROW]), parquet(asset=["A"], started_at=[ROW[1]]), json.dumps([RECORD]).encode()]


@settings(max_examples=60)
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.binary(min_size=1, max_size=3))
def test_damage_anywhere_gives_rows_or_a_refusal(read, content, place, noise):
    at = int(place * len(content))
    try:
        result = read(content[:at] + noise + content[at + len(noise) :])
    except FileRefusedError as error:
        assert str(error).startswith("inbox/log: ")
    else:
        assert result.reading.rows_read <= 1
