"""The workbench in a real browser. Set FLEETRAM_SCREENSHOTS to a folder to keep a picture of each step."""

import os
import re
import shutil
from pathlib import Path

import pytest

import fleetram
from tests.reports.test_browser import browser  # noqa: F401
from tests.transforms.papers import word

# Made up. The work took 2 + 6 + 4 hours; until they were closed, the three jobs took 4 + 12 + 8.
EXPORT = """\
Fleet maintenance export,,,,,

Job,Vehicle,Reported,Fixed,Closed,Fault
J1,Truck 1,2024-03-01 08:00,2024-03-01 10:00,2024-03-01 12:00,<b>brake</b>
J2,truck 1,2024-03-04 06:00,2024-03-04 12:00,2024-03-04 18:00,pump
J3,Truck 1,2024-03-09 08:00,2024-03-09 12:00,2024-03-09 16:00,belt
J4,Truck 1,soon,,,lamp
"""
FORM = """
정비일시 | 2024년 3월 {day}일 | 장소 | 조선소
장비명 | 조타기 | 정비자 | 업체
정비시간 | {hours} | 군수지연시간 | 0
결함 수준 판단 | □ F1 ■ F2 □ F3 | < | <
"""


@pytest.fixture
def page(browser):  # noqa: F811
    """The test fails on a script's error, or on anything that the security policy blocks."""
    page, troubles = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda line: "Content Security Policy" in line.text and troubles.append(line.text))
    yield page
    page.close()
    assert not troubles


def keep_picture(page, name):
    if folder := os.environ.get("FLEETRAM_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)


def drop(page, path):
    """Drag a file or a folder from the disk onto the page."""
    session, box = page.context.new_cdp_session(page), page.locator("#drop").bounding_box()
    dragged = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send(
            "Input.dispatchDragEvent", {"type": kind, "x": box["x"] + 9, "y": box["y"] + 9, "data": dragged}
        )


def test_a_dropped_folder_of_forms_is_shown_beside_its_records(page, opened, tmp_path):
    (forms := tmp_path / "정비기록 [3월]").joinpath("late").mkdir(parents=True)
    for name, day, hours in (("a.docx", 1, 6), ("late/b.docx", 31, 12)):
        (forms / name).write_bytes(word(FORM.format(day=day, hours=hours)))
    (forms / "Thumbs.db").write_bytes(b"\0")
    with opened(root := tmp_path / "ship") as address:
        page.goto(f"{address}start?lang=ko")
        drop(page, forms)
        assert f"{100 * (1 - 18 / (31 * 24)):.2f}" in page.inner_text("#ao")
        assert re.search(
            r"a\.docx.*2024-03-01.*6.*b\.docx.*2024-03-31.*12", page.text_content("#understood"), re.S
        )
        paper, records = (each.bounding_box() for each in page.locator(".beside > div").all())
        assert paper["y"] == records["y"]
        assert paper["x"] + paper["width"] <= records["x"]
        keep_picture(page, "forms")
    kept = {path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file()}
    assert kept == {f"inbox/{forms.name}/{name}" for name in ("a.docx", "late/b.docx")}


def test_from_an_empty_folder_to_a_signed_verdict(page, opened, tmp_path):
    root = tmp_path / "trucks"
    with opened(root) as address:
        page.goto(address)
        keep_picture(page, "empty")
        page.set_input_files(
            "#files", {"name": "export.csv", "mimeType": "text/csv", "buffer": EXPORT.encode()}
        )
        page.get_by_label("First day").fill("2024-03-01")
        page.get_by_label("Last day").fill("2024-03-10")
        page.get_by_label("Ao, at least").fill("92")
        for column, ao in (("Closed", "90.00"), ("Fixed", "95.00")):
            page.get_by_role("combobox", name="Ended at").select_option(column)
            page.locator("#ao", has_text=ao).wait_for()
        assert "<b>brake</b>" in page.inner_text("#preview")
        keep_picture(page, "start")
        page.once("dialog", lambda question: question.dismiss())
        with page.expect_event("dialog"):
            page.get_by_role("link", name="한국어").click(no_wait_after=True)
        assert page.get_by_label("Ao, at least").input_value() == "92"

        page.get_by_label("Last day").fill("the tenth")
        page.get_by_role("button", name="Save and run").click()
        assert "'the tenth' is not a date" in page.inner_text("#failed")
        assert not (root / "program.toml").exists()
        keep_picture(page, "bad")
        page.get_by_label("Last day").fill("2024-03-10")
        page.get_by_role("button", name="Save and run").click()
        page.locator(".news").wait_for()
        keep_picture(page, "status")
        page.get_by_role("link", name="한국어").click()
        assert re.search("^잠정: .*[가-힣]", page.locator("#verdict .note", has_text="잠정").inner_text())
        page.get_by_role("link", name="English").click()

        page.locator("#rejects a").first.click()
        assert "soon" in page.inner_text(".marked-row")
        page.go_back()
        page.locator(".doubts a").first.click()
        page.get_by_label("Name").fill("Chair")
        page.get_by_label("Reason").fill("Checked against the job cards")
        keep_picture(page, "doubt")
        page.get_by_role("button", name="Accept").click()
        page.get_by_text("Accepted by Chair").wait_for()

        page.get_by_role("link", name="Board meeting").click()
        page.get_by_role("link", name="freeze and sign-off").click()
        for form, news in (("#freeze", "criteria are frozen"), ("#sign", "signature is recorded.")):
            page.fill(f"{form} [name=by]", "Chair")
            page.click(f"{form} button")
            page.locator(".news", has_text=news).wait_for()
        keep_picture(page, "signing")
    again = fleetram.reproduce(root)
    assert (again.is_reproduced, again.signed_by) == (True, ["Chair"])
    assert (again.recomputed["ao"], again.recomputed["verdict"]) == (pytest.approx(1 - 12 / 240), "met")
    assert "# What is tested" in (root / "program.toml").read_text(encoding="utf-8")


def test_the_ruling_on_m_008_from_the_keyboard(page, opened, evaluated_ship, tmp_path):
    shutil.copytree(evaluated_ship.root, root := tmp_path / "ship")
    with opened(root) as address:
        page.goto(f"{address}board")
        page.keyboard.press("/")
        page.keyboard.type("m-008")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        page.keyboard.press("2")
        outcome = " ".join(page.inner_text("[data-score=F2] .foreseen").split())
        assert "90.03 % → 89.83 % Not met" in outcome
        assert not (root / "rulings.csv").exists()
        keep_picture(page, "board")

        page.keyboard.press("r")
        for text, key in (("It stopped the ship", "Tab"), ("Chair", "Tab"), ("The yard disagrees", "Enter")):
            page.keyboard.type(text)
            page.keyboard.press(key)
        page.locator(".news").wait_for()
        assert "89.83" in page.inner_text("#ao")
        page.goto(f"{address}results?tab=changes")
        assert "M-008" in page.inner_text("table")
        page.get_by_role("link", name="Report").click()
        assert "89.83" in page.frame_locator("iframe").locator("#verdict").inner_text()
        page.get_by_role("link", name="Downloads").click()
        with page.expect_download() as download:
            page.click("[href$='kind=pack']")
        assert download.value.suggested_filename == "OT-1+evaluation-2.zip"
    rulings = fleetram.sql(root, "select record_id, score, decided_by, dissent from rulings")
    assert rulings.values.tolist() == [["M-008", "F2", "Chair", "The yard disagrees"]]
