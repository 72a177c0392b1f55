import openpyxl
import pytest

from fleetram.evaluation.drafting.drafts import Hints, draft_from_log


@pytest.fixture
def draft_of(tmp_path):
    def draft_of(content):
        log = tmp_path / ("log.csv" if isinstance(content, str) else "log.xlsx")
        if isinstance(content, str):
            log.write_text("".join(f"{line.strip()}\n" for line in content.splitlines()), encoding="utf-8")
        else:
            book = openpyxl.Workbook(write_only=True)
            for name, rows in content.items():
                sheet = book.create_sheet(name)
                for row in rows:
                    sheet.append(row)
            book.save(log)
        return draft_from_log("p", log, log.name, Hints())

    return draft_of
