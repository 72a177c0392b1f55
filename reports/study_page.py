"""The page of one study alone."""

from dataclasses import replace
from pathlib import Path

from fleetram.reports.document import Document
from fleetram.reports.files import put_file
from fleetram.reports.language import language_of
from fleetram.reports.page import page_bytes
from fleetram.reports.period_report.sections.studies import study_section
from fleetram.schemas.studies.results import StudyResult


def write_study_page(
    result: StudyResult, path: Path, language: str = "en", marking: str | None = None
) -> None:
    say = language_of(language)
    section = study_section(say, result, "study")
    untitled = replace(section, title="", kicker="")
    put_file(path, page_bytes(Document(section.kicker, section.title, (), [untitled], marking=marking), say))
