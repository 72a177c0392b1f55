"""Web tables, XML workbooks and documents as logs, and rows that a person does not see."""

import io
from pathlib import Path

import docx
import pytest
import xlwt

from fleetram.schemas.errors import FileRefusedError
from fleetram.transforms.formats import opening
from fleetram.transforms.sheets import sheet_of

SAMPLES = Path(__file__).parent / "samples"
TIDY = "함명,정비일시,정비시간,고장내용\n가,2025-03-02 08:00,1.5,a & b\n가,2025-03-20 08:00,3,\n"
TABLE = (
    "<table><tr><th>함명<th>정비<br>일시<th>정비시간<th>고장내용"
    "<tr><td rowspan=2><font>가</font><td>2025-03-02&nbsp;08:00<td>1,5<td>a &amp;\n b"
    "<tr><td>2025-03-20 08:00<td><b>3</b><td>&nbsp;</table>"
)
XML = """<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="log"><Table>
<Row><Cell><Data>함명</Data></Cell><Cell><Data>정비일시</Data></Cell><Cell><Data>정비시간</Data></Cell>
<Cell><Data>고장내용</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data>가</Data></Cell>
<Cell><Data ss:Type="DateTime">2025-03-02T08:00:00.000</Data></Cell>
<Cell><Data ss:Type="DateTime">1899-12-31T01:30:00.000</Data></Cell><Cell><Data>a &amp; b</Data></Cell></Row>
<Row><Cell ss:Index="2"><Data>2025-03-20 08:00</Data></Cell><Cell><Data ss:Type="Number">3</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def word_log():
    document, rows = docx.Document(), [line.split(",") for line in TIDY.splitlines()]
    document.add_paragraph("3월 정비 현황")
    for cells, row in zip(rows, document.add_table(3, 4).rows, strict=True):
        for text, cell in zip(cells, row.cells, strict=True):
            cell.text = text
    document.add_paragraph("2025-04-01 기관장")
    document.save(content := io.BytesIO())
    return content.getvalue()


def unseen(result):
    found = [each for each in result.reading.findings if each.code == "unseen_row"]
    return [(each.source_row, "struck" in each.message) for each in found]


def test_a_web_table_named_xls(read):
    result = read(SAMPLES / "html-saved-as-xls.xls", columns={"started_at": "Start", "ended_at": "End"})
    assert [(row["ended_at"] - row["started_at"]).seconds / 3600 for row in result.rows] == [2, 3]


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        f'<html><meta content="text/html; charset=euc-kr"><body>{TABLE}'.encode("cp949"),
        f'<meta charset="euc-kr"><style>td {{}}</style><h1>정비</h1>{TABLE}<p>2025-04-01'.encode("utf-16"),
        f"<!-- x --><table><tr><td>정비 현황<tr><td>{TABLE}</table>",
        XML,
        word_log(),
    ],
    ids=["bare", "cp949", "titled", "nested", "xml", "docx"],
)
def test_a_table_reads_as_its_csv(read, content):
    assert read(content).records == read(TIDY).records


def test_a_web_page_names_its_own_code_page(read):
    page = "<meta charset=windows-1251><table><tr><td>asset<td>started_at<tr><td>Волга<td>2025-03-02</table>"
    assert read(page.encode("cp1251"))["asset"] == ["Волга"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABLE[:-30], "cut short"),
        ("<html><body>Session expired</body></html>", "no table"),
        (XML[:-40], "cannot be read as a workbook"),
        ('<?xml version="1.0"?><orders/>', "XML"),
    ],
    ids=["cut", "no table", "cut xml", "other xml"],
)
def test_refusals(read, content, message):
    with pytest.raises(FileRefusedError, match=message):
        read(content)


def test_a_new_format_is_a_reader_and_one_row(read, monkeypatch):
    def arrows(file):
        lines = file.path.read_text(encoding="utf-8").splitlines()[1:]
        return [sheet_of(None, [(at, line.split("->")) for at, line in enumerate(lines, 2)])]

    row = opening.Format("arrows", lambda file: file.starts_with(b"ARROWS"), arrows)
    monkeypatch.setattr(opening, "FORMATS", (row, *opening.FORMATS))
    assert read("ARROWS\n" + TIDY.replace(",", "->")).records == read(TIDY).records


def test_hidden_and_struck_rows_count_and_are_named(read):
    result = read(SAMPLES / "hidden-and-struck-rows.xlsx", columns={"started_at": "Start"})
    assert result["repair_hours"] == [2, 40, 10, 3]
    assert unseen(result) == [(3, False), (4, True)]


def test_hidden_and_struck_rows_in_other_formats(read):
    rows = [["asset", "started_at"], ["A", "2025-03-01"], ["A", "2025-03-02"], ["A", "2025-03-03"]]
    book = xlwt.Workbook()
    sheet = book.add_sheet("log")
    for at, cells in enumerate(rows):
        for column, text in enumerate(cells):
            sheet.write(at, column, text, xlwt.easyxf("font: struck_out on" if at == 3 else ""))
    sheet.row(2).hidden = True
    book.save(xls := io.BytesIO())
    styles = ["", "", "display: none", "text-decoration: line-through"]
    page = "".join(f'<tr style="{style}"><td>{a}<td>{b}' for style, (a, b) in zip(styles, rows, strict=True))
    for content in (xls.getvalue(), f"<table>{page}</table>"):
        assert unseen(read(content)) == [(3, False), (4, True)]


def test_a_row_of_units_with_its_own_label(read):
    columns = {"started_at": "Start", "repair_hours": "Duration"}
    result = read(SAMPLES / "labelled-units-row.csv", columns=columns)
    assert (result["repair_hours"], result.rejects, result.codes) == ([0.5, 1.5, 1], [], [])
    korean = read("구분,함명,정비일자,정비시간\n단위,-,날짜,분\n1,가,2025-03-02,90\n")
    assert (korean["repair_hours"], korean.rejects) == ([1.5], [])
