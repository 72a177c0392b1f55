import csv
import gzip
import io
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetram.schemas.errors import FileRefusedError
from fleetram.transforms.formats import decoding, delimited, opening

HEAD = "record_id,asset,started_at,description,repair_hours\n"
ROWS = "007,A,2012-04-18 10:00,Hose burst,1.5\n008,B,2012-04-19 11:00,Lamp,2\n"
TIDY = HEAD + ROWS
KOREAN = "함정,정비일시,장비명,정비구분,결함유형,정비시간\n충무함,2012-04-18 10:00,가스터빈,고장,누유,2\n"

SAME = {
    "bom": "\ufeff" + TIDY,
    "utf16": TIDY.replace(",", "\t").encode("utf-16"),
    "utf16 unmarked": TIDY.encode("utf-16-be"),
    "gzip": gzip.compress(TIDY.encode(), mtime=0),
    "crlf": TIDY.replace("\n", "\r\n") + "\x1a",
    "cr": TIDY.replace("\n", "\r").rstrip(),
    "semicolons": TIDY.replace(",", ";").replace("1.5", "1,5"),
    "bars": "sep=|\n" + TIDY.replace(",", "|"),
    "spaced": TIDY.replace(",", ", ").replace("Lamp", '"Lamp"'),
    "trailing": TIDY.replace("\n", ",\n") + ",,,,,\n",
    "trailing in rows only": HEAD + ROWS.replace("\n", ",\n"),
    "titles": "Maintenance log, April\n# exported\nAsset:,A\n\n" + TIDY,
    "blank rows": HEAD + "\n  \n" + ROWS + "\n\n",
    "repeated header": "Log\n" + HEAD + ROWS.replace("\n", "\nLog\n\ufeff" + HEAD, 1),
    "totals": TIDY + "합 계,,,,3.5\n,Total,,,3.5\n,,소계,,3.5\n",
    "fenced": "```csv\n" + TIDY + "```\n",
    "header words": "Record ID , ASSET,Started-At,Description*,Repair Hours [h]\n" + ROWS,
    "units row": HEAD + ",,(date),,h\n" + ROWS,
    "group row": "Record,,When,What,\n" + TIDY,
    "broken header": HEAD.replace("repair_hours", '"repair\nhours"') + ROWS,
    "unseen marks": TIDY.replace("Hose burst", "\x1b[1mHose\xa0burst\x1b[0m\0\u200b"),
}


@pytest.mark.parametrize("name", SAME)
def test_an_untidy_file_reads_as_the_tidy_one(read, name):
    result = read(SAME[name])
    assert (result.records, result.rejects) == (read(TIDY).records, [])
    assert (result["record_id"], result["repair_hours"]) == (["007", "008"], [1.5, 2])


@pytest.mark.parametrize(
    "content", [KOREAN, KOREAN.encode("cp949"), KOREAN.encode("utf-16"), unicodedata.normalize("NFD", KOREAN)]
)
def test_korean_needs_no_mapping(read, content):
    result = read(content)
    expected = {"asset": "충무함", "equipment": "가스터빈", "kind": "corrective", "defect": "oil leak"}
    assert expected.items() <= result.rows[0].items()
    assert result.codes == []


@pytest.mark.parametrize(("text", "encoding"), [("Dégât à 40°C", "cp1252"), ("호스 파열", "cp949")])
def test_a_code_page_on_thin_evidence_is_a_finding(read, text, encoding):
    result = read(TIDY.replace("Lamp", text).encode(encoding))
    assert (result["description"][1], result.codes) == (text, ["encoding_guessed"])


@pytest.mark.parametrize(
    ("text", "encoding"), [("Замена лампы", "cp1251"), ("液压油管破裂", "gbk"), ("ランプ交換", "cp932")]
)
def test_another_code_page_must_be_named(read, text, encoding):
    content = TIDY.replace("Lamp", text).encode(encoding)
    with pytest.raises(FileRefusedError, match=r"line 3 .*`encoding`"):
        read(content)
    assert read(content, encoding=encoding)["description"][1] == text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (gzip.compress(TIDY.encode(), mtime=0)[:-9], "gzip data is damaged"),
        (bytes(range(256)) * 4, "not text"),
        ("<html><table>", "HTML"),
        (KOREAN.encode() + b"caf\xe9,2012-04-18\n", "line 3 has bytes of another encoding"),
        (TIDY.replace("Hose", '"Hose'), "row 2 opens a quotation mark"),
        (TIDY.replace("Hose", '"Hose').replace("Lamp", 'Lamp 5"'), "row 2 opens a quotation mark"),
        (TIDY + "asset,record_id,started_at,repair_hours,description\n", "row 4 is a second header"),
        (TIDY.replace("asset", "assett"), 'asset = "assett"'),
        (TIDY.replace("Lamp", "x" * 100_001), "row 3 has a cell over the limit"),
        (TIDY.replace("Lamp", "x" * 5_000_000), "line 3 is over the limit"),
        ("asset,started_at" + ",x" * 1000, "1,002 columns"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(FileRefusedError, match=f"^inbox/log: .*{message}"):
        read(content)


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(FileRefusedError, match="unpacked size is over the limit of 1 MiB"):
        read(gzip.compress(TIDY.encode() + b"\n" * 2**20, mtime=0))
    monkeypatch.setattr(opening, "MAX_FILE_BYTES", 10)
    with pytest.raises(FileRefusedError, match="its size is over the limit"):
        read(TIDY)


def test_a_long_row_is_rejected_and_a_short_one_padded(read):
    result = read(TIDY + "9,A,2012-04-20 9:00,Lamp,0,5\n10,A,2012-04-21 9:00\n11,A,2012-04-22 9:00,x,1\n")
    assert (result["source_row"], result.refused, result.codes) == ([2, 3, 5, 6], [(4, None)], ["short_row"])


def test_a_record_that_only_looks_like_furniture_is_kept_or_rejected(read):
    result = read(HEAD + "# 1,A,2012-04-18,Total,1\n2,A,,Total,1\n#a,A,,x,1\n")
    assert (result["record_id"], result.refused) == (["# 1"], [(3, "started_at"), (4, "started_at")])


def test_a_header_alone_is_a_log_of_no_rows(read):
    assert read(HEAD).reading.rows_read == 0


NO_DITTO = st.text('ab"\n ', max_size=8).filter(lambda text: text.strip() != '"')


@settings(max_examples=25)
@given(
    st.lists(st.tuples(NO_DITTO, st.integers(0, 2)), min_size=1, max_size=8),
    st.integers(1, 90),
)
def test_rows_are_numbered_as_in_an_editor_wherever_blocks_end(read, rows, block_size):
    out = io.StringIO()
    out.write("Title\n\nasset,started_at,description\n")
    lines = []
    for description, blanks in rows:
        out.write("\n" * blanks)
        lines.append(out.getvalue().count("\n") + 1)
        csv.writer(out, lineterminator="\n").writerow(["A", "2012-04-18", description])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", block_size)
        result = read(out.getvalue())
    assert result["source_row"] == lines
    assert result["description"] == [description.strip() or None for description, _ in rows]


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.integers(0, len(TIDY)), st.binary(max_size=6) | st.text('",\n;\t\x03{[#', max_size=6).map(str.encode)
)
def test_damage_anywhere_gives_rows_or_a_refusal(read, at, noise):
    try:
        result = read(TIDY.encode()[:at] + noise + TIDY.encode()[at:])
    except FileRefusedError as error:
        assert str(error).startswith("inbox/log: ")
    else:
        assert result.reading.rows_read >= 1
