"""The forms that a history file can take."""

import openpyxl
import pytest

from fleetram.schemas.errors import FileRefusedError
from fleetram.transforms.past_outages import read_past_outages


def read(tmp_path, text):
    (tmp_path / "past").write_text(text, encoding="utf-8")
    return read_past_outages(tmp_path / "past", "past.csv", "UTC")


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n30\n0\n4\n",
        "hours\n1.5\n30\n\n4\n",
        "How long it was out\n1:30\n30\n4\n",
        "ship,outage_hours,note\nA,1.5,x\nA,30,\nB,4,y\n",
        "함정;불가동시간\nA;1,5\nA;30\nB;4\n",
        "ship,Down time (minutes)\nA,90\nA,1800\nB,240\n",
        "ship,repair_hours,delay_hours\nA,1.5,\nA,10,20\nB,,4\n",
        (
            "asset,started_at,ended_at\nA,2020-01-01 00:00,2020-01-01 01:30\n"
            "A,2020-02-01 00:00,2020-02-02 06:00\nB,2020-03-01 08:00,2020-03-01 12:00\nB,2020-04-01 08:00,\n"
        ),
    ],
)
def test_lengths_are_read_from_any_layout(tmp_path, text):
    assert read(tmp_path, text).hours.tolist() == [1.5, 30, 4]


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for cell in ("hours", 1.5, 30):
        book.active.append([cell])
    book.save(tmp_path / "past.xlsx")
    assert read_past_outages(tmp_path / "past.xlsx", "past.xlsx", "UTC").hours.tolist() == [1.5, 30]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("hours\n2\nlong\n", "row 3, 'long'"),
        ("hours\n2\n-1\n", "row 3, '-1'"),
        ("ship,hours\nA,2\nA,long\n", "row 3, 'long'"),
        ("ship,cost\nA,2\n", "no column holds"),
        ("hours,duration\n1,2\n", "could be the lengths"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, text, said):
    with pytest.raises(FileRefusedError, match=f"past.csv.*{said}"):
        read(tmp_path, text)
